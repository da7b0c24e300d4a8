// What the instructor's and the participant's pages share. The server draws each stage; this keeps it up to date.
import { serverNow } from "../clock.js";
import { arrange, byId, flash, fromTemplate, setText } from "../dom.js";
import { duration, timeOfDay } from "../format.js";
import { _ } from "../i18n.js";
import { connect } from "../live.js";

const SEND_MS = 15_000;

export const { path, status, zone } = byId("lobby").dataset;

let leaving = false;

/** Goes to another page, or with no address loads this one again. Only the first call counts. */
export function moveOn(address) {
  if (leaving) return;
  leaving = true;
  if (address) location.assign(address);
  else location.reload();
}

/** A page that the Back button brings out of the browser's memory has missed everything since. */
addEventListener("pageshow", (event) => event.persisted && location.reload());

export function showProblem(text) {
  setText(byId("problem"), text);
  byId("problem").hidden = !text;
}

/** Makes `list` hold a row for each item. `fill` gets each row with its item. */
export function showRows(list, template, items, fill) {
  const known = new Map([...list.children].map((row) => [row.dataset.id, row]));
  const rows = items.map((item) => {
    const row = known.get(item.id) ?? fromTemplate(template);
    row.dataset.id = item.id;
    fill(row, item);
    return row;
  });
  arrange(list, rows);
  rows.filter((row) => !known.has(row.dataset.id)).forEach(flash);
}

export function setPart(row, part, text) {
  for (const element of row.querySelectorAll(`[data-part="${part}"]`)) setText(element, text);
}

function showShared(view) {
  for (const count of document.querySelectorAll("[data-count]")) setText(count, view[count.dataset.count]);
  if (!byId("message-list")) return;
  showRows(byId("message-list"), "message-row", view.messages, (row, message) => {
    setPart(row, "name", message.display_name);
    setPart(row, "time", timeOfDay(message.created_at, zone, { withSeconds: false }));
    setPart(row, "content", message.content);
  });
  byId("no-messages").hidden = view.messages.length > 0;
}

/** Gives `onView` each view of this stage, and loads the page again at the next stage or once access is lost. */
export function follow(onView = () => {}) {
  function show(view) {
    if (view.status !== status) return moveOn();
    showShared(view);
    onView(view);
  }
  connect({
    path: `/ws${path}`,
    onFrame: (frame) => frame.type === "snapshot" && show(frame.data),
    pollUrl: `${path}/view.json`,
    onPoll: show,
    onState: (state) => ["signedOut", "gone"].includes(state) && moveOn(),
  });
}

/** Posts without leaving the page, so that a lost signal costs nothing that was typed. */
async function send(form, submitter) {
  const body = new URLSearchParams(new FormData(form));
  if (submitter?.name) body.set(submitter.name, submitter.value);
  form.setAttribute("aria-busy", "true");
  try {
    const headers = { "X-CSRF-Token": body.get("csrf") };
    const signal = AbortSignal.timeout(SEND_MS);
    const reply = await fetch(form.action, { method: "POST", body, headers, signal, redirect: "manual" });
    const done = reply.type === "opaqueredirect";
    showProblem(done ? "" : (await reply.json()).message);
    if (done) form.dispatchEvent(new Event("sent"));
  } catch {
    showProblem(_("That did not reach the server. Check your signal and try again."));
  } finally {
    form.removeAttribute("aria-busy");
  }
}

/** Asks the form's question, if it has one, so that the server need not. */
function isMeant(form) {
  if (!form.dataset.confirm) return true;
  const name = form.querySelector("[data-part=name]")?.textContent;
  if (!confirm(name ? `${name}\n\n${form.dataset.confirm}` : form.dataset.confirm)) return false;
  form.elements.ask?.remove();
  return true;
}

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented) return;
  if (form.hasAttribute("aria-busy") || !isMeant(form)) {
    event.preventDefault();
  } else if ("send" in form.dataset) {
    event.preventDefault();
    send(form, event.submitter);
  } else {
    // Deleting or leaving closes the socket, and a reload then would cancel the form's own navigation.
    leaving = true;
  }
});

const clock = byId("clock");
if (clock) {
  const { started, deadline } = clock.dataset;
  const reading = () => (deadline ? Math.ceil(deadline - serverNow()) : serverNow() - started);
  setInterval(() => setText(clock, duration(Math.max(0, reading()))), 250);
}
