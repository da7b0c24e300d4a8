// One team on the map: a dot, a tail behind it, and a thin line for the rest of its way.
import { el, setText } from "../dom.js";
import { drawDot } from "../map.js";
import { lineOf } from "./course.js";

/** @typedef {import("./course.js").Point} Point */

/**
 * How many of the points are at or before the time.
 * @param {Point[]} points
 * @param {number} time
 */
function countUntil(points, time) {
  let [low, high] = [0, points.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (points[middle][0] <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * @param {Point[]} points
 * @param {number} time
 * @returns {L.LatLngTuple}
 */
function placeAt(points, time) {
  const count = countUntil(points, time);
  const [from, to] = [points[Math.max(0, count - 1)], points[Math.min(points.length - 1, count)]];
  const share = to[0] > from[0] ? (time - from[0]) / (to[0] - from[0]) : 0;
  return [from[1] + (to[1] - from[1]) * share, from[2] + (to[2] - from[2]) * share];
}

export class Runner {
  #layer;
  #dot;
  #lines;
  #tag = el("small");
  #drawnUntil = Infinity;

  /**
   * With no `colour` it is one of the field, and has no tail.
   * @param {L.Map} map
   * @param {{number: number, name: string}} team
   * @param {number | undefined} colour
   * @param {Point[]} points Not empty.
   */
  constructor(map, team, colour, points) {
    this.colour = colour;
    this.name = team.name;
    this.points = points;
    this.#layer = L.layerGroup().addTo(map);
    const tone = colour === undefined ? "field-runner" : `runner colour-${colour}`;
    const line = (/** @type {string} */ className, /** @type {number} */ weight) => L.polyline([], { className, weight, interactive: false }).addTo(this.#layer);
    this.#lines = colour === undefined ? [] : [line(`way colour-${colour}`, 2.5), line("map-edge", 8), line(`tail colour-${colour}`, 5)];
    const look = { text: String(team.number), tone, title: team.name, zIndexOffset: colour === undefined ? 500 : 2000 };
    this.#dot = drawDot(this.#layer, lineOf(points)[0], look);
    this.#dot.getElement()?.append(this.#tag, ...(colour === undefined ? [] : [el("em", {}, team.name)]));
  }

  /** @param {string} text A few letters under the dot, or none. */
  tag(text) {
    setText(this.#tag, text);
  }

  /**
   * @param {number} time
   * @param {number} tailSeconds
   */
  moveTo(time, tailSeconds) {
    const { points } = this;
    const [here, passed, tailFrom] = [placeAt(points, time), countUntil(points, time), countUntil(points, time - tailSeconds)];
    this.#dot.setLatLng(here);
    this.#dot.getElement()?.classList.toggle("home", time > points[points.length - 1][0] + tailSeconds);
    const [way, ...tails] = this.#lines;
    if (!way) return;
    for (const each of tails) each.setLatLngs([placeAt(points, time - tailSeconds), ...lineOf(points.slice(tailFrom, passed)), here]);
    // The long line is costly, and the tail covers its end. It is drawn again only when the tail would leave a gap.
    if (time >= this.#drawnUntil && time < this.#drawnUntil + tailSeconds / 2) return;
    way.setLatLngs([...lineOf(points.slice(0, passed)), here]);
    this.#drawnUntil = time;
  }

  remove() {
    this.#layer.remove();
  }
}
