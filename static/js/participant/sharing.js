// Sending the phone's positions as it races. Those that find no signal wait, also across a reload.
import { iso } from "./queue.js";
import { api } from "./server.js";
import { recall, remember } from "./store.js";
import { offsetAt } from "./time.js";

/** @typedef {[time: number, lat: number, lon: number, accuracy: number]} Kept */

const EVERY_SECONDS = 5;
const BATCH = 500;
// About seven hours.
const MOST_KEPT = 5000;

/** @type {(id: string) => Kept[]} */
const waiting = (id) => recall(`positions.${id}`) ?? [];

let [lastKept, isSending] = [0, false];

/** @type {(id: string) => boolean} */
export const isSharing = (id) => Boolean(recall(`sharing.${id}`));

/**
 * Turning it off also drops what has not been sent.
 * @param {string} id
 * @param {boolean} isOn
 */
export function setSharing(id, isOn) {
  remember(`sharing.${id}`, isOn);
  if (!isOn) remember(`positions.${id}`, null);
}

/**
 * @param {string} id
 * @param {import("./passes.js").Fix} fix
 * @param {number} accuracy
 */
export function keepPosition(id, { time, lat, lon }, accuracy) {
  if (!isSharing(id) || Math.abs(time - lastKept) < EVERY_SECONDS) return;
  lastKept = time;
  remember(`positions.${id}`, [...waiting(id), [Math.floor(time), Number(lat.toFixed(6)), Number(lon.toFixed(6)), Math.round(accuracy)]].slice(-MOST_KEPT));
}

/**
 * The newest go first: they are the ones that a search needs.
 * @param {string} id
 */
export async function sendPositions(id) {
  const batch = waiting(id).slice(-BATCH);
  if (!batch.length || isSending) return;
  isSending = true;
  try {
    await api(id, `/userteams/${id}/positions`, () => ({ positions: batch.map(([time, lat, lon, accuracy]) => ({ dt: iso(time + offsetAt(time)), lat, lon, accuracy })) }));
    const sent = new Set(batch.map(([time]) => time));
    remember(`positions.${id}`, waiting(id).filter(([time]) => !sent.has(time)));
  } catch {
    // They are tried again after the next exchange of scans.
  } finally {
    isSending = false;
  }
}
