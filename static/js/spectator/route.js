// A team's splits, and its route on a map.
import { byId, fromTemplate, setText } from "../dom.js";
import { duration } from "../format.js";
import { _, locale } from "../i18n.js";
import { createMap, drawCheckpoint, fitTo, position } from "../map.js";
import { showBestRoute } from "../maps/best-route.js";
import { drawLine, kilometres, lineOf, piecesOf } from "../maps/course.js";
import { KIND } from "../rogaine.js";
import { fetchJson } from "./watch.js";

// Where a typical leg is shorter than this on screen, the rings shrink and lose their codes.
const CROWDED_PX = 36;

let map, drawing, shown;
let places = [];

/** `route` is null while routes are secret. */
export function showRoute({ route, hasTrack, hasBestRoute }, api) {
  const text = JSON.stringify([route, hasTrack]);
  if (text === shown) return;
  shown = text;
  byId("map").dataset.own = route?.map ? JSON.stringify(route.map) : "";
  showBestRoute(hasBestRoute ? `${api}/best-route` : null);
  byId("secret").hidden = Boolean(route);
  byId("route").hidden = !route;
  const { splits = [], unvisited = [] } = route ?? {};
  byId("splits").replaceChildren(...splits.map(splitRow));
  byId("splits").parentElement.hidden = !splits.length;
  byId("no-splits").hidden = splits.length > 0;
  drawing?.remove();
  const steps = splits.filter(position);
  byId("route-map").hidden = !steps.length && !hasTrack;
  byId("track-key").hidden = true;
  if (steps.length || hasTrack) draw(steps, unvisited);
  if (hasTrack) drawTrack(drawing, `${api}/track`);
}

async function drawTrack(layer, url) {
  const track = await fetchJson(url).catch(() => null);
  if (!track || layer !== drawing) return;
  drawLine(layer, piecesOf(track), "map-track");
  if (places.length < 2) fitTo(map, lineOf(track.points));
  byId("track-key").hidden = false;
  setText(byId("track-length"), _("GPS track, %(km)s km", { km: kilometres(track.metres) }));
}

function splitRow({ code, elapsed, leg, metres, score, total }) {
  const row = fromTemplate("split-row");
  const [control, time, legCell, points] = row.cells;
  setText(control.firstElementChild, code);
  setText(time, elapsed === null ? "" : duration(elapsed));
  setText(legCell.firstElementChild, leg === null ? "" : duration(leg));
  setText(legCell.lastElementChild, metres ? `${metres} m` : "");
  setText(points.firstElementChild, total);
  setText(points.lastElementChild, score ? `+${score}` : "");
  return row;
}

function markCrowding() {
  const legs = places.slice(1).map((place, leg) => map.project(place).distanceTo(map.project(places[leg]))).sort((a, b) => a - b);
  byId("map").classList.toggle("crowded", legs.length > 8 && legs[legs.length >> 1] < CROWDED_PX);
}

function draw(steps, unvisited) {
  map ??= createMap(byId("map")).on("zoomend", markCrowding);
  map.invalidateSize();
  // A mass start leaves no marking, but the team did set out from the start.
  const starts = unvisited.filter(({ kind }) => kind === KIND.start);
  const setOut = starts.length === 1 && !steps.some(({ kind }) => kind === KIND.start) ? starts : [];
  places = [...setOut, ...steps].map(position);
  fitTo(map, places);
  markCrowding();
  drawing = L.layerGroup().addTo(map);
  L.polyline(places, { className: "map-route", weight: 2.5, interactive: false }).addTo(drawing);
  for (const spot of unvisited) {
    drawCheckpoint(drawing, position(spot), { code: spot.code, kind: spot.kind, tone: setOut.includes(spot) ? "" : "faint", zIndexOffset: -500 });
  }
  const drawn = new Set();
  let order = 0;
  for (const step of steps) {
    const { code, kind, elapsed } = step;
    const key = String([code, position(step)]);
    if (drawn.has(key)) continue;
    drawn.add(key);
    drawCheckpoint(drawing, position(step), { code, kind, order: kind === KIND.regular ? ++order : null, title: elapsed === null ? code : `${code} · ${duration(elapsed)}` });
  }
  const metres = places.slice(1).reduce((sum, place, leg) => sum + map.distance(places[leg], place), 0);
  const km = (metres / 1000).toLocaleString(locale, { maximumFractionDigits: 1 });
  setText(byId("distance"), _("%(km)s km in straight lines", { km }));
}
