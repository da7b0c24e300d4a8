// The phone as a second copy of the race: which scans a restored server lacks, and which team a lost team's scans go to.
import { hasSameOwner, isPutAway } from "./owners.js";
import { guestOf } from "./store.js";

/**
 * @typedef {object} StoredScan
 * @property {string} id
 * @property {string | null} userTeamId
 * @property {string} [outcome]
 * @property {string | null} [reason]
 * @property {string | null} [signOut]
 */

/**
 * `firstSeen` and `lastSeen` are when the server first and last told of the team. `lost` is set once it no longer does.
 * @typedef {object} StoredTeam
 * @property {string} id
 * @property {string} contestId
 * @property {string} contestName
 * @property {string} teamId
 * @property {string} teamName
 * @property {number} number
 * @property {{name: string | null, isYou: boolean}[]} members
 * @property {string | null} [personId]
 * @property {string | null} [account]
 * @property {string | null} [signOut]
 * @property {Record<string, string>} [scanOutcomes]
 * @property {number} [firstSeen]
 * @property {number} [lastSeen]
 * @property {boolean} [lost]
 */

// The server may answer these without storing them, so lacking one is no sign of a restore.
const NOT_ALWAYS_STORED = ["unknownText", "tooManyScans"];
/** @type {Set<string>} */
const askedAbout = new Set();

/**
 * An organiser deleted or rejected it on purpose, so it is never sent again.
 * @param {StoredScan} scan
 */
export const isStruckOut = (scan) => scan.reason === "organiser";

/**
 * The answered scans that the server lacks, or has changed its mind about. Sending one again puts either right.
 * @template {StoredScan} Scan
 * @param {StoredTeam} team
 * @param {Scan[]} scans
 */
export function outOfStep({ scanOutcomes }, scans) {
  return scans.filter((scan) => {
    if (!scanOutcomes || !scan.outcome || scanOutcomes[scan.id] === scan.outcome) return false;
    if (scan.id in scanOutcomes) return true;
    if (!NOT_ALWAYS_STORED.includes(scan.reason ?? "")) return !isStruckOut(scan);
    return !askedAbout.has(scan.id) && askedAbout.add(scan.id);
  });
}

/**
 * Whether `team` may be told of another's scans at all.
 * @param {StoredTeam} team
 * @param {StoredTeam} other
 */
export const mayKnowOf = (team, other) => !isPutAway(other) || (Boolean(other.lost) && hasSameOwner(other, team));

/**
 * The lost teams whose scans are surely this team's. Where that is in doubt, the race screen asks.
 * @param {StoredTeam} team
 * @param {StoredTeam[]} stored The phone's teams that have scans.
 */
export function formerSelves(team, stored) {
  const lost = stored.filter((other) => other.lost && other.id !== team.id && other.contestId === team.contestId && mayKnowOf(team, other));
  // Ids sort by age.
  const joinedAfter = lost.filter((other) => other.id < team.id && (other.lastSeen ?? 0) < (team.firstSeen ?? 0));
  const same = lost.filter((other) => other.teamId === team.teamId || (joinedAfter.includes(other) && other.teamName === team.teamName));
  // A lobby's phones are often passed from one child to the next.
  return same.length || lost.length > 1 ? same : joinedAfter.filter((other) => !guestOf(other.id));
}
