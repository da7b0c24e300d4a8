// Leaflet maps in orienteering's style. Leaflet reads strings as HTML, so it only ever gets elements from here.
import { el } from "./dom.js";
import { _ } from "./i18n.js";
import { layOwnMap } from "./maps/own-map.js";
import { KIND } from "./rogaine.js";

const TILE = 256;
const EQUATOR_M = 40_075_016;
const GRID_STEPS_M = [1, 2, 5].flatMap((digit) => [1, 10, 100, 1e3, 1e4, 1e5, 1e6].map((power) => digit * power)).sort((a, b) => a - b);
const SHAPES = { [KIND.start]: "start", [KIND.finish]: "finish", [KIND.noScore]: "no-score" };

/** `[lat, lon]` of anything with `lat` and `lon`, which the API sends as strings; null if it has no place. */
export function position({ lat, lon }) {
  const place = [parseFloat(lat), parseFloat(lon)];
  return Math.abs(place[0]) <= 90 && Math.abs(place[1]) <= 180 ? place : null;
}

/** Squares of a round size, fixed to the ground. They lie under the tiles, and so show wherever those are missing. */
function addGrid(map, element) {
  const legend = el("div", { class: "map-legend" });
  Object.assign(L.control({ position: "bottomleft" }), { onAdd: () => legend }).addTo(map);
  let anchor, size;
  function shift() {
    if (!anchor) return;
    const { x, y } = map.latLngToContainerPoint(anchor);
    element.style.backgroundPosition = `${x % size}px ${y % size}px`;
  }
  function measure() {
    anchor = map.getCenter();
    const metresInPixel = (EQUATOR_M * Math.cos((anchor.lat * Math.PI) / 180)) / (TILE * 2 ** map.getZoom());
    const step = GRID_STEPS_M.find((metres) => metres / metresInPixel >= 56) ?? GRID_STEPS_M.at(-1);
    size = step / metresInPixel;
    element.style.backgroundSize = `${size}px ${size}px`;
    const length = step < 1000 ? `${step} m` : `${step / 1000} km`;
    legend.textContent = element.dataset.tiles || element.dataset.own ? "" : _("Grid: %(size)s", { size: length });
    shift();
  }
  map.on("viewreset zoomend", measure).on("move", shift);
}

/** Makes a Leaflet map in an element from templates/map.html. It shows the contest's own map, or else the world, until `fitTo` is called. */
export function createMap(element, options = {}) {
  const { tiles, attribution } = element.dataset;
  // The wheel scrolls the page until the map has been clicked.
  const map = L.map(element, { attributionControl: false, zoomControl: false, scrollWheelZoom: false, zoomSnap: 0.25, maxZoom: 19, ...options });
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur", () => map.scrollWheelZoom.disable());
  L.control.zoom({ zoomInTitle: _("Zoom in"), zoomOutTitle: _("Zoom out") }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  addGrid(map, element);
  if (tiles) {
    // Public tile servers refuse requests with no referrer. They get our origin, and never a page's address.
    L.tileLayer(tiles, { maxZoom: 19, referrerPolicy: "strict-origin" }).addTo(map);
    const credit = el("div", { class: "map-legend" }, attribution);
    Object.assign(L.control({ position: "bottomright" }), { onAdd: () => credit }).addTo(map);
  }
  return element.dataset.own ? layOwnMap(map, JSON.parse(element.dataset.own)) : map.setView([30, 10], 1, { animate: false });
}

export function fitTo(map, places) {
  const margin = map.getSize().x < 480 ? 18 : 36;
  if (places.length) map.fitBounds(places, { padding: [margin, margin], maxZoom: map.getContainer().dataset.own ? 17 : 16, animate: false });
}

function addMarker(layer, place, html, { className, title, size, ...options }) {
  const icon = L.divIcon({ html, className, iconSize: [size, size] });
  const marker = L.marker(place, { icon, keyboard: false, ...options }).addTo(layer);
  return title ? marker.bindTooltip(el("span", {}, title), { direction: "top", offset: [0, -size / 2] }) : marker;
}

/**
 * Draws a checkpoint as an orienteering map does: a ring, a triangle for the start, two rings for the finish.
 * `order` goes inside the ring, `note` is a small tag under the code, `title` a tooltip, and `tone` is "faint" or "alert".
 * Other options go to Leaflet's marker, which is returned. `layer` is a map or a layer group.
 */
export function drawCheckpoint(layer, place, { code, kind, order, note, tone = "", ...options }) {
  const label = el("span", { class: "map-label" }, el("b", {}, String(code ?? "")), note != null && el("small", {}, String(note)));
  const html = el("div", {}, el("span", { class: "map-shape" }, order != null && String(order)), label);
  return addMarker(layer, place, html, { className: `map-checkpoint ${SHAPES[kind] ?? ""} ${tone}`, size: 26, ...options });
}

/** Draws a team, or anything else that moves, as a dot with a short text in it. Options as for `drawCheckpoint`. */
export function drawDot(layer, place, { text = "", note = null, tone = "", ...options } = {}) {
  return addMarker(layer, place, el("span", {}, String(text), note && el("small", {}, note)), { className: `map-dot ${tone}`, size: 24, zIndexOffset: 500, ...options });
}
