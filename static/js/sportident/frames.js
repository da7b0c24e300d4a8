// SPORTident's extended protocol: 02, a command, a length, that many bytes, a CRC of two bytes, and 03.
export const COMMAND = {
  directMode: 0xf0,
  settings: 0x83,
  si5In: 0xe5,
  si6In: 0xe6,
  cardIn: 0xe8,
  cardOut: 0xe7,
  readSi5: 0xb1,
  readSi6: 0xe1,
  read: 0xef,
  punch: 0xd3,
  // These two come as lone bytes.
  ack: 0x06,
  nak: 0x15,
};

const [WAKE_UP, START, END] = [0xff, 0x02, 0x03];
const AROUND_DATA = 6;

/** @typedef {{command: number, data: number[]}} Frame */

/** @param {number[]} bytes */
export function crc(bytes) {
  if (bytes.length === 2) return (bytes[0] << 8) | bytes[1];
  let remainder = 0;
  for (const byte of [...bytes, ...(bytes.length % 2 ? [0] : [0, 0])]) {
    for (let bit = 7; bit >= 0; bit--) {
      remainder = (remainder << 1) | ((byte >> bit) & 1);
      if (remainder & 0x10000) remainder ^= 0x18005;
    }
  }
  return remainder;
}

/**
 * @param {number} command
 * @param {number[]} data
 */
export function frameOf(command, data) {
  const covered = [command, data.length, ...data];
  const sum = crc(covered);
  return Uint8Array.from([WAKE_UP, START, ...covered, sum >> 8, sum & 0xff, END]);
}

/** @param {number[]} bytes */
export const hexOf = (bytes) => bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("");

/** Finds the frames in bytes that come in any pieces, with any noise between them. */
export class FrameReader {
  /** @type {number[]} */
  #bytes = [];
  // How many of the bytes were inside something that began like a frame. None of those is a NAK.
  #doubtful = 0;

  get isWaiting() {
    return this.#bytes.length > 0;
  }

  /**
   * @param {Iterable<number>} piece
   * @param {boolean} [isSilent] No more is coming, so a frame that is not whole was noise.
   */
  take(piece, isSilent = false) {
    /** @type {Frame[]} */
    const frames = [];
    const bytes = [...this.#bytes, ...piece];
    let at = 0;
    while (at < bytes.length) {
      if (bytes[at] !== START) {
        if (bytes[at] === COMMAND.nak && at >= this.#doubtful) frames.push({ command: COMMAND.nak, data: [] });
        at++;
        continue;
      }
      const end = at + AROUND_DATA + (bytes[at + 2] ?? 0);
      if (end > bytes.length && !isSilent) break;
      const covered = bytes.slice(at + 1, end - 3);
      if (bytes[end - 1] === END && crc(covered) === ((bytes[end - 3] << 8) | bytes[end - 2])) {
        frames.push({ command: covered[0], data: covered.slice(2) });
        at = end;
      } else {
        this.#doubtful = Math.max(this.#doubtful, Math.min(end, bytes.length));
        at++;
      }
    }
    this.#bytes = bytes.slice(at);
    this.#doubtful = Math.max(0, this.#doubtful - at);
    return frames;
  }
}
