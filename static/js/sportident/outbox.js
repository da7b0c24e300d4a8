// Gets reads and punches to the server, however long it is away. The server stores each once, however often it comes.
// Reads are kept after that too, and are sent again if the server has lost them in a restore.
import { serverNow } from "../clock.js";
import { loadPage } from "../pages.js";
import { drop, keep, kept } from "./shelf.js";

const RETRY_MS = 3000;
const REPLY_WITHIN_MS = 15_000;
// A runner waits this long for the server's word. After that, the browser's own copy earns the beep.
const BEEP_WITHIN_MS = 2000;
const AT_ONCE_MS = 30_000;
const COMPARE_MS = 60_000;
const KEPT_MS = 30 * 86_400_000;
const PUNCHES_AT_ONCE = 100;
const REFUSALS = [400, 409, 413];

/**
 * @typedef {import("./shelf.js").Item} Item
 * @typedef {"stored" | "refused" | "kept" | "unsafe"} Fate
 * @typedef {{changed: () => void, stored: (item: Item, readoutId: string) => void}} Listener
 */

/**
 * What is sent at once is dated by the server, since this computer's clock may have been set after the page was opened.
 * @param {Item} item
 */
const unlessNow = ({ at }) => (Math.abs(serverNow() * 1000 - Date.parse(at)) < AT_ONCE_MS ? undefined : at);

export class Outbox {
  /** @type {Set<Item>} */
  items = new Set();
  /** @type {"" | "away" | "signedOut"} */
  trouble = "";

  /** @type {Set<Item>} */
  #underWay = new Set();
  /** @type {Set<Item>} */
  #sent = new Set();
  #isFlushing = false;
  #contestId;
  #home;
  #token;
  #listener;

  /**
   * @param {string} contestId
   * @param {string} token
   * @param {Listener} listener
   */
  constructor(contestId, token, listener) {
    this.#contestId = contestId;
    this.#home = `/organiser/contests/${contestId}/sportident`;
    this.#token = token;
    this.#listener = listener;
  }

  get waiting() {
    return [...this.items].filter((item) => !item.refusal);
  }

  async start() {
    for (const item of (await kept()).sort((one, other) => one.at.localeCompare(other.at))) {
      if (item.readoutId && Date.parse(item.at) + KEPT_MS < serverNow() * 1000) drop(item);
      else if (item.contestId === this.#contestId) (item.readoutId ? this.#sent : this.items).add(item);
    }
    this.#listener.changed();
    setInterval(() => this.flush(), RETRY_MS);
    setInterval(() => this.#compare(), COMPARE_MS);
    addEventListener("online", () => this.flush());
    this.flush();
    this.#compare();
  }

  async #compare() {
    const sent = [...this.#sent];
    const { ids } = sent.length ? (await this.#request("readouts.json")).reply : {};
    if (!Array.isArray(ids)) return;
    const known = new Set(ids);
    for (const item of sent.filter(({ readoutId }) => !known.has(readoutId))) {
      this.#sent.delete(item);
      this.items.add(item);
    }
    this.flush();
  }

  /**
   * @param {string} hex
   * @param {number} [card]
   * @returns {Item}
   */
  itemOf(hex, card) {
    return { id: crypto.getRandomValues(new Uint32Array(4)).join("-"), contestId: this.#contestId, hex, card, at: new Date(serverNow() * 1000).toISOString() };
  }

  /**
   * @param {Item} item
   * @returns {Promise<Fate>}
   */
  async addRead(item) {
    const isKept = await keep(item);
    this.items.add(item);
    const patience = new Promise((resolve) => setTimeout(resolve, isKept ? (this.trouble ? 0 : BEEP_WITHIN_MS) : REPLY_WITHIN_MS));
    await Promise.race([this.#send([item]), patience]);
    this.#listener.changed();
    if (!this.items.has(item)) return "stored";
    return item.refusal ? "refused" : isKept ? "kept" : "unsafe";
  }

  /** @param {Item} item */
  async addPunch(item) {
    await keep(item);
    this.items.add(item);
    if (this.trouble) this.#listener.changed();
    else this.flush();
  }

  /** @param {Item} item */
  async discard(item) {
    this.items.delete(item);
    await drop(item);
    this.#listener.changed();
  }

  /** @param {Item} item */
  retry(item) {
    delete item.refusal;
    this.flush();
  }

  /** One try for all that waits. What the server cannot take holds up none of the rest. */
  async flush() {
    if (this.#isFlushing) return;
    this.#isFlushing = true;
    if (this.trouble === "signedOut") await this.#renewToken();
    const tried = new Set();
    for (let next; (next = this.waiting.filter((item) => !tried.has(item) && !this.#underWay.has(item))).length; ) {
      const batch = next[0].card === undefined ? next.filter(({ card }) => card === undefined).slice(0, PUNCHES_AT_ONCE) : [next[0]];
      batch.forEach((item) => tried.add(item));
      if ((await this.#send(batch)) !== 500 && this.trouble) break;
    }
    this.#isFlushing = false;
  }

  /**
   * Resolves to the reply's status, or 0.
   * @param {Item[]} batch One read, or any number of punches.
   */
  async #send(batch) {
    const [first] = batch;
    const isRead = first.card !== undefined;
    const body = isRead ? { memory: first.hex, readAt: unlessNow(first) } : { frames: batch.map((item) => ({ data: item.hex, heardAt: unlessNow(item) })) };
    batch.forEach((item) => this.#underWay.add(item));
    const { status, reply } = await this.#request(isRead ? "readouts.json" : "punches.json", body);
    const isStored = status === 200 && (isRead ? "id" in reply : "created" in reply);
    const isRefused = REFUSALS.includes(status) && "message" in reply;
    this.trouble = isStored || isRefused ? "" : [401, 403, 404].includes(status) ? "signedOut" : "away";
    for (const item of batch) {
      if (isStored) this.items.delete(item);
      if (isStored && isRead) this.#sent.add(Object.assign(item, { readoutId: reply.id }));
      if (isStored) (isRead ? keep : drop)(item);
      if (isRefused) keep(Object.assign(item, { refusal: reply.message }));
      this.#underWay.delete(item);
    }
    if (isStored && isRead) this.#listener.stored(first, reply.id);
    this.#listener.changed();
    return status;
  }

  /**
   * @param {string} name
   * @param {object} [body]
   * @returns {Promise<{status: number, reply: Record<string, string>}>}
   */
  async #request(name, body) {
    const headers = { "Content-Type": "application/json", "X-CSRF-Token": this.#token };
    try {
      const response = await fetch(`${this.#home}/${name}`, { method: body ? "POST" : "GET", headers, body: JSON.stringify(body), signal: AbortSignal.timeout(REPLY_WITHIN_MS) });
      return { status: response.status, reply: Object(await response.json()) };
    } catch {
      return { status: 0, reply: {} };
    }
  }

  /** Signing in again, in another tab, changes the token that the desk's page is given. */
  async #renewToken() {
    const desk = (await loadPage(this.#home))?.getElementById("desk");
    this.#token = desk?.dataset.token ?? this.#token;
  }
}
