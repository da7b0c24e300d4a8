// The pool that a page belongs to, and its live channel.
import { byId } from "../dom.js";
import { connect } from "../live.js";
import { showStandings } from "./standings.js";

export const pool = byId("pool").dataset;
export const home = `/pools/${pool.id}`;

const RETRY_MS = 5_000;

/** Calls one of the pool's page routes. A refusal is thrown with its `status`; a lost connection has none. */
export async function call(path, body) {
  const reply = await fetch(home + path, {
    method: body ? "POST" : "GET",
    headers: { "X-CSRF-Token": pool.token },
    body,
    keepalive: Boolean(body),
    signal: AbortSignal.timeout(15_000),
  });
  const data = await reply.json();
  if (!reply.ok) throw Object.assign(new Error(data.message), { status: reply.status });
  return data;
}

export const isFinal = (error) => error.status < 500;

/**
 * Keeps the standings live, and hands each frame's data to `onData`. No frame holds a pick, so after a result
 * `member`'s breakdown is fetched for `onBreakdown`.
 */
export function follow({ member, onData = () => {}, onBreakdown }) {
  let latest = 0;

  async function fetchBreakdown(turn) {
    if (turn !== latest) return;
    try {
      const explained = await call(`/breakdown.json?member=${member}`);
      if (turn === latest) onBreakdown(explained.breakdown);
    } catch (error) {
      if (!isFinal(error)) setTimeout(fetchBreakdown, RETRY_MS, turn);
    }
  }

  function apply(data) {
    if (data.tournamentInstance) byId("archived").hidden = data.tournamentInstance.status !== "ARCHIVED";
    if (data.leaderboard) showStandings(data.leaderboard.rows, pool.user, home);
    onData(data);
    // A snapshot with no results may follow one that had some, after a restore.
    if (data.results.length || (data.matches && latest)) fetchBreakdown(++latest);
  }

  connect({
    path: `/ws/pools/${pool.id}`,
    onFrame: ({ type, data }) => ["snapshot", "update"].includes(type) && apply(data),
    pollUrl: `${home}/snapshot.json`,
    onPoll: apply,
  });
}
