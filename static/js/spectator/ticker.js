// The latest scans, newest first.
import { byId, el, flash } from "../dom.js";
import { timeOfDay } from "../format.js";
import { _ } from "../i18n.js";
import { markingResult } from "../rogaine.js";

const LENGTH = 12;

// The team alone at the top of each class, as of the last news.
let leaders = new Map();

/** The teams that have gone ahead of all others since the last call. */
function newLeaders(standings) {
  const before = leaders;
  leaders = new Map();
  for (const { id } of standings.classes) {
    const [first, second] = standings.inClass(id);
    leaders.set(id, first?.rank === 1 && second && second.rank !== 1 ? first.team.id : null);
  }
  return new Set([...leaders].filter(([id, teamId]) => before.has(id) && before.get(id) !== teamId).map(([, teamId]) => teamId));
}

export function showScans(standings, { markings, restart }) {
  const list = byId("ticker");
  const ahead = newLeaders(standings);
  if (restart) list.replaceChildren();
  const items = markings.filter(({ oneMember }) => !oneMember).slice(-LENGTH).reverse().map((marking) => {
    const leads = !restart && marking.score > 0 && ahead.delete(marking.teamId);
    return el(
      "li",
      { class: leads && "leads" },
      el("time", { datetime: marking.dt }, timeOfDay(marking.dt, standings.timeZone)),
      el("span", { class: "who" }, marking.teamName),
      leads && el("span", { class: "badge live" }, _("Takes the lead")),
      el("span", { class: marking.score > 0 ? "what scored" : "what" }, markingResult(marking)),
    );
  });
  list.prepend(...items);
  // In a rush every line is new, and a highlight would say nothing.
  if (!restart && !document.hidden && items.length <= 3) items.forEach(flash);
  while (list.children.length > LENGTH) list.lastElementChild.remove();
  byId("ticker-empty").toggleAttribute("hidden", list.children.length > 0);
}
