// The dashboard's map: how many teams have been at each checkpoint, and where each team that is out was last seen.
import { byId } from "../dom.js";
import { createMap, drawCheckpoint, drawDot, fitTo, position } from "../map.js";
import { KIND } from "../rogaine.js";

let map, layer;

/** Teams last seen at one spot share a dot, which would otherwise hide all but one of them. */
function bySpot(teams) {
  const spots = new Map();
  for (const team of teams) {
    const key = position(team).map((degrees) => degrees.toFixed(4)).join();
    spots.set(key, [...(spots.get(key) ?? []), team]);
  }
  return [...spots.values()];
}

export function drawRace({ checkpoints, teams }) {
  if (!map) {
    if (!checkpoints.length && !teams.length) return;
    byId("race-map").hidden = false;
    map = createMap(byId("map"));
    layer = L.layerGroup().addTo(map);
    fitTo(map, (checkpoints.length ? checkpoints : teams).map(position));
  }
  layer.clearLayers();
  const underWay = checkpoints.some(({ kind, visits }) => kind === KIND.regular && visits);
  for (const { code, kind, visits, ...place } of checkpoints) {
    const missed = underWay && kind === KIND.regular && !visits;
    drawCheckpoint(layer, position(place), { code, kind, note: visits, tone: missed ? "alert" : "" });
  }
  for (const together of bySpot(teams)) {
    drawDot(layer, position(together[0]), {
      text: together.length > 1 ? `×${together.length}` : together[0].number,
      title: together.slice(0, 8).map(({ number, name }) => `${number} ${name}`).join(" · ") + (together.length > 8 ? " …" : ""),
      tone: together.some(({ overdue }) => overdue) ? "alert" : "",
    });
  }
}
