// Saves a team's scans as a file, which an organiser imports in the console.
// nutikas_live/rogaine/shapes/scan_file.py reads it.
import { inSight } from "./owners.js";
import { asSent, needsConfirming, scansOf } from "./queue.js";
import { isStruckOut } from "./second-copy.js";
import { teams } from "./store.js";

// Long enough for a browser to ask where the file should go.
const LINK_LASTS_MS = 60_000;

/** @param {string} userTeamId */
export async function saveScans(userTeamId) {
  /** @type {import("./second-copy.js").StoredScan[]} */
  const stored = await scansOf(userTeamId);
  const { team, scans: all } = inSight(userTeamId, await teams.get(userTeamId), stored);
  const scans = all.filter((scan) => !isStruckOut(scan) && !(team && needsConfirming(team, scan))).map(asSent);
  const { contestId, contestName, teamId, teamName, number } = team ?? {};
  // A phone that has never fetched its team cannot tell which text is a finish, so it has not asked about any.
  const text = JSON.stringify({ format: "nutikas-scans", contestId, contestName, teamId, userTeamId, teamName, number, finishesUnconfirmed: !team, scans }, null, 1);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
  link.download = number ? `scans-team-${number}.json` : "scans.json";
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), LINK_LASTS_MS);
}
