// The rules of a class in words, and a result line by line, as templates/judging.html draws them. The server words both.
import { byId, el } from "./dom.js";
import { timeOfDay } from "./format.js";
import { _ } from "./i18n.js";

/**
 * @typedef {{sentences: string[], lateCosts: {minutes: number, points: number | null}[]}} RulesInWords
 * @typedef {{kind: string, points: number, text: string, dt: string | null}} Line
 * @typedef {{lines: Line[], finalScore: number}} Explanation
 */

/** @param {number} points */
const signed = (points) => (points > 0 ? `+${points}` : String(points).replace("-", "−"));

/**
 * Fills `#name`, and hides `#name-section` if there is nothing for it. A section that folds is opened or closed only
 * when `open` changes, so that the reader's own choice lasts.
 * @param {string} name
 * @param {HTMLElement | null} content
 * @param {boolean} open
 */
function show(name, content, open) {
  const [section, place] = [byId(`${name}-section`), byId(name)];
  if (!section || !place) return;
  section.hidden = !content;
  if (!content?.isEqualNode(place.firstElementChild)) place.replaceChildren(content ?? "");
  if (section instanceof HTMLDetailsElement && section.dataset.open !== String(open)) {
    section.open = open;
    section.dataset.open = String(open);
  }
}

/** @param {RulesInWords["lateCosts"]} costs */
function costTable(costs) {
  /** @type {(label: string, cells: (string | number)[]) => HTMLElement} */
  const row = (label, cells) => el("tr", {}, el("th", { scope: "row" }, label), ...cells.map((cell) => el("td", {}, cell)));
  const late = row(_("Minutes late"), costs.map(({ minutes }) => minutes));
  const lost = row(_("Points lost"), costs.map(({ points }) => points ?? _("All")));
  return el("table", { class: "table late-costs" }, el("tbody", {}, late, lost));
}

/**
 * @param {RulesInWords | undefined} rules A team that a phone stored before an upgrade has none.
 * @param {boolean} open
 */
export function showRules(rules, open) {
  if (!rules) return show("rules", null, open);
  const sentences = el("ul", {}, ...rules.sentences.map((sentence) => el("li", {}, sentence)));
  show("rules", el("div", { class: "rules" }, sentences, rules.lateCosts.length > 0 && costTable(rules.lateCosts)), open);
}

/**
 * @param {Explanation | null | undefined} explanation
 * @param {string} zone
 * @param {boolean} [open]
 */
export function showExplanation(explanation, zone, open = false) {
  if (!explanation) return show("explanation", null, open);
  const lines = explanation.lines.map(({ kind, points, text, dt }) =>
    el(
      "li",
      { "data-kind": kind, class: !points && "nothing" },
      el("time", {}, dt && timeOfDay(dt, zone)),
      el("div", {}, text),
      el("b", { class: points < 0 && "loss" }, signed(points)),
    ),
  );
  const total = el("li", { class: "total" }, el("time"), el("div", {}, _("Total")), el("b", {}, signed(explanation.finalScore).replace("+", "")));
  show("explanation", el("ol", { class: "explanation" }, ...lines, total), open);
}
