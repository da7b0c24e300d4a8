// The service worker. It keeps the race screen and its files, and nothing that belongs to a person.
// nutikas_live/rogaine/pages/participant/offline.py serves it with RELEASE, `{version, edition, shell, unreachable, files}`, put before it.
const CACHE = `nutikas-${RELEASE.version}`;
const ASSETS = `/static/${RELEASE.version}/`;
const RACE_SCREEN = /^\/(c\/.+|race\/(app|[0-9a-f-]{36}))$/i;
// When the server gives no answer, these lead straight to the race screen. Any other page offers it.
const WAYS_IN = /^\/(race\/?|lobby\/\w+)?$/;
const WAY_IN_WITHIN_MS = 8000;

const kept = (path) => caches.match(path, { cacheName: CACHE, ignoreVary: true });

/** A page from a newer release needs files that only its own worker will keep. */
async function keepShell() {
  for (const path of [RELEASE.shell, RELEASE.unreachable]) {
    const reply = await fetch(path, { cache: "no-store" });
    if (!reply.ok || !(await reply.clone().text()).includes(ASSETS)) throw new Error("Not this release's race screen");
    await (await caches.open(CACHE)).put(path, reply);
  }
}

/** Like `fetch`, but a proxy that says that the server is down is no answer either. The server's own 503 says when to retry. */
async function fromServer(request) {
  const reply = await fetch(request);
  if (reply.status > 501 && !(reply.status === 503 && reply.headers.has("Retry-After"))) throw new Error("The server is down");
  return reply;
}

const tooLate = (ms) => new Promise((_, reject) => setTimeout(reject, ms));

async function install() {
  await (await caches.open(CACHE)).addAll(RELEASE.files.map((name) => ASSETS + name));
  await keepShell();
  await self.skipWaiting();
}

async function activate() {
  for (const name of await caches.keys()) if (name.startsWith("nutikas-") && name !== CACHE) await caches.delete(name);
  await self.clients.claim();
}

/** The reply sets the language's cookie, and the kept page has to be in that language before it is next shown. */
async function changeLanguage(request) {
  const reply = await fromServer(request).catch(() => null);
  if (!reply) return Response.redirect(RELEASE.shell);
  await keepShell().catch(() => {});
  return reply;
}

function answer(request) {
  const { origin, pathname } = new URL(request.url);
  if (request.method !== "GET" || origin !== location.origin) return;
  const keptFirst = async (path) => (await kept(path)) ?? fetch(request);
  if (request.mode === "navigate") {
    // Only the server knows whether a page may be shown inside another.
    if (request.destination === "iframe") return;
    // The copy comes first even with signal: one bar can keep a request hanging for minutes.
    if (RACE_SCREEN.test(pathname)) return keptFirst(RELEASE.shell);
    if (WAYS_IN.test(pathname)) return Promise.race([fromServer(request), tooLate(WAY_IN_WITHIN_MS)]).catch(() => Response.redirect(RELEASE.shell));
    if (pathname.startsWith("/language/")) return changeLanguage(request);
    if (/^\/(api|static)\//.test(pathname)) return;
    return fromServer(request).catch(() => keptFirst(RELEASE.unreachable));
  }
  const name = pathname.match(/^\/static\/\w+\/(.+)/)?.[1];
  if (!RELEASE.files.includes(name)) return;
  // A page that was open during a release still asks for its decoder at the old address.
  return pathname.startsWith(ASSETS) ? keptFirst(pathname) : fromServer(request).catch(() => kept(ASSETS + name));
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("fetch", (event) => {
  const reply = answer(event.request);
  if (reply) event.respondWith(reply);
});
