// Which blocks of a card to ask for. What they mean is the server's to say: nutikas_live/sportident/rules/si_memory.py.
import { COMMAND } from "./frames.js";

const BLOCK = 128;
const BLANK = 0xee;
const PUNCHES_IN_A_BLOCK = 32;

/**
 * `owner` is where its owner's details begin and end. With `count`, the place of the number of punches, only those
 * of the `further` blocks are read that hold any.
 * @typedef {{size: number, owner: [number, number], further: number[], count?: number}} Kind
 */

/** @type {Kind} */
const SI6 = { size: 8, owner: [48, 256], further: [6, 7, 2, 3, 4, 5], count: 18 };
/** @type {Record<number, Kind | undefined>} */
const BY_SERIES = {
  1: { size: 2, owner: [32, 56], further: [1] },
  2: { size: 2, owner: [32, 136], further: [1] },
  4: { size: 2, owner: [32, 176], further: [1] },
  15: { size: 8, owner: [32, 160], further: [4, 5, 6, 7], count: 22 },
};
// Enough for the server to say which series it cannot read.
/** @type {Kind} */
const OTHER = { size: 1, owner: [32, BLOCK], further: [] };

/**
 * The number to show while a card is being read.
 * @param {number[]} data Of the frame that says that a card is in.
 */
export function numberIn([, , , high, middle, low]) {
  const whole = (high << 16) | (middle << 8) | low;
  return whole >= 500_000 ? whole : (whole & 0xffff) + (high >= 2 ? high * 100_000 : 0);
}

/**
 * The card's blocks in number order, without its owner's details.
 * @param {number} inserted The command that said that the card is in.
 * @param {(command: number, data: number[]) => Promise<number[]>} ask Gives a block, or throws.
 */
export async function readMemory(inserted, ask) {
  if (inserted === COMMAND.si5In) return ask(COMMAND.readSi5, []);
  const command = inserted === COMMAND.si6In ? COMMAND.readSi6 : COMMAND.read;
  const first = await ask(command, [0]);
  const kind = command === COMMAND.readSi6 ? SI6 : (BY_SERIES[first[24] & 15] ?? OTHER);
  const memory = [...first, ...Array((kind.size - 1) * BLOCK).fill(BLANK)];
  const needed = kind.count ? Math.ceil(first[kind.count] / PUNCHES_IN_A_BLOCK) : Infinity;
  for (const block of kind.further.slice(0, needed)) memory.splice(block * BLOCK, BLOCK, ...(await ask(command, [block])));
  return memory.fill(BLANK, ...kind.owner);
}
