// A read-out station that is only a script. The desk talks to it as to one on a serial port.
import { attach } from "../sportident/desk.js";
import { part } from "../elements.js";
import { COMMAND, FrameReader, frameOf } from "../sportident/frames.js";

const CODE = [0, 10];
// About what a block takes at 38400 baud, with the station's own pause.
const ANSWER_MS = 120;
const SETTINGS = Object.assign(Array(128).fill(0), { 113: 5, 116: 5 });

class SimulatedPort {
  /** @type {ReadableStream<Uint8Array> | null} */
  readable = null;
  /** @type {WritableStream<Uint8Array> | null} */
  writable = null;
  /** @type {ReadableStreamDefaultController<Uint8Array> | undefined} */
  #line;
  /** @type {number[] | undefined} */
  #memory;
  #isSnatched = false;

  async open() {
    const frames = new FrameReader();
    this.readable = new ReadableStream({ start: (line) => void (this.#line = line) });
    this.writable = new WritableStream({
      write: (bytes) => {
        if (bytes.length === 1) beep();
        for (const frame of frames.take(bytes)) setTimeout(() => this.#answer(frame), ANSWER_MS);
      },
    });
  }

  async close() {
    this.readable = this.writable = null;
  }

  unplug() {
    this.close();
    this.#line?.error(new DOMException("The device has been lost.", "NetworkError"));
  }

  /**
   * @param {string} hex
   * @param {boolean} isSnatched
   */
  insert(hex, isSnatched) {
    this.#pullOut();
    this.#memory = (hex.match(/../g) ?? []).map((digits) => parseInt(digits, 16));
    this.#isSnatched = isSnatched;
    this.#say(COMMAND.cardIn, this.#memory.slice(24, 28));
  }

  #pullOut() {
    if (this.#memory) this.#say(COMMAND.cardOut, this.#memory.slice(24, 28));
    this.#memory = undefined;
  }

  /** @param {import("../sportident/frames.js").Frame} frame */
  #answer({ command, data: [first] }) {
    if (command === COMMAND.directMode) this.#say(command, [first]);
    else if (command === COMMAND.settings) this.#say(command, [0, ...SETTINGS]);
    else if (this.#isSnatched && first) this.#pullOut();
    else if (this.#memory) this.#say(command, [first, ...this.#memory.slice(128 * first, 128 * (first + 1))]);
  }

  /**
   * @param {number} command
   * @param {number[]} data
   */
  #say(command, data) {
    if (this.readable) this.#line?.enqueue(frameOf(command, [...CODE, ...data]));
  }
}

const port = new SimulatedPort();
const choice = /** @type {HTMLSelectElement} */ (document.getElementById("simulated-card"));
/** @type {AudioContext | undefined} */
let sound;

function beep() {
  part("simulated-beep").hidden = false;
  choice.selectedIndex = (choice.selectedIndex + 1) % choice.length;
  sound ??= new AudioContext();
  const tone = new OscillatorNode(sound, { frequency: 3200 });
  tone.connect(new GainNode(sound, { gain: 0.04 })).connect(sound.destination);
  tone.start();
  tone.stop(sound.currentTime + 0.12);
}

for (const id of ["simulated-insert", "simulated-snatch"]) {
  part(id).onclick = () => {
    part("simulated-beep").hidden = true;
    port.insert(choice.value, id === "simulated-snatch");
  };
}
part("simulated-cable").onchange = () => (part("simulated-cable").checked ? attach(port) : port.unplug());
attach(port);
