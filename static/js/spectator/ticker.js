// The latest scans, newest first.
import { byId, el, flash } from "../dom.js";
import { timeOfDay } from "../format.js";
import { markingResult } from "../rogaine.js";

const LENGTH = 14;

export function showScans(markings, timeZone, { replace }) {
  const list = byId("ticker");
  if (replace) list.replaceChildren();
  for (const marking of markings.slice(-LENGTH)) {
    const item = el(
      "li",
      {},
      el("time", { datetime: marking.dt }, timeOfDay(marking.dt, timeZone)),
      el("span", { class: "who" }, marking.teamName),
      el("span", { class: marking.score > 0 ? "what scored" : "what" }, markingResult(marking)),
    );
    list.prepend(item);
    if (!replace && !document.hidden) flash(item);
  }
  while (list.children.length > LENGTH) list.lastElementChild.remove();
  byId("ticker-empty").hidden = list.children.length > 0;
}
