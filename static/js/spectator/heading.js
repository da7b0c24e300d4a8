// The contest's name, counts and countdown, above the leaderboard and the screen.
import { serverNow } from "../clock.js";
import { byId, setText } from "../dom.js";
import { duration, seconds } from "../format.js";
import { _ } from "../i18n.js";
import { startsLater } from "../status.js";

const COUNTDOWN_SECONDS = 48 * 3600;

export function showContest({ contest, frozenAt }) {
  document.title = `${contest.name} · Nutikas Live`;
  setText(byId("contest-name"), contest.name);
  byId("frozen").hidden = !frozenAt;
}

export function showCounts(standings) {
  const { now } = standings;
  const waiting = standings.count((team) => startsLater(team, now));
  setText(byId("started"), standings.teams.size - waiting);
  setText(byId("still-out"), standings.count((team) => team.status === "running") - waiting);
  setText(byId("finished"), standings.count((team) => team.finishDT));
}

export function showCountdown({ contest, closed }) {
  const open = contest.isOpenForParticipation;
  const left = Math.ceil(seconds(open ? contest.openTo : contest.openFrom) - serverNow());
  const box = byId("countdown");
  const hidden = closed || left > COUNTDOWN_SECONDS;
  if (box.hidden !== hidden) box.hidden = hidden;
  setText(box.firstElementChild, open ? _("Closes in") : _("Opens in"));
  setText(box.lastElementChild, duration(Math.max(0, left)));
}
