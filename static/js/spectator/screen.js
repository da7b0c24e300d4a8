// The projector's page. It holds one page of rows at a time and runs on one timer, so it never grows.
import { byId, prefersStillness, setText } from "../dom.js";
import { _ } from "../i18n.js";
import { Board } from "./board.js";
import { showContest, showCountdown, showCounts } from "./heading.js";
import { showScans } from "./ticker.js";
import { chosen, currentView, sectionTitle } from "./view.js";
import { watchContest } from "./watch.js";

const TICK_MS = 500;
const PAGE_MS = Math.min(600, Math.max(3, Number(chosen("seconds")) || 10)) * 1000;

const { contest: contestId, rows } = byId("screen").dataset;
const ROWS = Number(rows);
const board = new Board(byId("boards"), { contestId });
const standings = watchContest(contestId, (news) => {
  if (news.replaced) showContest(standings);
  showScans(standings, news);
  showCounts(standings);
  showCountdown(standings);
  redraw(news.gains);
});
let key = null;
let shownFor = 0;
let paused = false;

/** Classes that nobody has started in are passed over, unless there is nothing else. */
function pages() {
  const { classes, category } = currentView(standings);
  const all = classes.flatMap((rules) => {
    const entries = standings.inClass(rules.id, category);
    return Array.from({ length: Math.max(1, Math.ceil(entries.length / ROWS)) }, (_unused, page) => ({
      key: page ? `${rules.id}/${page}` : rules.id,
      title: sectionTitle(rules, category),
      entries: entries.slice(page * ROWS, (page + 1) * ROWS),
      best: entries[0]?.team.finalScore,
      decided: rules.podiumDecided && !category,
    }));
  });
  const filled = all.filter(({ entries }) => entries.length);
  return filled.length ? filled : all.slice(0, 1);
}

/** The page is remembered by its key, so that a class growing by a page does not change what is being read. */
function redraw(gains, step = 0) {
  const all = pages();
  const place = (Math.max(0, all.findIndex((page) => page.key === key)) + step + all.length) % all.length;
  const page = all[place];
  const turned = key !== null && page?.key !== key;
  key = page?.key ?? null;
  board.render(page ? [page] : [], { classes: standings.classes, now: standings.now, zone: standings.timeZone, gains });
  setText(byId("page-number"), all.length > 1 ? _("Page %(page)s of %(pages)s", { page: place + 1, pages: all.length }) : "");
  if (turned && !prefersStillness()) byId("boards").animate({ opacity: [0, 1], translate: ["2rem 0", "0 0"] }, { duration: 450, easing: "ease-out" });
}

function turn(step) {
  shownFor = 0;
  if (standings.contest) redraw(undefined, step);
}

function togglePause() {
  paused = !paused;
  byId("pause").setAttribute("aria-pressed", paused);
}

// Keeps the laptop's display on, where the browser allows it. The lock is lost whenever the page is hidden.
const stayAwake = () => document.hidden || navigator.wakeLock?.request("screen").catch(() => {});

setInterval(() => {
  if (!standings.contest) return;
  if (!paused) shownFor += TICK_MS;
  if (shownFor >= PAGE_MS) turn(1);
  byId("turn").style.scale = `${shownFor / (PAGE_MS - TICK_MS)} 1`;
  board.tick(standings.now);
  showCounts(standings);
  showCountdown(standings);
}, TICK_MS);

byId("pause").addEventListener("click", togglePause);
byId("next").addEventListener("click", () => turn(1));
byId("full").hidden = !document.fullscreenEnabled;
byId("full").addEventListener("click", () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen()));
addEventListener("keydown", (event) => {
  const step = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 }[event.key];
  if (step) turn(step);
  else if (event.key === " " && event.target === document.body) togglePause();
});
document.addEventListener("visibilitychange", stayAwake);
stayAwake();
