// Whose a phone's teams and scans are. Signing out puts them away, and only their owner gets them out again.
import { signOutCookie } from "../sign-outs.js";
import { guestOf, recall, remember } from "./store.js";

/** @typedef {import("./second-copy.js").StoredTeam} StoredTeam */

/** Teams and scans are stored with this. It is remembered, so that clearing cookies brings nothing out. */
export function lastSignOut() {
  const cookie = signOutCookie();
  if (cookie && cookie !== recall("signOut")) remember("signOut", cookie);
  return cookie ?? recall("signOut");
}

/** @type {(row: {signOut?: string | null}) => boolean} */
const isFromBefore = (row) => (row.signOut ?? null) !== lastSignOut();

/**
 * Until it is fetched again, which only its owner can do. A lobby's guest has a token that signing out does not end.
 * @param {StoredTeam} team
 */
export const isPutAway = (team) => isFromBefore(team) && !guestOf(team.id);

/**
 * What whoever holds the phone may see of a team that it has stored, and of its scans.
 * @template {import("./second-copy.js").StoredScan} Scan
 * @param {string} id
 * @param {StoredTeam | undefined} team
 * @param {Scan[]} scans
 */
export function inSight(id, team, scans) {
  const isTheirs = team ? !isPutAway(team) : Boolean(guestOf(id));
  return isTheirs ? { team, scans } : { team: undefined, scans: scans.filter((scan) => !isFromBefore(scan)) };
}

/** @type {(team: StoredTeam) => string} */
const ownName = ({ members }) => (members.find(({ isYou }) => isYou)?.name ?? "").normalize("NFKC").toLowerCase();

/**
 * For a team that the server has lost, and so cannot say whose it is. A guest is known by their team and their name.
 * @param {StoredTeam} lost
 * @param {StoredTeam} team
 */
export function hasSameOwner(lost, team) {
  if (lost.account && team.account) return lost.account === team.account;
  // She may have typed "Mari" the first time, and now have picked Mari Kask from the slip.
  if (lost.personId && lost.personId === team.personId) return true;
  const [former, present] = [ownName(lost), ownName(team)];
  // An account has a last name too.
  const isNamesake = former === present || (lost.account ? former.startsWith(`${present} `) : Boolean(team.account) && present.startsWith(`${former} `));
  return Boolean(former) && isNamesake && (lost.teamId === team.teamId || lost.teamName === team.teamName);
}
