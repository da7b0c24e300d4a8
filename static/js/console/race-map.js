// The dashboard's map: how many teams have been at each checkpoint, and where each team that is out was last seen.
import { byId } from "../dom.js";
import { createMap, drawCheckpoint, drawDot, fitTo, position } from "../map.js";
import { ageText, STALE_SECONDS } from "../maps/age.js";
import { watchCrowding } from "../maps/course.js";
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
    watchCrowding(map, checkpoints.map(position));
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
      note: together.length === 1 && together[0].age >= 60 ? ageText(together[0].age) : null,
      title: together.slice(0, 8).map(({ number, name, age }) => `${number} ${name}${age == null ? "" : ` (${ageText(age)})`}`).join(" · ") + (together.length > 8 ? " …" : ""),
      tone: together.some(({ overdue }) => overdue) ? "alert" : together.every(({ age }) => age > STALE_SECONDS) ? "faint" : "",
    });
  }
}
