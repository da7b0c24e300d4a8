// Pinning a plain picture: each click says where on it a checkpoint is.
import { setText } from "../dom.js";
import { part } from "../elements.js";
import { _ } from "../i18n.js";
import { drawCheckpoint } from "../map.js";

const pins = [...document.querySelectorAll("[data-pin]")].map((row) => {
  const [turn, x, y] = row.querySelectorAll("input");
  return { turn, x, y, code: /** @type {HTMLSelectElement} */ (row.querySelector("select")), done: row.querySelector("[data-done]") };
});
const map = L.map(part("picture"), { crs: L.CRS.Simple, attributionControl: false, zoomControl: false, doubleClickZoom: false, zoomSnap: 0.25, minZoom: -6, maxZoom: 3 });
const markers = L.layerGroup().addTo(map);
const picture = new Image();

/**
 * The picture lies to the right of 0 and below it, a unit to a pixel.
 * @param {typeof pins[number]} pin
 * @param {L.LatLng} spot
 */
function put(pin, { lat, lng }) {
  const [x, y] = [lng / picture.naturalWidth, -lat / picture.naturalHeight];
  if (x >= 0 && x <= 1 && y >= 0 && y <= 1) [pin.x.value, pin.y.value] = [x.toFixed(6), y.toFixed(6)];
  (pins.find((each) => !each.x.value) ?? pin).turn.checked = true;
  draw();
}

const next = () => pins.find((pin) => pin.turn.checked) ?? pins[0];

function draw() {
  markers.clearLayers();
  for (const pin of pins) {
    pin.done?.toggleAttribute("hidden", !pin.x.value);
    if (!pin.x.value) continue;
    const spot = [-Number(pin.y.value) * picture.naturalHeight, Number(pin.x.value) * picture.naturalWidth];
    const marker = drawCheckpoint(markers, spot, { code: pin.code.value, kind: 1, order: null, note: null, tone: "pinned", draggable: true });
    marker.on("dragend", () => put(pin, marker.getLatLng()));
  }
  const count = pins.filter((pin) => pin.x.value).length;
  const advice = count < 2 ? _("Click checkpoint %(code)s on the picture.", { code: next().code.value }) : _("That is enough. Drag a pin to move it.");
  setText(part("pin-advice"), advice);
  part("place").disabled = count < 2;
}

picture.addEventListener("load", () => {
  const bounds = L.latLngBounds([0, 0], [-picture.naturalHeight, picture.naturalWidth]);
  L.imageOverlay(picture.src, bounds).addTo(map.fitBounds(bounds));
  L.control.zoom({ zoomInTitle: _("Zoom in"), zoomOutTitle: _("Zoom out") }).addTo(map);
  map.on("click", ({ latlng }) => put(next(), latlng));
  map.on("keypress", ({ originalEvent }) => originalEvent.key === "Enter" && originalEvent.target === part("picture") && put(next(), map.getCenter()));
  map.on("keyup mousedown", ({ type }) => part("picture").classList.toggle("by-keys", type === "keyup"));
  part("place").form?.addEventListener("change", draw);
  (pins.find((pin) => !pin.x.value) ?? pins[0]).turn.checked = true;
  draw();
});
picture.src = part("picture").dataset.picture ?? "";
