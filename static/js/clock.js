// The server's time, so that a viewer whose own clock is wrong still sees the right running times.
const receivedAt = Date.now() - performance.now() + (performance.getEntriesByType("navigation")[0]?.responseStart ?? 0);
let offset = Number(document.documentElement.dataset.now) - receivedAt / 1000;

export const serverNow = () => Date.now() / 1000 + offset;

// A page that came from the browser's cache carries an old time.
if (performance.getEntriesByType("navigation")[0]?.transferSize === 0) {
  offset = 0;
  // Relays serve the static files too, and no cache keeps one that is asked for under another version.
  fetch("/static/now/img/flag.svg", { method: "HEAD", cache: "no-store" }).then(
    (reply) => (offset = (Date.parse(reply.headers.get("Date")) + 500 - Date.now()) / 1000 || 0),
    () => {},
  );
}
