// A course and tracks on a map.
import { locale } from "../i18n.js";
import { drawCheckpoint } from "../map.js";

/**
 * @typedef {{id: string, cpCode: string, checkPointType: number, lat: number, lon: number}} Checkpoint
 * @typedef {[seconds: number, lat: number, lon: number]} Point
 */

// Where neighbours are closer than this on screen, the rings shrink and lose their codes.
const CROWDED_PX = 34;
const SAMPLE = 60;

/** @type {(checkpoint: Checkpoint) => L.LatLngTuple} */
export const placeOf = ({ lat, lon }) => [lat, lon];

/** @type {(points: Point[]) => L.LatLngTuple[]} */
export const lineOf = (points) => points.map(([, lat, lon]) => [lat, lon]);

/** @type {(track: {points: Point[], breaks: number[]}) => L.LatLngTuple[][]} */
export const piecesOf = ({ points, breaks }) => [0, ...breaks].map((first, piece) => lineOf(points.slice(first, breaks[piece])));

/** @type {(metres: number) => string} */
export const kilometres = (metres) => (metres / 1000).toLocaleString(locale, { minimumFractionDigits: 1, maximumFractionDigits: 1 });

/**
 * @param {L.Map} map
 * @param {L.LatLngTuple[]} places
 */
export function watchCrowding(map, places) {
  function mark() {
    const spots = places.map((place) => map.project(place));
    const gaps = spots.slice(0, SAMPLE).map((spot) => Math.min(...spots.map((other) => (other === spot ? Infinity : spot.distanceTo(other)))));
    map.getContainer().classList.toggle("crowded", places.length > 8 && gaps.sort((a, b) => a - b)[gaps.length >> 1] < CROWDED_PX);
  }
  map.on("zoomend", mark);
  mark();
}

/**
 * Returns each checkpoint's marker by its id.
 * @param {L.Map} map
 * @param {Checkpoint[]} course
 * @param {(checkpoint: Checkpoint) => {tone?: string}} look
 * @returns {Map<string, L.Marker>}
 */
export function drawCourse(map, course, look = () => ({})) {
  watchCrowding(map, course.map(placeOf));
  const draw = (/** @type {Checkpoint} */ each) =>
    drawCheckpoint(map, placeOf(each), { code: each.cpCode, kind: each.checkPointType, order: null, note: null, title: each.cpCode, ...look(each) });
  return new Map(course.map((each) => [each.id, draw(each)]));
}

/**
 * With a pale edge, so that it stands out on any part of a map.
 * @param {L.Map | L.LayerGroup} layer
 * @param {L.LatLngTuple[] | L.LatLngTuple[][]} line
 * @param {string} className
 */
export function drawLine(layer, line, className) {
  L.polyline(line, { className: "map-edge", weight: 6, interactive: false }).addTo(layer);
  L.polyline(line, { className, weight: 3, interactive: false }).addTo(layer);
}
