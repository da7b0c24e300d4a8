// Keeps a contest's standings current, and hands a page the news at a pace that it can draw.
import { _ } from "../i18n.js";
import { connect, showResting } from "../live.js";
import { Standings, WISHES } from "../standings.js";
import { pageSnapshot } from "./start.js";

// However fast the scans come, a page is redrawn no more often than this.
const REDRAW_MS = 400;
const KEPT_MARKINGS = 20;

/**
 * `draw` gets `{replaced, markings, restart, gains}`: whether the structure may have changed, the latest markings,
 * whether those replace the earlier ones, and the points just scanned by each team that scanned.
 */
export function watchContest(contestId, draw) {
  const standings = new Standings();
  const nothing = () => ({ replaced: false, restart: false, markings: [], gains: new Map() });
  let news = nothing();
  let timer = null;
  let lastDrawn = -Infinity;

  function deliver() {
    const latest = news;
    [news, timer, lastDrawn] = [nothing(), null, performance.now()];
    showResting(standings.contest.isOpenForParticipation ? null : standings.closed ? _("Race over") : _("Not open yet"));
    draw(latest);
  }
  const deliverSoon = () => (timer ??= setTimeout(deliver, Math.max(0, lastDrawn + REDRAW_MS - performance.now())));

  function onFrame(frame) {
    if (!["snapshot", "update", "patch"].includes(frame.type)) return;
    standings.apply(frame);
    if (frame.type !== "snapshot") for (const { teamId, score } of frame.data.markings) news.gains.set(teamId, (news.gains.get(teamId) ?? 0) + score);
    if (frame.type === "update") news.markings = news.markings.concat(frame.data.markings).slice(-KEPT_MARKINGS);
    else Object.assign(news, { replaced: true, restart: true, markings: standings.markings });
    deliverSoon();
  }

  const start = pageSnapshot();
  if (start) onFrame(start);
  connect({
    path: `/ws/contests/${contestId}${WISHES}`,
    since: start?.seq,
    onFrame,
    pollUrl: `/api/v1/contests/${contestId}/results`,
    onPoll(results) {
      standings.replace(results);
      news.replaced = true;
      deliverSoon();
    },
  });
  return standings;
}

/** Rejects with the status as the error's `cause`. The header asks for errors as JSON instead of a page. */
export async function fetchJson(path) {
  const reply = await fetch(path, { headers: { "X-CSRF-Token": "none" }, signal: AbortSignal.timeout(30_000) });
  if (!reply.ok) throw new Error(reply.statusText, { cause: reply.status });
  return reply.json();
}
