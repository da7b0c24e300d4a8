// A live channel that looks after itself: it resumes with `since`, backs off, notices silence, and polls meanwhile.
import { byId, setText } from "./dom.js";
import { _ } from "./i18n.js";

// The server pings every 25 s.
const SILENCE_MS = 60_000;
const HANDSHAKE_MS = 15_000;
const POLL_MS = 5_000;
const FIRST_RETRY_MS = 1_000;
const LAST_RETRY_MS = 15_000;

const STATES = {
  connecting: _("Connecting…"),
  live: _("Live"),
  polling: _("Updating every few seconds"),
  offline: _("No connection, retrying"),
  signedOut: _("Signed out: sign in again"),
  gone: _("No longer available"),
};
// What is gone may be shown again, brought back or restored, so only a lost login ends the trying.
const REFUSALS = { 401: "signedOut", 403: "signedOut", 404: "gone" };

function label(badge) {
  const { state, resting } = badge.dataset;
  if (state in STATES) setText(badge, (state === "live" && resting) || STATES[state]);
}

/** What a working connection says in place of "Live" while nothing is under way. Null brings "Live" back. */
export function showResting(text) {
  const badge = byId("connection");
  if (text) badge.dataset.resting = text;
  else delete badge.dataset.resting;
  label(badge);
}

/**
 * `onFrame` gets each frame but pings, from `since` on if the page has that state already.
 * While there is no socket, `onPoll` gets each changed reply from `pollUrl`.
 * The element #connection shows the state, and `onState` hears of it too. Returns a function that disconnects.
 */
export function connect({ path, since, onFrame, pollUrl, onPoll, onState = () => {} }) {
  let socket, etag, state, retryTimer, silenceTimer, pollTimer;
  let seq = since;
  let failures = 0;
  let stopped = false;

  function show(next) {
    if (next === state) return;
    state = next;
    const badge = byId("connection");
    if (badge) {
      badge.dataset.state = state;
      label(badge);
    }
    onState(state);
  }

  function drop() {
    clearTimeout(retryTimer);
    clearTimeout(silenceTimer);
    if (!socket) return;
    socket.onmessage = socket.onclose = null;
    socket.close();
    socket = null;
  }

  function stop(finalState) {
    stopped = true;
    drop();
    clearTimeout(pollTimer);
    if (finalState) show(finalState);
  }

  function expectWithin(ms) {
    clearTimeout(silenceTimer);
    silenceTimer = setTimeout(lost, ms);
  }

  function open() {
    drop();
    const url = new URL(path, location.href);
    url.protocol = url.protocol.replace("http", "ws");
    if (seq != null) url.searchParams.set("since", seq);
    try {
      socket = new WebSocket(url);
    } catch {
      return lost();
    }
    expectWithin(HANDSHAKE_MS);
    socket.onclose = ({ code }) => {
      if (code === 4401) return stop("signedOut");
      if (code === 4404) show("gone");
      lost();
    };
    socket.onmessage = ({ data }) => {
      const frame = JSON.parse(data);
      failures = 0;
      etag = null;
      seq = frame.seq ?? seq;
      expectWithin(SILENCE_MS);
      if (frame.type !== "ping") onFrame(frame);
      show("live");
    };
  }

  function lost() {
    drop();
    if (state === "live") show("connecting");
    // The jitter spreads a whole crowd's return after a restart.
    const wait = Math.min(LAST_RETRY_MS, FIRST_RETRY_MS * 1.6 ** failures++);
    retryTimer = setTimeout(open, wait * (0.3 + Math.random() * 0.7));
    pollTimer ??= setTimeout(poll, FIRST_RETRY_MS * (1 + Math.random()));
  }

  async function poll() {
    const idle = () => !stopped && state !== "live";
    if (idle()) {
      const wasGone = state === "gone";
      const outcome = pollUrl ? await fetchChanges(idle).catch(() => "offline") : "offline";
      if (idle() && outcome === "signedOut") stop(outcome);
      // Without an address to poll, a refused handshake does not tell whether the subject is still gone.
      if (idle() && (pollUrl || state !== "gone")) show(outcome);
      if (idle() && wasGone && outcome === "polling") open();
    }
    pollTimer = idle() ? setTimeout(poll, POLL_MS) : null;
  }

  async function fetchChanges(stillWanted) {
    const reply = await fetch(typeof pollUrl === "function" ? pollUrl() : pollUrl, {
      // The second header asks a page's route for errors as JSON instead of a redirect.
      headers: { ...(etag && { "If-None-Match": etag }), "X-CSRF-Token": "none" },
      cache: "no-store",
      signal: AbortSignal.timeout(HANDSHAKE_MS),
    });
    if (reply.status === 304) return "polling";
    // A proxy's own 404, while the server restarts behind it, is not JSON and means nothing.
    const data = await reply.json();
    if (!reply.ok) return REFUSALS[reply.status] ?? "offline";
    if (stillWanted()) {
      etag = reply.headers.get("ETag");
      onPoll(data);
    }
    return "polling";
  }

  const hurry = () => !stopped && !socket && !document.hidden && open();
  addEventListener("online", hurry);
  document.addEventListener("visibilitychange", hurry);
  show("connecting");
  open();
  return () => stop();
}
