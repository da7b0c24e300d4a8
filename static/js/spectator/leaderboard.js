// The leaderboard page.
import { byId, el, setText } from "../dom.js";
import { span } from "../format.js";
import { _ } from "../i18n.js";
import { connect } from "../live.js";
import { Standings } from "../standings.js";
import { Board } from "./board.js";
import { showScans } from "./ticker.js";

// However fast the scans come, the list is redrawn no more often than this.
const REDRAW_MS = 250;

const contestId = byId("leaderboard").dataset.contest;
const standings = new Standings();
const board = new Board(byId("boards"), standings);
const scanned = new Set();
let redrawTimer = null;
let lastRedraw = -Infinity;

function chosenClass() {
  const wanted = new URLSearchParams(location.search).get("class");
  return standings.classes.find(({ id }) => id === wanted);
}

function redraw() {
  redrawTimer = null;
  lastRedraw = performance.now();
  const chosen = chosenClass();
  board.render(chosen ? [chosen] : standings.classes, scanned);
  scanned.clear();
  for (const tab of byId("classes").children) tab.ariaCurrent = tab.dataset.class === (chosen?.id ?? "") ? "true" : null;
  setText(byId("started"), standings.teams.size);
  setText(byId("still-out"), standings.count((team) => team.status === "running"));
  setText(byId("finished"), standings.count((team) => team.finishDT));
}

function redrawSoon() {
  redrawTimer ??= setTimeout(redraw, Math.max(0, lastRedraw + REDRAW_MS - performance.now()));
}

function showHeader() {
  const { contest, classes, timeZone, frozenAt } = standings;
  document.title = `${contest.name} · Nutikas Live`;
  setText(byId("contest-name"), contest.name);
  setText(byId("contest-times"), `${span(contest.openFrom, contest.openTo, timeZone)} (${timeZone})`);
  byId("frozen").hidden = !frozenAt;
  byId("no-classes").hidden = classes.length > 0;
  const tabs = byId("classes");
  const wanted = [{ id: "", name: _("All classes") }, ...classes];
  const current = [...tabs.children].map((tab) => [tab.dataset.class, tab.textContent]);
  if (String(current) !== String(wanted.map(({ id, name }) => [id, name]))) {
    tabs.replaceChildren(...wanted.map(({ id, name }) => el("a", { href: id ? `?class=${id}` : "?", "data-class": id }, name)));
  }
  tabs.hidden = classes.length < 2;
}

byId("classes").addEventListener("click", (event) => {
  const tab = event.target.closest("a");
  if (!tab || !standings.contest || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  history.replaceState(null, "", tab.href);
  redraw();
});

connect({
  path: `/ws/contests/${contestId}`,
  onFrame(frame) {
    if (frame.type !== "snapshot" && frame.type !== "update") return;
    const replace = frame.type === "snapshot";
    standings.apply(frame);
    showScans(frame.data.markings, standings.timeZone, { replace });
    if (replace) showHeader();
    else for (const marking of frame.data.markings) scanned.add(marking.teamId);
    redrawSoon();
  },
  pollUrl: `/api/v1/contests/${contestId}/results`,
  onPoll(results) {
    standings.replace(results);
    showHeader();
    redrawSoon();
  },
});

setInterval(() => board.tick(), 500);
