// Talking to the server: its clock, the login and the API.
import { lastSignOut } from "./owners.js";
import { forgetGuest, guestOf, recall, remember } from "./store.js";
import { hasGaps, learnServerTime, phoneNow } from "./time.js";

const REPLY_WITHIN_MS = 15_000;
const UPLOAD_WITHIN_MS = 5 * 60_000;
// On top of that, a file gets the time that it takes at this speed.
const SLOWEST_BYTES_A_MS = 10;
const SESSION_SECONDS = 5 * 60;
const STATES = { 400: "unreadable", 401: "signedOut", 403: "notYours", 404: "gone", 413: "unreadable" };

/** `state` is `offline`, `busy` or one of STATES. `wait` is how many seconds the server asked us to stay away. */
export class Failure extends Error {
  constructor(state, wait = 0, said = undefined) {
    super(state);
    Object.assign(this, { state, wait, said });
  }
}

export const publicUrl = () => recall("publicUrl") ?? location.origin;

async function exchange(path, options = {}) {
  if (!navigator.onLine) throw new Failure("offline");
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), options.body instanceof Blob ? UPLOAD_WITHIN_MS + options.body.size / SLOWEST_BYTES_A_MS : REPLY_WITHIN_MS);
  let reply, data;
  try {
    reply = await fetch(path, { ...options, cache: "no-store", signal: patience.signal });
    // A Wi-Fi login page or a proxy's error is not JSON, and says nothing about our scans.
    data = reply.status === 204 && options.method === "DELETE" ? null : await reply.json();
  } catch {
    throw new Failure("offline");
  } finally {
    clearTimeout(timer);
  }
  if (reply.ok) return data;
  throw new Failure(STATES[reply.status] ?? "busy", Number(reply.headers.get("Retry-After")) || 0, data?.message);
}

// The JWT is never stored: the login cookie gets a new one whenever there is signal to use it.
let session;

async function renewSession() {
  const [asked, signOut] = [phoneNow(), lastSignOut()];
  const reply = await exchange("/race/session");
  learnServerTime(reply.now, asked);
  remember("publicUrl", reply.publicUrl);
  session = { jwt: reply.jwt, at: asked, account: reply.account, signOut };
}

export const signedInAccount = () => session?.account ?? null;

/** Calls the API as the holder of `userTeamId`, or with null as whoever is signed in. `body` makes a POST's JSON or file, once the clock is known. */
export async function api(userTeamId, path, body, method = "POST") {
  const guest = userTeamId && guestOf(userTeamId);
  if (!guest) return call(null, path, body, method);
  return call(guest, path, body, method).catch(async (failure) => {
    if (failure.state !== "signedOut" || !session?.jwt) throw failure;
    // A lobby's token runs out, but an account may have taken the team over.
    await call(null, `/userteams/${userTeamId}`).catch(() => Promise.reject(failure));
    forgetGuest(userTeamId);
    return call(null, path, body, method);
  });
}

async function call(guest, path, body, method) {
  const renew = !session || session.signOut !== lastSignOut() || phoneNow() - session.at > SESSION_SECONDS || hasGaps() || !(guest || session.jwt);
  if (renew) await renewSession();
  if (!guest && !session.jwt) throw new Failure("signedOut");
  const headers = guest ? { "X-Participant-Token": guest.token } : { Authorization: `Bearer ${session.jwt}` };
  const content = body?.();
  const [sent, type] = content instanceof Blob ? [content, "application/octet-stream"] : [JSON.stringify(content), "application/json"];
  const post = body && { method, body: sent, headers: { ...headers, "Content-Type": type } };
  try {
    return await exchange(`/api/v1${path}`, post ?? { headers });
  } catch (failure) {
    if (guest || !["signedOut", "notYours"].includes(failure.state)) throw failure;
    // The JWT has expired, or another tab has signed in as someone else.
    session = null;
    if (renew) throw failure;
    return call(guest, path, body, method);
  }
}
