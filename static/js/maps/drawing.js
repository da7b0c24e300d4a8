// A console page's map: the checkpoints, and a team's tracks if it is about one.
import { part } from "../elements.js";
import { createMap, fitTo } from "../map.js";
import { drawCourse, drawLine, lineOf, placeOf } from "./course.js";

/** @type {{checkPoints: import("./course.js").Checkpoint[], lines?: import("./course.js").Point[][], visited?: string[], alerts?: string[]}} */
const { checkPoints, lines = [], visited, alerts = [] } = JSON.parse(part("drawing").dataset.drawing ?? "");
const map = createMap(part("map"));
fitTo(map, lines.length ? lines.flatMap(lineOf) : checkPoints.map(placeOf));
if (lines.length) drawLine(map, lines.map(lineOf), "map-track");
drawCourse(map, checkPoints, ({ id }) => ({ tone: alerts.includes(id) ? "alert" : visited && !visited.includes(id) ? "faint" : "" }));
