// GPS punching on the race screen: which of the phone's passes become scans. It needs no signal.
import { seconds } from "../format.js";
import { KIND } from "../rogaine.js";
import { isWaiting, record, scansOf, timeOf } from "./queue.js";
import { scans as scanTable } from "./store.js";
import { offsetAt, phoneNow } from "./time.js";

/**
 * @typedef {import("./passes.js").Checkpoint} Checkpoint
 * @typedef {{id: string, gps?: Checkpoint, confirmed?: boolean, outcome?: string}} Scan
 * @typedef {object} Team
 * @property {string} id
 * @property {{radius: number, checkPoints: Checkpoint[]} | null} [gps]
 * @property {string} openFrom
 * @property {string} openTo
 * @property {string | null} plannedStart
 * @property {string | null} startDT
 * @property {string | null} finishDT
 * @property {{everyMember?: unknown}} [rules]
 * @property {{checkPointId: string, checkPointType: number, dt: string}[]} markings
 */

// As SAME_MOMENT_SECONDS in nutikas_live/rogaine/rules/admission.py.
const SAME_MOMENT_SECONDS = 120;

/** @type {(team: Team, scans: Scan[]) => boolean} */
export const hasFinished = (team, scans) => Boolean(team.finishDT) || scans.some((scan) => scan.confirmed && scan.outcome !== "rejected");

/** @type {(team: Team, scans: Scan[]) => boolean} */
export const hasStarted = (team, scans) => Boolean(team.startDT) || scans.some(isWaiting);

/** @type {(scan: Scan) => boolean} */
const isOpenQuestion = (scan) => scan.gps?.checkPointType === KIND.finish && isWaiting(scan) && !scan.confirmed;

/**
 * @param {Checkpoint} checkpoint
 * @param {number} time By the server's clock.
 * @param {Team} team
 * @param {Scan[]} scans
 */
function isWanted({ id, checkPointType }, time, team, scans) {
  if (hasFinished(team, scans) || time < seconds(team.openFrom) || time >= seconds(team.openTo)) return false;
  if (checkPointType === KIND.start) return !hasStarted(team, scans) && !(time < seconds(team.plannedStart) - SAME_MOMENT_SECONDS);
  // With no start to pass there is a mass start, which a phone with no signal does not hear of.
  const needsStart = team.gps?.checkPoints.some((each) => each.checkPointType === KIND.start);
  if (team.startDT ? time < seconds(team.startDT) : needsStart && !hasStarted(team, scans)) return false;
  if (checkPointType === KIND.finish) {
    const kinds = [...team.markings.map((each) => each.checkPointType), ...scans.filter(isWaiting).map((scan) => scan.gps?.checkPointType ?? KIND.regular)];
    return kinds.some((kind) => kind === KIND.regular || kind === KIND.noScore) && !scans.some(isOpenQuestion);
  }
  const own = scans.filter((scan) => scan.gps?.id === id).map(timeOf);
  const anyones = team.rules?.everyMember ? [] : team.markings.filter((each) => each.checkPointId === id).map((each) => seconds(each.dt));
  return [...own, ...anyones].every((other) => Math.abs(time - other) > SAME_MOMENT_SECONDS);
}

/**
 * Stores a pass as a scan, if it is one. A finish then waits for a yes, and a new checkpoint after it answers no.
 * @param {import("./passes.js").Pass} pass
 * @param {Team} team
 */
export async function punch({ checkpoint, time: closest, lat, lon }, team) {
  /** @type {Scan[]} */
  const scans = await scansOf(team.id);
  const ahead = offsetAt(closest);
  // A team that waits at the start for the opening came closest to it a moment before.
  const opening = seconds(team.openFrom) - ahead;
  const time = closest < opening && opening <= phoneNow() ? opening + 0.001 : closest;
  if (!isWanted(checkpoint, time + ahead, team, scans)) return undefined;
  const isNews = !scans.some((scan) => scan.gps?.id === checkpoint.id) && !team.markings.some((each) => each.checkPointId === checkpoint.id);
  const scan = await record(`GPS ${checkpoint.cpCode}`, { userTeamId: team.id, gps: checkpoint, phoneTime: time, lat: lat.toFixed(6), lon: lon.toFixed(6) });
  for (const passed of isNews ? scans.filter(isOpenQuestion) : []) await scanTable.remove(passed.id);
  return scan;
}
