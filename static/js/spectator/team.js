// One team's page.
import { byId, el, flash, setText } from "../dom.js";
import { duration } from "../format.js";
import { _, ngettext } from "../i18n.js";
import { showExplanation } from "../judging.js";
import { provisionalPenalty, timeTaken } from "../ranking.js";
import { startsLater, statusText } from "../status.js";
import { Chart } from "./chart.js";
import { Followed } from "./followed.js";
import { showByline, showPeople } from "./people.js";
import { showRoute } from "./route.js";
import { fetchJson, watchContest } from "./watch.js";

// The chart's data is fetched when the team or a leader has changed, and no more often than this.
const RELOAD_MS = 2000;
const LEADERS = 3;

const { contest: contestId, team: teamId } = byId("team").dataset;
const pageOf = (id) => `/contests/${contestId}/teams/${id}`;
const standings = watchContest(contestId, showNews);
const followed = new Followed(contestId, showFollowed);
const chart = new Chart(byId("chart"), byId("legend"));
let curves = {};
let charted = null;
let wasListed = false;
let stale = false;
let loading = false;

const rulesOf = (team) => standings.classes.find(({ id }) => id === team.contestClassId);

function showNews({ replaced, gains }) {
  byId("frozen").hidden = !standings.frozenAt;
  if (standings.contest.showNames === false) showPeople([]);
  const team = standings.teams.get(teamId);
  const field = team ? standings.inClass(team.contestClassId).filter(({ rank }) => rank) : [];
  if (team) showTotals(team, field);
  wasListed ||= Boolean(team);
  if (wasListed) byId("missing").hidden = Boolean(team);
  if (gains.has(teamId)) flash(byId("points").closest(".card"));
  const watched = [team, ...field.slice(0, LEADERS + 1).map((entry) => entry.team)];
  const state = String(watched.map((each) => [each?.id, each?.finalScore, each?.startDT, each?.finishDT, each?.memberNames]));
  if (replaced || state !== charted) load();
  charted = state;
  tick();
}

function showName(team) {
  document.title = `${team.name} · ${standings.contest.name} · Nutikas Live`;
  setText(byId("team-name"), team.name);
  showByline(team);
}

function showTotals(team, field) {
  const rules = rulesOf(team);
  const { rank, categories } = standings.inClass(rules.id).find((entry) => entry.team === team);
  byId("back").search = new URLSearchParams({ class: rules.id, team: teamId });
  setText(byId("back"), `${standings.contest.name} · ${rules.name}`);
  showName(team);
  setText(byId("points"), team.finalScore);
  setText(byId("sum"), _("Checkpoints %(score)s, bonus %(bonus)s, penalty %(penalty)s", team));
  setText(byId("rank"), rank ?? "–");
  setText(byId("field"), rank ? `/ ${field.length}` : "");
  setText(byId("gap"), rank ? gap(team, field) : "");
  setText(byId("allowed"), `/ ${duration(rules.duration)}`);
  byId("categories").replaceChildren(...categories.map((each) => el("span", { class: "badge" }, `${each.name} ${each.rank ? `${each.rank}.` : "–"}`)));
}

function gap(team, field) {
  const rival = field.find((entry) => entry.team !== team)?.team;
  if (!rival) return "";
  const lead = team.finalScore - rival.finalScore;
  if (lead > 0) return ngettext("Leads by %(num)d point", "Leads by %(num)d points", lead);
  return lead ? ngettext("%(num)d point behind the leader", "%(num)d points behind the leader", -lead) : _("Level on points at the top");
}

async function load() {
  stale = true;
  if (loading) return;
  loading = true;
  while (stale) {
    stale = false;
    try {
      const progress = await fetchJson(`${pageOf(teamId)}/progress.json`);
      curves = progress.curves;
      showPeople(progress.people);
      // A team that is yet to start is in no frame.
      showName(standings.teams.get(teamId) ?? progress.team);
      showRoute(progress, `/api/v1${pageOf(teamId)}`);
      showExplanation(progress.explanation, standings.timeZone);
      tick();
    } catch (error) {
      if (error.cause === 404) byId("missing").hidden = false;
      else stale = true;
    }
    await new Promise((resolve) => setTimeout(resolve, RELOAD_MS * (0.5 + Math.random())));
  }
  loading = false;
}

function line([id, curve]) {
  const team = standings.teams.get(id);
  if (!team || !curve.length) return [];
  const sinceStart = curve.map(([time, points]) => [time - curve[0][0], points]);
  const until = Math.max(0, timeTaken(team, standings.now) ?? sinceStart.at(-1)[0]);
  return { name: team.name, href: pageOf(id), curve: sinceStart, until };
}

function tick() {
  const team = standings.teams.get(teamId);
  byId("progress").toggleAttribute("hidden", !team || !curves[teamId]?.length);
  if (!team) return;
  const rules = rulesOf(team);
  const time = startsLater(team, standings.now) ? null : timeTaken(team, standings.now);
  setText(byId("state"), statusText(team, standings.now, standings.timeZone));
  const points = provisionalPenalty(team, rules, standings.now);
  const pastLimit = team.status === "running" && rules.maxDuration && time > rules.maxDuration;
  setText(byId("clock"), time === null ? "–" : duration(time));
  byId("provisional").toggleAttribute("hidden", !points && !pastLimit);
  const warnings = [
    points && _("Past its time. Provisional penalty if it finished now: −%(points)s.", { points }),
    pastLimit && _("Past the time limit: finishing now would lose all points."),
  ];
  setText(byId("provisional"), warnings.filter(Boolean).join(" "));
  chart.show(Object.entries(curves).flatMap(line), rules.duration);
}

function showFollowed() {
  byId("follow").setAttribute("aria-pressed", followed.has(teamId));
}

async function share() {
  const url = location.origin + location.pathname;
  if (navigator.share) return navigator.share({ title: document.title, url });
  await navigator.clipboard.writeText(url);
  setText(byId("share"), _("Link copied"));
}

byId("follow").hidden = false;
byId("follow").addEventListener("click", () => followed.toggle(teamId));
byId("share").hidden = !navigator.share && !navigator.clipboard;
// Closing the share sheet rejects, and is no error.
byId("share").addEventListener("click", () => share().catch(() => {}));
showFollowed();
setInterval(tick, 1000);
