// Placing a checkpoint: a click on the map fills in the form's position, and typing one moves the marker.
import { byId } from "../dom.js";
import { createMap, drawCheckpoint, fitTo, position } from "../map.js";

const others = JSON.parse(byId("placing").dataset.checkpoints);
const map = createMap(byId("map"));
const [lat, lon] = [byId("lat"), byId("lon")];
const typedPlace = () => position({ lat: lat.value.replace(",", "."), lon: lon.value.replace(",", ".") });
let marker;

function draw() {
  marker?.remove();
  const place = typedPlace();
  if (!place) return;
  const look = { code: byId("cpCode").value, kind: Number(byId("checkPointType").value), tone: "alert" };
  marker = drawCheckpoint(map, place, { ...look, draggable: true });
  marker.on("dragend", () => moveTo(marker.getLatLng()));
}

function moveTo(point) {
  const wrapped = point.wrap();
  lat.value = wrapped.lat.toFixed(6);
  lon.value = wrapped.lng.toFixed(6);
  draw();
}

for (const { code, kind, ...place } of others) drawCheckpoint(map, position(place), { code, kind, interactive: false });
const showAll = () => fitTo(map, [...others.map(position), typedPlace()].filter(Boolean));
map.on("click", ({ latlng }) => moveTo(latlng));
lat.form.addEventListener("input", draw);
for (const input of [lat, lon]) input.addEventListener("change", showAll);
// Map sites copy a position as "59.4370, 24.7536".
lat.addEventListener("paste", (event) => {
  const pair = event.clipboardData.getData("text").match(/^\s*(-?\d+\.\d+)[,;\s]+(-?\d+\.\d+)\s*$/);
  if (!pair) return;
  event.preventDefault();
  moveTo(L.latLng(pair[1], pair[2]));
  showAll();
});
showAll();
draw();
