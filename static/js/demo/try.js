// The demo's "Try it" page: gets the visitor a team, joins it in the phone's frame, and says what to try next.
import { setText } from "../dom.js";
import { part } from "../elements.js";
import { _ } from "../i18n.js";
import { inside, keepInView, restyle, scan, setSignal } from "./frames.js";

/** @typedef {{id: string, classId: string, joinCode: string, link: string | null, qr: string | null}} Team */

const LOOK_MS = 200;
// After a scan the board follows the visitor's row for this long, and is then theirs to scroll.
const FOLLOW_MS = 4000;

const phone = /** @type {HTMLIFrameElement} */ (document.getElementById("phone"));
const board = /** @type {HTMLIFrameElement} */ (document.getElementById("board"));
const joinForm = /** @type {HTMLFormElement} */ (document.getElementById("join"));
const noSignal = /** @type {HTMLInputElement} */ (document.getElementById("no-signal"));
const checkpoints = [...part("trial").querySelectorAll("button")].filter(({ dataset }) => dataset.text);
const { contest, frameStyle = "" } = part("trial").dataset;
const storageKey = `nutikas.try.${contest}`;

let scannedOffline = false;
let followUntil = 0;

/** @returns {Promise<Team>} */
async function ownTeam() {
  const stored = sessionStorage.getItem(storageKey);
  if (stored) return JSON.parse(stored);
  const reply = await fetch("/try/team", { method: "POST", headers: { "X-CSRF-Token": joinForm.csrf.value } });
  const team = await reply.json();
  if (!reply.ok) throw new Error(team.message);
  sessionStorage.setItem(storageKey, JSON.stringify(team));
  return team;
}

function nextStep() {
  const waiting = inside(phone, "#unsent:not([hidden])");
  if (noSignal.checked) return waiting ? _("The scan is safe on the phone. Now bring the signal back.") : _("The phone has no signal. Tap another checkpoint.");
  if (scannedOffline) return _("The board has caught up, and each scan has kept its own time.");
  if (checkpoints.some((each) => each.matches(".visited"))) return _("Your team has its points. Now switch on “No signal”, and keep scanning.");
  return _("Tap a checkpoint to scan its QR code, and watch your team climb.");
}

function look() {
  const ready = Boolean(inside(phone, "#race:not([hidden]) #scoreboard:not([hidden])"));
  for (const control of [...checkpoints, noSignal]) control.disabled = !ready;
  if (ready) setText(part("next-step"), nextStep());
  const row = inside(board, ".linked");
  if (row && performance.now() < followUntil) keepInView(board, row);
}

function follow() {
  followUntil = performance.now() + FOLLOW_MS;
}

/** @param {Team} team */
function show({ id, classId, joinCode, link, qr }) {
  board.src = `/contests/${contest}?class=${classId}&team=${id}`;
  joinForm.action = `/race/join/${joinCode}`;
  joinForm.submit();
  if (!link || !qr) return;
  Object.assign(part("join-link"), { href: link });
  Object.assign(part("join-qr"), { src: `data:image/svg+xml,${encodeURIComponent(qr)}`, hidden: false });
}

for (const frame of [phone, board]) frame.addEventListener("load", () => restyle(frame, frameStyle));
board.addEventListener("load", follow);
phone.addEventListener("load", () => (noSignal.checked = false));
for (const checkpoint of checkpoints) {
  checkpoint.addEventListener("click", () => {
    scan(phone, checkpoint.dataset.text ?? "");
    checkpoint.classList.add("visited");
    scannedOffline ||= noSignal.checked;
    follow();
  });
}
noSignal.addEventListener("change", () => {
  setSignal(phone, !noSignal.checked);
  follow();
});
part("again").addEventListener("click", () => {
  sessionStorage.removeItem(storageKey);
  location.reload();
});
setInterval(look, LOOK_MS);
ownTeam().then(show, (error) => Object.assign(part("problem"), { textContent: error.message, hidden: false }));
