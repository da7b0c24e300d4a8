// What the desk says.
import { _, ngettext } from "../i18n.js";

/** @typedef {{mood: "" | "good" | "busy" | "bad", title: string, text: string}} Prompt */

/** @type {(mood: Prompt["mood"], title: string, text?: string) => Prompt} */
const prompt = (mood, title, text = "") => ({ mood, title, text });

/** With the state that matters most first. @type {Record<import("./station.js").State | "none", Prompt>} */
export const STATES = {
  unplugged: prompt("bad", _("A station is unplugged"), _("Plug it in again. If it does not come back by itself, connect it. No read is lost.")),
  ready: prompt("good", _("Insert a card"), _("Keep it in until the station beeps.")),
  connecting: prompt("busy", _("Looking for the station…")),
  misconfigured: prompt("bad", _("The station is not set up for reading out"), _("In Config+, set it to read-out mode with the extended protocol and handshake. Then connect it again.")),
  busy: prompt("bad", _("The station cannot be opened"), _("Close Config+ and any other program or tab that uses it. Then connect it again.")),
  radio: prompt("good", _("Listening for radio punches"), _("Keep this page open.")),
  silent: prompt("", _("The station does not answer"), _("A radio's dongle need not: its punches are taken all the same. For a read-out station, check the cable and connect it again.")),
  none: prompt("", _("Connect the read-out station"), _("Plug it into this computer, press the button, and choose it from the list. You do this only once.")),
};

/** @type {Record<import("./station.js").State, string>} */
export const SHORT_STATES = {
  unplugged: _("Unplugged"),
  ready: _("Reads cards"),
  connecting: _("Connecting"),
  misconfigured: _("Wrong settings"),
  busy: _("In use elsewhere"),
  radio: _("Radio"),
  silent: _("Only listening"),
};

/**
 * @param {"reading" | "failed" | "unseen" | import("./outbox.js").Fate} step
 * @param {number} card
 * @param {string} [refusal]
 */
export function ofCard(step, card, refusal) {
  return {
    reading: prompt("busy", _("Reading card %(card)s…", { card }), _("Keep it in until the station beeps.")),
    failed: prompt("bad", _("Card %(card)s was not read", { card }), _("Insert it again, and keep it in until the station beeps.")),
    stored: prompt("good", _("Saved. Insert the next card")),
    unseen: prompt("good", _("Card %(card)s is saved", { card }), _("Its result did not load. Insert the card again to see it.")),
    kept: prompt("busy", _("Card %(card)s is saved in this browser", { card }), _("Its result comes when the server is back. Insert the next card.")),
    unsafe: prompt("bad", _("Card %(card)s is not saved yet", { card }), _("The server is away, and this browser cannot store it. Do not clear the card, and read it again later.")),
    refused: prompt("bad", _("Card %(card)s cannot be taken", { card }), refusal),
  }[step];
}

/**
 * @param {import("./shelf.js").Item[]} waiting
 * @param {boolean} isSignedOut
 */
export function ofWaiting(waiting, isSignedOut) {
  const reads = waiting.filter(({ card }) => card !== undefined).length;
  const punches = waiting.length - reads;
  return [
    isSignedOut ? _("You are signed out. Sign in again in another tab.") : _("The server is away. Carry on, and keep this page open."),
    reads ? ngettext("%(num)d read waits here.", "%(num)d reads wait here.", reads) : "",
    punches ? ngettext("%(num)d radio punch waits here.", "%(num)d radio punches wait here.", punches) : "",
  ].join(" ");
}
