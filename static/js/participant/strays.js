// Which of the phone's fixes to believe. nutikas_live/maps/rules/strays.py has the same rule, and explains its numbers.

/**
 * Times are seconds of the phone's time.
 * @typedef {{time: number, lat: number, lon: number}} Fix
 */

// As in nutikas_live/core/geography.py.
const METRES_IN_A_DEGREE = 111_195;
const LONGEST_GAP_SECONDS = 60;
const SCATTER_METRES = 30;
const [RUNNING, FASTEST] = [5, 25];
const LONGEST_DOUBT_SECONDS = 120;
const TRIAL_SECONDS = 30;
const FEW = 3;
const FADING = 0.9;
const SHORTEST_TIMED_SECONDS = 5;

/**
 * Metres east and north.
 * @param {{lat: number, lon: number}} origin
 * @param {Fix} fix
 */
export function offset(origin, { lat, lon }) {
  return [(lon - origin.lon) * METRES_IN_A_DEGREE * Math.cos((origin.lat * Math.PI) / 180), (lat - origin.lat) * METRES_IN_A_DEGREE];
}

/** @type {(one: Fix, other: Fix) => number} */
const stepMetres = (one, other) => Math.hypot(...offset(one, other));

/** @type {(one: Fix, other: Fix, pace: number) => boolean} */
const reaches = (one, other, pace) => stepMetres(one, other) <= SCATTER_METRES + Math.min(FASTEST, Math.max(RUNNING, 2 * pace)) * Math.abs(other.time - one.time);

/** @type {(one: Fix, other: Fix) => boolean} */
export const isPossible = (one, other) => reaches(one, other, FASTEST);

/** @type {(one: Fix, other: Fix) => number} */
const paceOf = (one, other) => stepMetres(one, other) / Math.max(SHORTEST_TIMED_SECONDS, other.time - one.time);

/** @type {(one: Fix, other: Fix) => boolean} */
export const isGap = (one, other) => other.time - one.time > LONGEST_GAP_SECONDS;

export class StrayFilter {
  /** @type {Fix | undefined} */
  #last;
  #pace = 0;
  /**
   * The first fixes of all, or after a gap. Later ones can outvote them.
   * @type {Fix[]}
   */
  onTrial = [];
  /**
   * Those that are out of reach of the last believed one, until later ones come back or go on from them.
   * @type {Fix[]}
   */
  doubted = [];

  /**
   * Returns the fixes that are now believed.
   * @param {Fix} fix
   */
  add(fix) {
    const [last, { doubted }] = [this.#last, this];
    if (!last) return this.#believe([fix]);
    const before = doubted[doubted.length - 1];
    if (before && (stepMetres(last, fix) <= stepMetres(before, fix) || !isPossible(before, fix))) doubted.length = 0;
    const isInReach = reaches(last, fix, this.#pace);
    if (!doubted.length) {
      if (isInReach) return this.#believe([fix]);
      doubted.push(fix);
      return [];
    }
    const beganWithAJump = !isPossible(last, doubted[0]);
    if (isInReach && beganWithAJump && (doubted.length === 1 || isGap(before, fix))) return this.#believe([fix]);
    doubted.push(fix);
    const pace = Math.max(this.#pace, paceOf(before, fix));
    if (!beganWithAJump && reaches(last, doubted[0], pace)) return this.#believe(doubted);
    const hasComeInReach = isInReach || (!beganWithAJump && reaches(last, fix, pace));
    const isOver = (hasComeInReach && doubted.length > FEW) || fix.time - doubted[0].time >= LONGEST_DOUBT_SECONDS;
    if (this.onTrial.length && doubted.length - this.onTrial.length >= (isOver ? FEW - 1 : FEW)) {
      [this.#last, this.#pace, this.onTrial] = [undefined, 0, []];
      return this.#believe(doubted);
    }
    return isOver ? this.#believe(doubted) : [];
  }

  /** @param {Fix[]} fixes */
  #believe(fixes) {
    this.doubted = [];
    const sure = [];
    for (const fix of fixes) {
      const last = this.#last;
      this.#last = fix;
      if (last && isPossible(last, fix)) this.#pace = Math.max(FADING * this.#pace, paceOf(last, fix));
      if (!last || isGap(last, fix)) sure.push(...this.onTrial.splice(0, Infinity, fix));
      else if (!this.onTrial.length) sure.push(fix);
      else if (this.onTrial.push(fix) > FEW && fix.time - this.onTrial[0].time >= TRIAL_SECONDS) sure.push(...this.onTrial.splice(0));
    }
    return sure;
  }

  /** Those on trial that are believed if no more fixes come. */
  rest() {
    const { onTrial, doubted } = this;
    if (!onTrial.length || onTrial.length > doubted.length) return onTrial;
    if (onTrial.length < doubted.length) return doubted;
    return isPossible(onTrial[onTrial.length - 1], doubted[0]) ? [...onTrial, ...doubted] : [];
  }
}
