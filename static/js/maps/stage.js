// What the live map and the replay share: the map with its course.
import { part } from "../elements.js";
import { createMap, fitTo } from "../map.js";
import { placeOf } from "./course.js";

const { dataset } = part("stage");

export const [contestId, classId] = [dataset.contest ?? "", dataset.class ?? ""];
/** @type {import("./course.js").Checkpoint[]} */
export const course = JSON.parse(dataset.course ?? "");
export const linkedTeam = new URLSearchParams(location.search).get("team");
/** @type {L.Map} */
export const map = createMap(part("map"));

fitTo(map, course.map(placeOf));
