// What the phone keeps: scans and teams in IndexedDB, and a few small settings in localStorage.
const TABLES = ["scans", "teams"];
const OPEN_WITHIN_MS = 3000;
const DONE_WITHIN_MS = 5000;

let connection, away, comeBack, stalled;
const underWay = new Set();

// WebKit freezes a page that is left, transactions and all, and those then hold up every later page's for good.
addEventListener("pagehide", () => {
  away = new Promise((resolve) => (comeBack = resolve));
  for (const transaction of underWay) {
    try {
      transaction.abort();
    } catch {
      // It is being committed already.
    }
  }
});
addEventListener("pageshow", () => comeBack?.());

function open() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open("nutikas", 1);
    request.onupgradeneeded = () => TABLES.forEach((name) => request.result.createObjectStore(name, { keyPath: "id" }));
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
    setTimeout(() => reject(new Error("IndexedDB did not open")), OPEN_WITHIN_MS);
  });
}

/** A sleeping tab can hold the tables. This one then stops waiting, and does without them until they are free. */
function ended(transaction) {
  underWay.add(transaction);
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      stalled = transaction;
      reject(new Error("IndexedDB is held up"));
    }, DONE_WITHIN_MS);
    transaction.oncomplete = transaction.onabort = ({ type }) => {
      clearTimeout(timer);
      underWay.delete(transaction);
      if (stalled === transaction) stalled = null;
      type === "complete" ? resolve() : reject(transaction.error);
    };
  });
}

/** Resolves once the work is on disk. Safari drops the connection of a page that has slept, so it is tried twice. */
async function transact(name, mode, work, mayRetry = true) {
  try {
    const database = await (connection ??= open());
    await away;
    if (stalled) throw new Error("IndexedDB is held up");
    const transaction = database.transaction(name, mode, { durability: "strict" });
    const request = work(transaction.objectStore(name));
    await ended(transaction);
    return request.result;
  } catch (error) {
    if (stalled) throw error;
    connection = null;
    if (mayRetry) return transact(name, mode, work, false);
    throw error;
  }
}

/** A row that the browser will not store is kept in memory, from where it can still be shown and sent. */
class Table {
  unstored = new Map();

  constructor(name) {
    this.name = name;
  }

  async all() {
    const stored = await transact(this.name, "readonly", (rows) => rows.getAll()).catch(() => []);
    return [...stored.filter(({ id }) => !this.unstored.has(id)), ...this.unstored.values()];
  }

  async get(id) {
    return this.unstored.get(id) ?? transact(this.name, "readonly", (rows) => rows.get(id)).catch(() => undefined);
  }

  async put(row) {
    await transact(this.name, "readwrite", (rows) => rows.put(row)).then(
      () => this.unstored.delete(row.id),
      () => this.unstored.set(row.id, row),
    );
  }

  /** Reads and writes in one transaction, as another tab may be changing the same row. */
  async change(id, fields) {
    const merge = (rows) => {
      const request = rows.get(id);
      request.onsuccess = () => request.result && rows.put({ ...request.result, ...fields });
      return request;
    };
    const done = !this.unstored.has(id) && (await transact(this.name, "readwrite", merge).then(() => true, () => false));
    const row = done ? null : await this.get(id);
    if (row) await this.put({ ...row, ...fields });
  }

  async remove(id) {
    this.unstored.delete(id);
    await transact(this.name, "readwrite", (rows) => rows.delete(id)).catch(() => {});
  }
}

/** `{id, userTeamId, contestId, text, phoneTime, offset, lat, lon, confirmed, outcome, reason, markingId, receipt}`. */
export const scans = new Table("scans");
/** What `GET /userteams/{id}` last gave, under the user-team's id. */
export const teams = new Table("teams");

const settings = new Map();

export function recall(key) {
  try {
    return settings.get(key) ?? JSON.parse(localStorage.getItem(`nutikas.${key}`));
  } catch {
    return null;
  }
}

export function remember(key, value) {
  try {
    localStorage.setItem(`nutikas.${key}`, JSON.stringify(value));
  } catch {
    settings.set(key, value);
  }
}

/** `{token, contestId, lobbyPath}`, which a lobby's page leaves for its guest. Other guests have the login cookie. */
export const guestOf = (userTeamId) => recall(`guest.${userTeamId}`);

export const forgetGuest = (userTeamId) => guestOf(userTeamId) && localStorage.removeItem(`nutikas.guest.${userTeamId}`);

export function guestTeamIds() {
  try {
    return Object.keys(localStorage).flatMap((key) => key.match(/^nutikas\.guest\.(.+)/)?.[1] ?? []);
  } catch {
    return [];
  }
}
