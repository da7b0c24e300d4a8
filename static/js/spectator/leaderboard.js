// The leaderboard page.
import { byId, el, setText } from "../dom.js";
import { span } from "../format.js";
import { _ } from "../i18n.js";
import { Board } from "./board.js";
import { showEntering } from "./entering.js";
import { showExpected } from "./expected.js";
import { Followed } from "./followed.js";
import { showContest, showCountdown, showCounts } from "./heading.js";
import { Replay } from "./replay.js";
import { showScans } from "./ticker.js";
import { choose, chosen, currentView, matcher, sectionTitle } from "./view.js";
import { watchContest } from "./watch.js";

const contestId = byId("leaderboard").dataset.contest;
const board = new Board(byId("boards"), { contestId, followable: true });
const standings = watchContest(contestId, showNews);
const followed = new Followed(contestId, () => redraw());
const replay = new Replay(contestId, standings, () => redraw());
let shown = standings;
let arrived = false;

function showNews(news) {
  if (news.replaced) showStructure();
  showCategories();
  replay.refresh();
  showScans(standings, news);
  redraw(news.gains);
  tick();
  if (!arrived) byId("boards").querySelector(".class-board:not([data-class=followed]) .linked")?.scrollIntoView({ block: "center" });
  arrived = true;
}

function classSections({ classes, category, search }) {
  const sections = classes.map((rules) => {
    const entries = shown.inClass(rules.id, category);
    const best = entries[0]?.team.finalScore;
    const decided = rules.podiumDecided && !category && shown === standings;
    return { key: rules.id, title: sectionTitle(rules, category), best, decided, entries: search ? entries.filter(matcher(search)) : entries };
  });
  return sections.filter(({ entries }) => entries.length || !(search || category));
}

function redraw(gains) {
  if (!standings.contest) return;
  shown = replay.shown;
  const view = currentView(standings);
  const sections = classSections(view);
  byId("no-match").toggleAttribute("hidden", sections.length > 0 || !standings.classes.length);
  showExpected(standings, view);
  if (followed.size && !view.search) {
    const entries = shown.classes.flatMap(({ id }) => shown.inClass(id)).filter(({ team }) => followed.has(team.id));
    if (entries.length) sections.unshift({ key: "followed", title: _("Following"), entries, pinned: true });
  }
  board.render(sections, { classes: shown.classes, now: shown.now, zone: shown.timeZone, gains, isFollowed: followed.has, linked: chosen("team") });
  for (const tab of byId("classes").children) {
    const current = tab.dataset.class === view.classId;
    if (current !== tab.hasAttribute("aria-current")) current ? tab.setAttribute("aria-current", "true") : tab.removeAttribute("aria-current");
  }
  showCounts(shown);
}

/** Rebuilds a list of choices only when they have changed, which keeps the focus and an open menu. */
function offer(parent, choices, make) {
  const key = JSON.stringify(choices);
  if (parent.choices === key) return false;
  parent.choices = key;
  parent.replaceChildren(...choices.map(make));
  return true;
}

function showStructure() {
  const { contest, classes, timeZone } = standings;
  showContest(standings);
  setText(byId("contest-times"), `${span(contest.openFrom, contest.openTo, timeZone)} (${timeZone})`);
  byId("no-classes").hidden = classes.length > 0;
  const tabs = [["", _("All classes")], ...classes.map(({ id, name }) => [id, name])];
  offer(byId("classes"), tabs, ([id, name]) => el("a", { href: id ? `?class=${id}` : "?", "data-class": id }, name));
  byId("classes").hidden = classes.length < 2;
}

function showCategories() {
  const select = byId("category");
  if (!offer(select, ["", ...standings.categories], (name) => el("option", { value: name }, name || _("Category")))) return;
  select.value = currentView(standings).category;
  select.hidden = select.length < 2;
}

function change(choices, options) {
  choose(choices, options);
  redraw();
}

function tick() {
  if (!standings.contest) return;
  board.tick(shown.now);
  showCounts(shown);
  showCountdown(standings);
  showEntering(standings);
}

byId("classes").addEventListener("click", (event) => {
  const tab = event.target.closest("a");
  if (!tab || !standings.contest || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  byId("search").value = "";
  change({ class: tab.dataset.class, q: "", team: "" });
});
byId("search").addEventListener("input", ({ target }) => change({ q: target.value }, { later: true }));
byId("category").addEventListener("change", ({ target }) => change({ category: target.value }));
byId("finder").addEventListener("submit", (event) => {
  if (!standings.contest) return;
  event.preventDefault();
  // Puts a phone's keyboard away, so that the matches can be seen.
  if (matchMedia("(pointer: coarse)").matches) byId("search").blur();
});
byId("boards").addEventListener("click", ({ target }) => {
  const team = target.closest("[data-team]")?.dataset.team;
  if (target.closest(".follow")) followed.toggle(team);
  // So that going back finds the team again, wherever it has moved to.
  else if (target.closest("a")) choose({ team });
});
setInterval(tick, 500);
