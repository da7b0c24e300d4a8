// Where reads and punches wait in the browser, so that they outlast a reload, a crash or a power cut.
const TABLE = "waiting";
// A tab that is asleep can hold the database.
const PATIENCE_MS = 3000;

/**
 * `hex` is a card's memory, or a radio's frame if there is no `card`. `refusal` is why the server will not have it,
 * and `readoutId` is its id once the server has.
 * @typedef {{id: string, contestId: string, hex: string, at: string, card?: number, refusal?: string, readoutId?: string}} Item
 */

/** @type {Promise<IDBDatabase> | undefined} */
let connection;

/** @returns {Promise<IDBDatabase>} */
function open() {
  return new Promise((resolve, reject) => {
    const request = indexedDB.open("nutikas-desk", 1);
    request.onupgradeneeded = () => request.result.createObjectStore(TABLE, { keyPath: "id" });
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/**
 * Resolves once the work is on disk, and to undefined if it could not be done.
 * @template T
 * @param {(rows: IDBObjectStore) => IDBRequest<T>} work
 * @returns {Promise<T | undefined>}
 */
function transact(work) {
  return new Promise((resolve) => {
    setTimeout(resolve, PATIENCE_MS);
    (connection ??= open())
      .then((database) => {
        const transaction = database.transaction(TABLE, "readwrite", { durability: "strict" });
        const request = work(transaction.objectStore(TABLE));
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = () => resolve(undefined);
      })
      .catch(() => resolve((connection = undefined)));
  });
}

/** @type {(item: Item) => Promise<boolean>} */
export const keep = async (item) => (await transact((rows) => rows.put(item))) !== undefined;

/** @type {(item: Item) => Promise<void>} */
export const drop = (item) => transact((rows) => rows.delete(item.id));

/** @type {() => Promise<Item[]>} */
export const kept = async () => (await transact((rows) => rows.getAll())) ?? [];
