// The race screen's time, which does not follow a change of the phone's clock.
//
// A page's stopwatch, `performance.now`, ignores such a change, but it stands still while the phone sleeps and starts
// again with each page. So a clock that is set back shows at once, and one that is set forward looks like a sleep. Each
// stretch that the stopwatch missed is noted as a gap, and the server's next answer shows which gap held a change.
import { recall, remember } from "./store.js";

/**
 * `end` is in the phone's time. The `length` of a gap in which the clock went back is negative.
 * @typedef {{end: number, length: number}} Gap
 * An offset that held `until` a change. The change may have come as early as `sureUntil`.
 * @typedef {{offset: number, sureUntil: number, until: number}} Era
 */

// Less than this is drift, or the network's own correction.
const CHANGE_SECONDS = 30;
// The offset can be wrong by half the round trip, so a slow one does not replace a good one.
const PROMPT_SECONDS = 4;
const NOTE_EVERY_SECONDS = 1;
const ERAS_KEPT = 20;

/** @type {() => Gap[]} */
const gaps = () => recall("clockGaps") ?? [];
/** @type {(time: number) => Era | undefined} */
const eraOf = (time) => (recall("clockEras") ?? []).find((/** @type {Era} */ { until }) => time < until);

/** The phone's time less the stopwatch's, at this page's last look. */
let lead = -Infinity;

/** The phone's time: its clock in seconds, plus all that the clock has been seen to go back. Tabs share it. */
export function phoneNow() {
  const { setBack = 0, seen = null } = recall("clock") ?? {};
  const [read, stopwatch] = [Date.now() / 1000 + setBack, performance.now() / 1000];
  // No time that any tab has given out is as late as this.
  const latest = Math.max(seen + NOTE_EVERY_SECONDS, lead + stopwatch);
  const length = seen === null ? 0 : Math.floor(read - latest);
  const isGap = Math.abs(length) > CHANGE_SECONDS;
  const back = isGap ? Math.max(0, -length) : 0;
  const now = read + back;
  if (isGap) remember("clockGaps", [...gaps(), { end: now, length }]);
  if (isGap || Math.abs(now - seen) >= NOTE_EVERY_SECONDS) remember("clock", { setBack: setBack + back, seen: now });
  lead = now - stopwatch;
  return now;
}

/**
 * Seconds to add to the phone's time, or null before the server has ever been reached.
 * @type {() => number | null}
 */
export const offset = () => recall("clockOffset");

/**
 * Seconds to add to a time of the phone's. The offset that was `noted` with it holds, unless that missed a change.
 * @param {number} time
 * @param {number | null} [noted]
 */
export function offsetAt(time, noted = null) {
  const known = eraOf(time)?.offset ?? offset() ?? 0;
  return noted === null || Math.abs(known - noted) > CHANGE_SECONDS ? known : noted;
}

/** Whether the clock was changed, and nothing tells if that was before this time or after it. */
export const isUnsure = (/** @type {number} */ time) => time >= (eraOf(time)?.sureUntil ?? Infinity);

export const serverNow = () => phoneNow() + (offset() ?? 0);

/** Whether the server should be asked for its time before anything dated is sent. */
export const hasGaps = () => gaps().length > 0;

/**
 * The gaps in which the offset can have moved by `error`: those long enough to hide a step forward, or else those
 * that were seen to go back, or else any.
 * @param {number} error
 */
function suspects(error) {
  const found = gaps().filter(({ length }) => (error < 0 ? length + error > -CHANGE_SECONDS : length < 0));
  return found.length ? found : gaps();
}

/**
 * @param {number} serverTime
 * @param {number} asked The phone's time when it asked for that.
 */
export function learnServerTime(serverTime, asked) {
  const [answered, known] = [phoneNow(), offset()];
  const [trip, measured] = [answered - asked, serverTime - (asked + answered) / 2];
  // The phone slept or its clock changed on the way.
  if (known !== null && trip > CHANGE_SECONDS) return;
  const isChange = known !== null && Math.abs(measured - known) > CHANGE_SECONDS;
  if (isChange) {
    const ends = suspects(measured - known).map(({ end }) => end);
    const era = { offset: known, sureUntil: ends[0] ?? answered, until: ends.at(-1) ?? answered };
    remember("clockEras", [...(recall("clockEras") ?? []), era].slice(-ERAS_KEPT));
  }
  if (isChange || known === null || trip < PROMPT_SECONDS) remember("clockOffset", measured);
  remember("clockGaps", []);
}
