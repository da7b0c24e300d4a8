// The standings beside the map, in which the reader ticks teams. Each that is ticked has a colour.
import { arrange, fromTemplate, setText } from "../dom.js";
import { part } from "../elements.js";

/** @typedef {{id: string, number: number, name: string, rank: number | null, points: number}} Entry */

// Dark enough for white figures, and unlike a map's own colours. css/on-the-map.css has them.
const COLOURS = 8;

export class Roster {
  /** @type {Map<string, HTMLElement>} */
  #rows = new Map([...part("roster").querySelectorAll("li")].map((row) => [row.dataset.team ?? "", row]));
  /** @type {Map<string, number>} */
  chosen = new Map();

  /** @param {() => void} onChange */
  constructor(onChange) {
    part("roster").addEventListener("change", ({ target }) => {
      const box = /** @type {HTMLInputElement} */ (target);
      this.choose(box.closest("li")?.dataset.team ?? "", box.checked);
      onChange();
    });
  }

  /** @param {string} id */
  choose(id, isChosen = true) {
    const uses = Array.from({ length: COLOURS }, (_, colour) => [...this.chosen.values()].filter((each) => each === colour).length);
    if (!isChosen) this.chosen.delete(id);
    else if (!this.chosen.has(id)) this.chosen.set(id, uses.indexOf(Math.min(...uses)));
  }

  /** @param {Entry[]} entries */
  show(entries) {
    const focused = /** @type {HTMLElement | null} */ (part("roster").querySelector(":focus"));
    arrange(part("roster"), entries.map((entry) => this.#row(entry)));
    focused?.focus({ preventScroll: true });
    part("nobody").hidden = entries.length > 0;
  }

  /** @param {Entry} entry */
  #row({ id, number, name, rank, points }) {
    const row = this.#rows.get(id) ?? fromTemplate("roster-row");
    this.#rows.set(id, row);
    const [rankCell, box, swatch, nameCell, pointsCell] = row.firstElementChild.children;
    row.dataset.team = id;
    row.className = this.chosen.has(id) ? `colour-${this.chosen.get(id)}` : "";
    box.checked = this.chosen.has(id);
    for (const [cell, text] of [[rankCell, rank ?? "–"], [swatch, number], [nameCell, name], [pointsCell, points]]) setText(cell, text);
    return row;
  }
}
