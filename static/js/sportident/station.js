// One station or radio on a serial port.
import { numberIn, readMemory } from "./cards.js";
import { COMMAND, FrameReader, frameOf, hexOf } from "./frames.js";

const [FAST, SLOW] = [38400, 4800];
// Radio punches gather here while a print dialog stops the page.
const BUFFER_BYTES = 65_536;
const SILENCE_MS = 2000;
// A frame that stops for this long was noise, which must not keep a true one behind it waiting.
const STALL_MS = 800;
const SETTING = { mode: 113, protocol: 116 };
const READ_OUT_MODE = 5;
const [EXTENDED, AUTOSEND, HANDSHAKE] = [1, 2, 4];
const INSERTIONS = [COMMAND.si5In, COMMAND.si6In, COMMAND.cardIn];

/**
 * @typedef {import("./frames.js").Frame} Frame
 * @typedef {{
 *   open(options: {baudRate: number, bufferSize: number}): Promise<void>, close(): Promise<void>,
 *   readable: ReadableStream<Uint8Array> | null, writable: WritableStream<Uint8Array> | null,
 * }} Port
 * @typedef {"connecting" | "ready" | "radio" | "silent" | "misconfigured" | "busy" | "unplugged"} State
 * @typedef {{number: number, isOut: boolean}} Card
 * @typedef {object} Listener
 * @property {() => void} changed
 * @property {(card: Card) => void} inserted
 * @property {(card: Card) => void} failed
 * @property {(card: Card, memory: string) => Promise<boolean>} read Resolves to whether the read is safe.
 * @property {(data: string) => void} punched
 */

export class Station {
  /** @type {State} */
  state = "connecting";
  punches = 0;

  #port;
  #listener;
  /** @type {ReadableStreamDefaultReader<Uint8Array> | undefined} */
  #reader;
  #isOpen = false;
  #wasHeard = false;
  #listening = Promise.resolve();
  // One request at a time: a card waits here for the greeting, or for the end of the read before it.
  #turn = Promise.resolve();
  /** @type {Card | undefined} */
  #card;
  /** @type {{command: number, data: number[], card?: Card, settle: (frame: Frame | null) => void} | undefined} */
  #asked;

  /**
   * @param {Port} port
   * @param {Listener} listener
   */
  constructor(port, listener) {
    this.#port = port;
    this.#listener = listener;
  }

  get isConnected() {
    return !["busy", "unplugged"].includes(this.state);
  }

  /** Until the cable is pulled, or `close` is called. */
  async run() {
    try {
      await this.#open(FAST);
    } catch {
      return this.#become("busy");
    }
    this.#turn = this.#greet().catch(() => this.close());
    await this.#turn;
    await this.#listening;
    await this.close();
    this.#become("unplugged");
  }

  async close() {
    this.#isOpen = false;
    await this.#reader?.cancel().catch(() => {});
    await this.#listening;
    await this.#port.close().catch(() => {});
  }

  /** @param {State} state */
  #become(state) {
    this.state = state;
    this.#listener.changed();
  }

  /** @param {number} baudRate */
  async #open(baudRate) {
    await this.#port.open({ baudRate, bufferSize: BUFFER_BYTES });
    this.#isOpen = true;
    this.#listening = this.#listen();
  }

  /** After a fault on the line, such as a wrong speed, the port has a new stream. After an unplugging it has none. */
  async #listen() {
    const frames = new FrameReader();
    /** @type {(piece: Iterable<number>, isSilent?: boolean) => void} */
    const hear = (piece, isSilent) => frames.take(piece, isSilent).forEach((frame) => this.#take(frame));
    let stall, spent;
    while (this.#isOpen && this.#port.readable && this.#port.readable !== spent) {
      spent = this.#port.readable;
      this.#reader = spent.getReader();
      try {
        for (let piece; !(piece = await this.#reader.read()).done; ) {
          clearTimeout(stall);
          hear(piece.value);
          if (frames.isWaiting) stall = setTimeout(() => hear([], true), STALL_MS);
        }
      } catch {
        // The loop's condition tells which it was.
      }
      this.#reader.releaseLock();
    }
    clearTimeout(stall);
    this.#pulledOut();
    this.#asked?.settle(null);
  }

  /** A dongle may answer nothing, so silence at both speeds ends in listening at the usual one. */
  async #greet() {
    for (const next of [SLOW, FAST]) {
      if (await this.#ask(COMMAND.directMode, [0x4d])) return this.#checkSettings();
      if (this.#wasHeard) return this.state === "connecting" ? this.#become("ready") : undefined;
      if (!this.#port.readable) return;
      await this.close();
      await this.#open(next);
    }
    this.#become("silent");
  }

  async #checkSettings() {
    // The station's code and the first setting's number come before the settings.
    const settings = (await this.#ask(COMMAND.settings, [0, 0x80]))?.data.slice(3) ?? [];
    const [mode, protocol] = [settings[SETTING.mode], settings[SETTING.protocol]];
    if (this.punches) return;
    if (protocol === undefined) return this.#become("ready");
    if (!(protocol & EXTENDED)) return this.#become("misconfigured");
    if (mode === READ_OUT_MODE) return this.#become(protocol & HANDSHAKE ? "ready" : "misconfigured");
    this.#become(protocol & AUTOSEND ? "radio" : "misconfigured");
  }

  /** @param {Uint8Array} bytes */
  async #write(bytes) {
    const writer = this.#port.writable?.getWriter();
    const written = writer?.write(bytes);
    writer?.releaseLock();
    await written?.catch(() => {});
  }

  /**
   * Resolves to the answer or to a NAK, and to null after silence or once `card` is out.
   * @param {number} command
   * @param {number[]} data
   * @param {Card} [card]
   * @returns {Promise<Frame | null>}
   */
  #ask(command, data, card) {
    return new Promise((resolve) => {
      /** @param {Frame | null} frame */
      const settle = (frame) => {
        clearTimeout(timer);
        this.#asked = undefined;
        resolve(frame);
      };
      const timer = setTimeout(settle, SILENCE_MS, null);
      this.#asked = { command, data, card, settle };
      this.#write(frameOf(command, data));
    });
  }

  /** @param {Frame} frame */
  #take(frame) {
    const { command, data } = frame;
    const asked = this.#asked;
    // At the wrong speed, noise can look like a NAK.
    if (command === COMMAND.nak) return this.#wasHeard ? asked?.settle(frame) : undefined;
    this.#wasHeard = true;
    if (command === asked?.command) {
      const isAnotherBlock = asked.card && asked.data.length && data[2] !== asked.data[0];
      if (!isAnotherBlock) asked.settle(frame);
    } else if (command === COMMAND.punch) {
      this.punches++;
      this.#become(this.state === "ready" ? "ready" : "radio");
      this.#listener.punched(hexOf(data));
    } else if (command === COMMAND.cardOut) {
      this.#pulledOut();
    } else if (INSERTIONS.includes(command) && data.length >= 6) {
      this.#pulledOut();
      const card = (this.#card = { number: numberIn(data), isOut: false });
      this.#turn = this.#turn.then(() => this.#read(command, card));
    }
  }

  #pulledOut() {
    if (this.#card) this.#card.isOut = true;
    if (this.#asked?.card) this.#asked.settle(null);
  }

  /**
   * @param {number} inserted
   * @param {Card} card
   */
  async #read(inserted, card) {
    if (["misconfigured", "radio"].includes(this.state)) return;
    if (this.state === "silent") this.#become("ready");
    this.#listener.inserted(card);
    /** @type {(command: number, data: number[]) => Promise<number[]>} */
    const block = async (command, data) => {
      const bytes = card.isOut ? undefined : (await this.#ask(command, data, card))?.data.slice(2 + data.length);
      if (bytes?.length !== 128) throw new Error("The read is void");
      return bytes;
    };
    const memory = await readMemory(inserted, block).catch(() => null);
    if (!memory) return this.#listener.failed(card);
    // The next card need not wait for the server. And once it is in, a beep would be taken for its own.
    this.#listener.read(card, hexOf(memory)).then((isSafe) => {
      if (isSafe && !card.isOut) this.#write(Uint8Array.of(COMMAND.ack));
    });
  }
}
