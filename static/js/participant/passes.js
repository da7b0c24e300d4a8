// When the phone has been at a checkpoint. It measures as nutikas_live/maps/rules/passes.py does.
import { KIND } from "../rogaine.js";
import { isGap, isPossible, offset, StrayFilter } from "./strays.js";

/**
 * @typedef {import("./strays.js").Fix} Fix
 * @typedef {{id: string, cpCode: string, checkPointType: number, lat: number, lon: number}} Checkpoint
 * @typedef {{radius: number, checkPoints: Checkpoint[]}} Course
 * @typedef {Fix & {checkpoint: Checkpoint, metres: number}} Pass
 */

const LONGEST_STEP_METRES = 1000;
const LEAVING_SECONDS = 30;
// A runner waits for the beep, so a pass is told as soon as it is this close, or has come no closer for this long.
const THERE_METRES = 5;
const SETTLE_SECONDS = 4;
// Someone who stands on the edge of the circle is not in and out of it all the time.
const SLACK_METRES = 10;

/**
 * The point of the step from one fix to the next that is closest to the checkpoint.
 * @param {Checkpoint} checkpoint
 * @param {Fix} from
 * @param {Fix} to
 * @returns {Pass}
 */
function closest(checkpoint, from, to) {
  const [[x, y], [endX, endY]] = [offset(checkpoint, from), offset(checkpoint, to)];
  const [across, up] = [endX - x, endY - y];
  const share = across || up ? Math.min(1, Math.max(0, -(x * across + y * up) / (across ** 2 + up ** 2))) : 1;
  const along = (/** @type {keyof Fix} */ key) => from[key] + share * (to[key] - from[key]);
  return { checkpoint, time: along("time"), lat: along("lat"), lon: along("lon"), metres: Math.hypot(x + share * across, y + share * up) };
}

export class Passes {
  /** @type {Fix | undefined} */
  #last;
  /** @type {Map<string, {best: Pass, told: boolean}>} */
  #stays = new Map();
  #strays = new StrayFilter();
  /** @type {Course} */
  #course = { radius: 0, checkPoints: [] };
  /** @type {WeakSet<Fix>} */
  #followed = new WeakSet();

  /** Whether the phone is at a start, whose pass is told only on leaving. */
  get isAtStart() {
    return [...this.#stays.values()].some(({ best }) => best.checkpoint.checkPointType === KIND.start);
  }

  /**
   * Returns the passes that this fix settles. Each is told once.
   * @param {Fix} fix
   * @param {Course} course
   */
  step(fix, course) {
    this.#course = course;
    return [...this.#strays.add(fix), ...this.#trusted(fix.time)].flatMap((each) => this.#follow(each));
  }

  /**
   * A runner who opens the page at a checkpoint cannot wait out the whole trial of the first fixes.
   * @param {number} now
   */
  #trusted(now) {
    const { onTrial, doubted } = this.#strays;
    if (now === Infinity) return this.#strays.rest();
    return onTrial.length && !doubted.length && now - onTrial[0].time >= SETTLE_SECONDS ? onTrial : [];
  }

  /** @param {Fix} fix One that is believed. */
  #follow(fix) {
    if (this.#followed.has(fix)) return [];
    this.#followed.add(fix);
    const [last, { radius, checkPoints }] = [this.#last, this.#course];
    const from = last && !isGap(last, fix) && isPossible(last, fix) && Math.hypot(...offset(last, fix)) <= LONGEST_STEP_METRES ? last : fix;
    this.#last = fix;
    const settled = [];
    for (const checkpoint of checkPoints) {
      const [pass, isStart] = [closest(checkpoint, from, fix), checkpoint.checkPointType === KIND.start];
      const stay = this.#stays.get(checkpoint.id) ?? (pass.metres <= radius ? { best: pass, told: false } : undefined);
      if (!stay) continue;
      const waited = isStart && pass.metres <= radius && pass.time - stay.best.time > LEAVING_SECONDS;
      if (pass.metres < stay.best.metres || waited) stay.best = pass;
      const away = Math.hypot(...offset(checkpoint, fix));
      const hasLeft = away > radius + SLACK_METRES;
      if (hasLeft) this.#stays.delete(checkpoint.id);
      else this.#stays.set(checkpoint.id, stay);
      if (hasLeft || (!isStart && (stay.best.metres <= THERE_METRES || away > stay.best.metres + THERE_METRES))) settled.push(stay);
    }
    return tell(settled);
  }

  /**
   * The passes that have come no closer for a while. `Infinity` takes all, as when the page is hidden.
   * @param {number} now
   */
  settle(now) {
    const late = this.#trusted(now).flatMap((each) => this.#follow(each));
    return [...late, ...tell([...this.#stays.values()].filter(({ best }) => best.checkpoint.checkPointType !== KIND.start && now - best.time >= SETTLE_SECONDS))];
  }
}

/** @param {{best: Pass, told: boolean}[]} stays */
function tell(stays) {
  const news = stays.filter((stay) => !stay.told);
  for (const stay of news) stay.told = true;
  return news.map(({ best }) => best).sort((one, other) => one.time - other.time);
}
