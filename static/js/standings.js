// A contest as a channel tells it: a snapshot replaces everything, and an update is merged by id.
import { ranked } from "./ranking.js";

export class Standings {
  contest = null;
  classes = [];
  timeZone = "UTC";
  frozenAt = null;
  teams = new Map();

  /** Takes a snapshot's data, or a reply of `GET …/results`. */
  replace({ contest, classes, timeZone, frozenAt, teams }) {
    Object.assign(this, { contest, classes, timeZone, frozenAt });
    this.teams = new Map(teams.map((team) => [team.id, team]));
  }

  apply({ type, data }) {
    if (type === "snapshot") this.replace(data);
    if (type === "update") {
      for (const change of data.teams) this.teams.set(change.id, { ...this.teams.get(change.id), ...change });
    }
  }

  inClass(classId) {
    return ranked([...this.teams.values()].filter((team) => team.contestClassId === classId));
  }

  count(test) {
    return [...this.teams.values()].filter(test).length;
  }
}
