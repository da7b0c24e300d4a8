// A sound and a vibration for each outcome, so that nobody has to stop and read.
import { recall, remember } from "./store.js";

// A wave's shape, then each note's hertz and milliseconds. The vibration follows the notes' rhythm.
const TUNES = {
  new: ["square", [1047, 90], [1319, 90], [2093, 260]],
  start: ["square", [880, 150], [880, 150], [1760, 500]],
  finish: ["square", [1047, 130], [1319, 130], [1568, 130], [2093, 130], [1568, 130], [2093, 450]],
  repeat: ["triangle", [880, 110], [880, 110]],
  waiting: ["sine", [1175, 450]],
  held: ["triangle", [988, 260], [659, 260], [988, 260]],
  rejected: ["sawtooth", [311, 350], [208, 700]],
};
const GAP_MS = 50;

let audio;

export function offerSound(checkbox) {
  checkbox.checked = recall("sound") ?? true;
  checkbox.addEventListener("change", () => remember("sound", checkbox.checked));
  // Browsers start audio only during a tap, and a verdict comes some time after one.
  addEventListener("click", () => globalThis.AudioContext && (audio ??= new AudioContext()).resume().catch(() => {}), true);
}

export function signal(kind) {
  if (!TUNES[kind]) return;
  const [type, ...notes] = TUNES[kind];
  if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.(notes.flatMap(([, ms]) => [ms, GAP_MS]));
  if (!audio || recall("sound") === false) return;
  let from = audio.currentTime + 0.02;
  for (const [frequency, ms] of notes) {
    const until = from + ms / 1000;
    const [note, volume] = [new OscillatorNode(audio, { type, frequency }), new GainNode(audio, { gain: 0.5 })];
    volume.gain.setTargetAtTime(0, until - 0.03, 0.01);
    note.connect(volume).connect(audio.destination);
    note.start(from);
    note.stop(until);
    from = until + GAP_MS / 1000;
  }
}
