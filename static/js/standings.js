// A contest as a channel tells it: a snapshot replaces everything, and an update or a patch is merged by id.
import { serverNow } from "./clock.js";
import { seconds } from "./format.js";
import { patchedMarkings } from "./patches.js";
import { ranked } from "./ranking.js";

// What our pages ask of a contest's channel.
export const WISHES = "?patches=true&markings=latest";
const RECENT_MARKINGS = 50;

export class Standings {
  contest = null;
  classes = [];
  timeZone = "UTC";
  frozenAt = null;
  teams = new Map();
  markings = [];

  /** Takes a snapshot's data, or a reply of `GET …/results`. */
  replace({ contest, classes, timeZone, frozenAt, teams }) {
    Object.assign(this, { contest, classes, timeZone, frozenAt });
    this.teams = new Map(teams.map((team) => [team.id, team]));
  }

  apply({ type, data }) {
    if (type === "snapshot") this.replace(data);
    if (type === "patch") {
      const teams = [...this.teams.values()].filter(({ id }) => !data.removedTeams.includes(id));
      this.replace({ ...this, ...data, teams });
    }
    if (type === "update" || type === "patch") {
      for (const change of data.teams) this.teams.set(change.id, { ...this.teams.get(change.id), ...change });
      for (const podium of data.podiums ?? []) this.classes = this.classes.map((each) => (each.id === podium.id ? { ...each, ...podium } : each));
    }
    if (data?.markings) this.markings = patchedMarkings(type === "snapshot" ? [] : this.markings, data).slice(-RECENT_MARKINGS);
  }

  /** With a `category`, only its teams, ranked among themselves, and each with its other categories. */
  inClass(classId, category = "") {
    const { ties } = this.classes.find(({ id }) => id === classId) ?? {};
    const entries = ranked([...this.teams.values()].filter((team) => team.contestClassId === classId), ties);
    if (!category) return entries;
    return entries.flatMap(({ team, categories }) => {
      const chosen = categories.find(({ name }) => name === category);
      return chosen ? { team, rank: chosen.rank, categories: categories.filter((each) => each !== chosen) } : [];
    });
  }

  get categories() {
    const names = new Set();
    for (const team of this.teams.values()) for (const { name } of team.categories) names.add(name);
    return [...names].sort();
  }

  /** The moment that running clocks show. A freeze stops them. */
  get now() {
    return this.frozenAt ? seconds(this.frozenAt) : serverNow();
  }

  get closed() {
    const { isOpenForParticipation, hasResults, openTo } = this.contest;
    return !isOpenForParticipation && (hasResults || seconds(openTo) <= serverNow());
  }

  count(test) {
    return [...this.teams.values()].filter(test).length;
  }
}
