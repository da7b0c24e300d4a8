// The queue of scans. One is stored before anything else happens, and waits until the server has judged it.
// Nothing that goes wrong removes a waiting scan: only its owner can.
import { KIND } from "../rogaine.js";
import { inSight, isPutAway, lastSignOut } from "./owners.js";
import { api, Failure, signedInAccount } from "./server.js";
import { formerSelves, isStruckOut, mayKnowOf, outOfStep } from "./second-copy.js";
import { forgetGuest, guestOf, recall, remember, scans, teams } from "./store.js";
import { isFinish } from "./texts.js";
import { isUnsure, offset, offsetAt, phoneNow, serverNow } from "./time.js";

const BATCH = 100;
const MAX_TEXT = 2048;
const KEEP_SECONDS = 30 * 86400;

export const isWaiting = (scan) => !scan.outcome;
const offsetOf = (scan) => (isWaiting(scan) ? offsetAt(scan.phoneTime, scan.offset) : scan.offset);
/** By the server's clock, as far as that is known. */
export const timeOf = (scan) => scan.phoneTime + offsetOf(scan);
export const iso = (seconds) => new Date(seconds * 1000).toISOString();
export const inOrder = async () => (await scans.all()).sort((one, other) => timeOf(one) - timeOf(other) || one.phoneTime - other.phoneTime);
export const scansOf = async (userTeamId) => (await inOrder()).filter((scan) => scan.userTeamId === userTeamId);

/** A stray finish ends the race, so a finish stays on the phone until someone says yes to it. */
export const needsConfirming = (team, scan) => isWaiting(scan) && !scan.confirmed && (scan.gps ? scan.gps.checkPointType === KIND.finish : isFinish(team, scan.text));

/** `crypto.randomUUID` is missing on plain HTTP. */
function newId() {
  const bytes = crypto.getRandomValues(new Uint8Array(16));
  bytes[6] = (bytes[6] & 0x0f) | 0x40;
  bytes[8] = (bytes[8] & 0x3f) | 0x80;
  const hex = [...bytes].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  return hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** `fields` may give `userTeamId`, `contestId`, `lat`, `lon`, a `gps` checkpoint, and a `phoneTime` earlier than now. */
export async function record(text, fields) {
  // The round trip mends half of a surrogate pair, for which the server would refuse the whole batch.
  const whole = new TextDecoder().decode(new TextEncoder().encode(text.slice(0, MAX_TEXT)));
  const scan = { id: newId(), userTeamId: null, text: whole, phoneTime: phoneNow(), offset: offset(), signOut: lastSignOut(), ...fields };
  await scans.put(scan);
  return scan;
}

async function fetchTeam(id, known) {
  const signOut = lastSignOut();
  // The team's people are left out: a phone can be passed on, and an erasure cannot reach what it has stored.
  const team = { ...(await api(id, `/userteams/${id}`)), people: undefined, id, signOut, account: signedInAccount(), firstSeen: known ? known.firstSeen : phoneNow() * 1000, lastSeen: phoneNow() * 1000 };
  await teams.put(team);
  return team;
}

export const asSent = (scan) => ({ id: scan.id, ...(scan.gps ? { gpsCheckPointId: scan.gps.id } : { checkPointId: scan.text }), dt: iso(timeOf(scan)), lat: scan.lat, lon: scan.lon, receipt: scan.receipt });

/** If a scan may have been dated by a changed clock, so is the batch. The organiser then sees the error. */
function sendingTime(batch) {
  const unsure = batch.find((scan) => isUnsure(scan.phoneTime));
  return unsure ? phoneNow() + offsetOf(unsure) : serverNow();
}

async function sendBatch(id, batch) {
  const reply = await api(id, "/markings/batch", () => ({
    userTeamId: id,
    sentAt: iso(sendingTime(batch)),
    scans: batch.map(asSent),
  }));
  // The server calls these rejected, but they are good scans that have to be sent from the right account.
  if (!reply.result) {
    // Unless the team is gone, which only this tells.
    await api(id, `/userteams/${id}`);
    throw new Failure("notYours");
  }
  await teams.change(id, reply.result);
  for (const [place, { outcome, reason, markingId, receipt }] of reply.scans.entries()) {
    const scan = batch[place];
    // With its offset fixed, it has the same time if it is ever sent again.
    await scans.change(scan.id, { outcome, reason, markingId, receipt: receipt ?? scan.receipt, offset: offsetOf(scan) });
  }
}

/** A batch that the server cannot read is halved, so that one bad scan does not keep the others back. */
async function send(id, list, size = BATCH) {
  for (let from = 0; from < list.length; from += size) {
    const batch = list.slice(from, from + size);
    try {
      await sendBatch(id, batch);
    } catch (failure) {
      if (failure.state !== "unreadable") throw failure;
      if (batch.length > 1) await send(id, batch, Math.ceil(batch.length / 2));
    }
  }
}

async function exchangeWith(id, onProgress) {
  const known = await teams.get(id);
  // Nothing is sent before the team has been fetched once, as that tells which texts are finishes.
  // A lobby takes the scans of a phone that it no longer lets fetch anything.
  let team = known && !known.refused && (!known.lost || guestOf(id)) && !isPutAway(known) ? known : await fetchTeam(id, known);
  const ready = (await scansOf(id)).filter((scan) => isWaiting(scan) && !needsConfirming(team, scan));
  await send(id, ready);
  if (ready.length) await onProgress();
  if (ready.length || team === known) team = await fetchTeam(id, team);
  const again = outOfStep(team, await scansOf(id));
  await send(id, again);
  if (again.length) await fetchTeam(id, team);
}

/** Sends a team's waiting scans and fetches how it stands. Resolves to `{state, wait}`; the state is `live` if all went well. */
export async function sync(id, onProgress = () => {}) {
  try {
    await exchangeWith(id, onProgress);
    return { state: "live", wait: 0 };
  } catch (failure) {
    if (!(failure instanceof Failure)) throw failure;
    if (["notYours", "gone"].includes(failure.state)) await teams.change(id, { refused: true });
    if (failure.state === (guestOf(id) ? "signedOut" : "gone")) await teams.change(id, { lost: true });
    return failure;
  }
}

/** For the teams that are not on the screen. */
export async function sendOthers(exceptId) {
  const ids = new Set((await scans.all()).filter(isWaiting).map((scan) => scan.userTeamId));
  for (const id of ids) if (id && id !== exceptId && !(await teams.get(id))?.refused) await sync(id);
}

const lookedInto = new Set();

/** Takes over the scans of a team that the server has lost and this one replaces. Resolves to whether it learnt anything. */
export async function inherit(id) {
  const [team, owners] = [await teams.get(id), new Set((await scans.all()).map((scan) => scan.userTeamId))];
  const others = async () => (await teams.all()).filter((other) => other.id !== id && other.contestId === team.contestId && owners.has(other.id));
  const looked = lookedInto.size;
  for (const other of await others()) {
    if (!lookedInto.has(other.id) && !["offline", "busy"].includes((await sync(other.id)).state)) lookedInto.add(other.id);
  }
  const former = formerSelves(team, await others());
  for (const other of former) {
    for (const scan of await scansOf(other.id)) await scans.change(scan.id, { userTeamId: id });
    await teams.remove(other.id);
    forgetGuest(other.id);
  }
  return former.length > 0 || lookedInto.size > looked;
}

/** Scans that this team could take: those with no team, or else those of one that cannot send them, with its `owner`. */
export async function straysFor(team) {
  const all = team.refused || team.lost ? [] : await inOrder();
  const of = (other) => all.filter((scan) => (scan.userTeamId ?? null) === other.id && (other.lost ? !isStruckOut(scan) : isWaiting(scan)));
  const others = (await teams.all()).filter((other) => other.refused && other.contestId === team.contestId);
  const stuck = others.find((other) => mayKnowOf(team, other) && of(other).length);
  const madeSince = others.filter((other) => !mayKnowOf(team, other)).flatMap((other) => inSight(other.id, other, of(other)).scans);
  const teamless = [...of({ id: null }), ...madeSince];
  return teamless.length || !stuck ? teamless : of(stuck).map((scan) => ({ ...scan, owner: stuck.teamName, ownerIsLost: stuck.lost }));
}

/** Forgets old races, and a team with no scans once its owner has signed out. A team with scans waiting is always kept. */
export async function forgetStale() {
  const all = await scans.all();
  for (const team of await teams.all()) {
    const own = all.filter((scan) => scan.userTeamId === team.id);
    const old = Date.parse(team.openTo) / 1000 + KEEP_SECONDS < serverNow();
    if (own.some(isWaiting) || !(old || (isPutAway(team) && !own.length))) continue;
    for (const scan of own) await scans.remove(scan.id);
    await teams.remove(team.id);
    forgetGuest(team.id);
    if (recall(`positions.${team.id}`)) remember(`positions.${team.id}`, null);
  }
}
