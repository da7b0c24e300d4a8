// The read-out desk: stations in, reads and punches out, and what the runner sees.
import { el, setText } from "../dom.js";
import { _, ngettext } from "../i18n.js";
import { part } from "../elements.js";
import { Outbox } from "./outbox.js";
import { expectResult, keepDeskOpen, loadResult } from "./results.js";
import { Station } from "./station.js";
import { SHORT_STATES, STATES, ofCard, ofWaiting } from "./words.js";

const SPORTIDENT = { usbVendorId: 0x10c4, usbProductId: 0x800a };

/**
 * @typedef {import("./station.js").Port} Port
 * @typedef {import("./shelf.js").Item} Item
 * @typedef {EventTarget & {getPorts(): Promise<Port[]>, requestPort(options: object): Promise<Port>}} Serial
 */

const serial = /** @type {Navigator & {serial?: Serial}} */ (navigator).serial;
const { contest = "", token = "" } = part("desk").dataset;

/** @type {Map<Port, Station>} */
const stations = new Map();
/** The card that was inserted last. @type {{card: object, prompt: import("./words.js").Prompt, item?: Item} | undefined} */
let latest;

const outbox = new Outbox(contest, token, { changed: showOutbox, stored });

/**
 * @param {Item} item
 * @param {string} readoutId
 */
async function stored(item, readoutId) {
  const address = `/organiser/contests/${contest}/sportident/readouts/${readoutId}`;
  if (latest?.item === item) expectResult(address);
  tell(item, "stored");
  if (!(await loadResult(address))) tell(item, "unseen");
}

/**
 * @param {Item} item
 * @param {Parameters<typeof ofCard>[0]} step
 */
function tell(item, step) {
  if (latest?.item !== item) return;
  latest.prompt = ofCard(step, item.card ?? 0, item.refusal);
  showStations();
}

/** @type {import("./station.js").Listener} */
const listener = {
  changed: showStations,
  inserted(card) {
    latest = { card, prompt: ofCard("reading", card.number) };
    expectResult();
    showStations();
  },
  failed(card) {
    latest = { card, prompt: ofCard("failed", card.number) };
    showStations();
  },
  async read(card, memory) {
    const item = outbox.itemOf(memory, card.number);
    if (latest?.card === card) latest.item = item;
    const fate = await outbox.addRead(item);
    if (fate !== "stored") tell(item, fate);
    return fate === "stored" || fate === "kept";
  },
  punched: (data) => outbox.addPunch(outbox.itemOf(data)),
};

/**
 * A station that is plugged in again comes as a new port, so it takes the place of one that is gone.
 * @param {Port} port
 */
export async function attach(port) {
  const old = stations.get(port);
  if (old && ["connecting", "ready", "radio"].includes(old.state)) return;
  const station = new Station(port, listener);
  const gone = old ? undefined : [...stations].find(([, each]) => !each.isConnected);
  if (gone) stations.delete(gone[0]);
  stations.set(port, station);
  part("unsupported").hidden = true;
  part("printing").hidden = false;
  showStations();
  await old?.close();
  station.run();
}

function showStations() {
  const states = new Set([...stations.values()].map(({ state }) => String(state)));
  const [state, ofState] = Object.entries(STATES).find(([name]) => states.has(name) || name === "none") ?? [];
  const { mood, title, text } = (states.has("ready") && latest?.prompt) || ofState || STATES.none;
  part("prompt").hidden = false;
  part("prompt").dataset.mood = mood;
  setText(part("prompt-title"), title);
  setText(part("prompt-text"), text);
  part("connect").hidden = !serial || ["ready", "connecting", "radio"].includes(state ?? "");
  part("stations").hidden = !serial;
  part("connect-more").hidden = !stations.size;
  part("station-list").replaceChildren(...[...stations.values()].map(stationLine));
}

/**
 * @param {Station} station
 * @param {number} place
 */
function stationLine({ state, punches }, place) {
  const count = punches > 0 && el("small", {}, ngettext("%(num)d punch", "%(num)d punches", punches));
  const badge = el("span", { class: `badge ${STATES[state].mood}` }, SHORT_STATES[state]);
  return el("li", {}, el("span", { class: "grow" }, _("Station %(number)s", { number: place + 1 }), count), badge);
}

function showOutbox() {
  const { waiting, trouble } = outbox;
  part("waiting").hidden = !trouble || !waiting.length;
  setText(part("waiting"), ofWaiting(waiting, trouble === "signedOut"));
  const refused = [...outbox.items].filter(({ refusal }) => refusal);
  part("refused").hidden = !refused.length;
  if (part("refused").children.length !== refused.length) part("refused").replaceChildren(...refused.map(refusedLine));
}

/** @param {Item} item */
function refusedLine(item) {
  /** @type {(label: string, act: () => void) => HTMLElement} */
  const button = (label, act) => Object.assign(el("button", { class: "button small", type: "button" }, label), { onclick: act });
  const title = item.card === undefined ? _("Radio") : ofCard("refused", item.card).title;
  const text = el("span", { class: "grow" }, el("b", {}, title), el("small", { class: "alarm" }, item.refusal));
  const discard = () => confirm(_("The server does not have this. Discard it for good?")) && outbox.discard(item);
  return el("li", {}, text, button(_("Try again"), () => outbox.retry(item)), button(_("Discard"), discard));
}

/** @param {object[]} [filters] */
function choose(filters) {
  // It is refused when the list is closed with nothing chosen.
  serial?.requestPort(filters ? { filters } : {}).then(attach, () => {});
}

async function attachKnown() {
  for (const port of (await serial?.getPorts()) ?? []) if (!stations.get(port)?.isConnected) attach(port);
}

if (serial) {
  part("connect").onclick = part("connect-more").onclick = () => choose([SPORTIDENT]);
  part("connect-any").onclick = () => choose();
  showStations();
  attachKnown();
  serial.addEventListener("connect", attachKnown);
} else {
  part("unsupported").hidden = false;
  part("insecure").hidden = isSecureContext;
  part("printing").hidden = true;
}
addEventListener("beforeunload", (event) => outbox.waiting.length && event.preventDefault());
addEventListener("click", () => [...stations.values()].some((each) => each.isConnected) && keepDeskOpen(document), { capture: true });
outbox.start();
