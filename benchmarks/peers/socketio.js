// Relays each posted message to every client: at once, or gathered for BATCH_MS.
import { createServer } from "node:http";
import { Server } from "socket.io";

const [port, batchMs, compress] = process.argv.slice(2).map(Number);
let waiting = [];

function flush() {
  io.emit("updates", waiting);
  waiting = [];
}

const http = createServer((request, response) => {
  const chunks = [];
  request.on("data", (chunk) => chunks.push(chunk));
  request.on("end", () => {
    const message = JSON.parse(Buffer.concat(chunks));
    response.writeHead(200, { "Content-Length": 2 }).end("{}");
    if (!batchMs) io.emit("update", message);
    else if (waiting.push(message) === 1) setTimeout(flush, batchMs);
  });
});
// No pings during a run, so the load generator need not answer any.
const io = new Server(http, { transports: ["websocket"], serveClient: false, perMessageDeflate: compress ? { serverNoContextTakeover: true } : false, pingInterval: 600_000 });
http.keepAliveTimeout = 600_000;
http.listen({ host: "127.0.0.1", port, backlog: 4096 });
