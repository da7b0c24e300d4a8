// On a team's page: its route beside the best one found for the same distance.
import { setText } from "../dom.js";
import { part } from "../elements.js";
import { _, ngettext } from "../i18n.js";
import { createMap, fitTo } from "../map.js";
import { KIND } from "../rogaine.js";
import { fetchJson } from "../spectator/watch.js";
import { drawCourse, drawLine, kilometres, placeOf } from "./course.js";

/** @typedef {{metres: number, score: number, checkPoints: import("./course.js").Checkpoint[]}} Route */

const RETRY_MS = 5000;

/** @type {L.Map | undefined} */
let map;
let asked = 0;

/**
 * @param {Route} own
 * @param {Route} best
 */
function draw(own, best) {
  map?.remove();
  part("best-map").dataset.own = part("map").dataset.own;
  const drawn = (map = /** @type {L.Map} */ (createMap(part("best-map"))));
  const all = new Map([...own.checkPoints, ...best.checkPoints].map((each) => [each.id, each]));
  fitTo(drawn, [...all.values()].map(placeOf));
  drawLine(drawn, own.checkPoints.map(placeOf), "map-route");
  drawLine(drawn, best.checkPoints.map(placeOf), "map-best");
  drawCourse(drawn, [...all.values()], ({ id }) => ({ tone: best.checkPoints.some((each) => each.id === id) ? "best" : "" }));
}

/**
 * @param {string} name
 * @param {Route} route
 */
function showFigures(name, { score, metres, checkPoints }) {
  setText(part(`${name}-score`), score);
  setText(part(`${name}-count`), new Set(checkPoints.filter((each) => each.checkPointType === KIND.regular).map(({ id }) => id)).size);
  setText(part(`${name}-metres`), kilometres(metres));
}

/** @param {string | null} url Null if the team has none. */
export async function showBestRoute(url) {
  const mine = ++asked;
  part("best").hidden = !url;
  if (!url) return;
  if (part("best-table").hidden) setText(part("best-verdict"), _("Looking for it…"));
  /** @type {{own: Route, bestFound: Route} | Error} */
  const reply = await fetchJson(url).catch((error) => error);
  if (mine !== asked) return;
  if (reply instanceof Error) {
    setTimeout(() => mine === asked && showBestRoute(reply.cause === 404 ? null : url), RETRY_MS);
    return;
  }
  const { own, bestFound } = reply;
  const more = bestFound.score - own.score;
  const verdict = ngettext("It would have brought %(num)d point more.", "It would have brought %(num)d points more.", more);
  setText(part("best-verdict"), more ? verdict : _("No route with more points was found. Well chosen!"));
  showFigures("own", own);
  showFigures("best", bestFound);
  part("best-table").hidden = false;
  // The second map's tiles load only for a reader who scrolls to it.
  const watcher = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    watcher.disconnect();
    if (mine === asked) draw(own, bestFound);
  });
  watcher.observe(part("best-frame"));
}
