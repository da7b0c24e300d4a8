// Relays each posted message to every client through Bun's `publish`, which is uWebSockets: at once, or in batches.
/* global Bun */
const [port, batchMs, compress] = Bun.argv.slice(2).map(Number);
const TOPIC = "race";
/** @type {string[]} */
let waiting = [];

function flush() {
  server.publish(TOPIC, `[${waiting.join(",")}]`, Boolean(compress));
  waiting = [];
}

const server = Bun.serve({
  hostname: "127.0.0.1",
  port,
  idleTimeout: 0,
  /** @param {Request} request */
  async fetch(request) {
    if (request.method === "GET") return server.upgrade(request) ? undefined : new Response(null, { status: 400 });
    // The message is passed on as text, and never parsed.
    const message = await request.text();
    if (!batchMs) server.publish(TOPIC, message, Boolean(compress));
    else if (waiting.push(message) === 1) setTimeout(flush, batchMs);
    return new Response("{}");
  },
  websocket: {
    // No pings during a run, so the load generator need not answer any.
    idleTimeout: 0,
    sendPings: false,
    perMessageDeflate: compress ? { compress: "shared", decompress: "shared" } : false,
    /** @param {{subscribe: (topic: string) => void}} socket */
    open: (socket) => socket.subscribe(TOPIC),
    message() {},
  },
});
