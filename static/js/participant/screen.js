// Draws the race screen from what the phone has stored.
import { byId, el, prefersStillness, setText } from "../dom.js";
import { seconds, timeOfDay } from "../format.js";
import { _, ngettext } from "../i18n.js";
import { showExplanation, showRules } from "../judging.js";
import { dayAndTime, startsLater } from "../status.js";
import { iso, isWaiting, timeOf } from "./queue.js";
import { publicUrl } from "./server.js";
import { signal } from "./signals.js";
import { guestOf, scans as scanTable } from "./store.js";
import { linkedText } from "./texts.js";
import { serverNow } from "./time.js";
import { markingVerdict, scanVerdict } from "./verdicts.js";

const SVG = "http://www.w3.org/2000/svg";
const CONNECTION = {
  connecting: _("Connecting…"),
  live: _("Connected"),
  offline: _("No signal"),
  busy: _("Server busy, retrying"),
  signedOut: _("Signed out"),
};
const TROUBLE = {
  signedOut: _("You are signed out. You can keep scanning: scans stay on this phone, and are sent once you sign in. If the server has lost your account, create it and join your team again."),
  notYours: _("This team belongs to another account, or an organiser has removed you from it. Scans stay on this phone."),
  gone: _("The server no longer has you in this team. Your scans are safe on this phone. Join or enter a team of this contest again, and they are sent."),
};

export const waitingText = (count) => ngettext("%(num)d scan waiting to be sent", "%(num)d scans waiting to be sent", count);
export const clockTime = (time, team) => timeOfDay(iso(time), team?.timeZone);

/** Shows the element if there is a text for it. */
export function say(id, text, textId = id) {
  byId(id).hidden = !text;
  setText(byId(textId), text || "");
}

function icon(kind) {
  const [svg, use] = ["svg", "use"].map((tag) => document.createElementNS(SVG, tag));
  svg.setAttribute("class", "icon");
  use.setAttribute("href", `#icon-${kind}`);
  svg.append(use);
  return svg;
}

/** `fresh` is for a scan just made. A verdict that changes later is signalled again, but does not move the page. */
export function showVerdict({ kind, title, text }, fresh = false) {
  const panel = byId("verdict");
  const news = fresh || panel.dataset.kind !== kind;
  panel.hidden = false;
  panel.dataset.kind = kind;
  byId("verdict-icon").setAttribute("href", `#icon-${kind === "sending" ? "waiting" : kind}`);
  setText(byId("verdict-title"), title);
  setText(byId("verdict-text"), text);
  if (fresh) scrollTo(0, 0);
  if (!news) return;
  signal(kind);
  if (!prefersStillness()) panel.animate([{ transform: "scale(.9)", offset: 0 }], { duration: 200, easing: "ease-out" });
}

function showVisits(team, scans) {
  const counted = (team?.markings ?? []).map((marking) => ({
    ...markingVerdict(team, marking),
    text: null,
    code: marking.checkPointCPCode,
    time: seconds(marking.dt),
  }));
  const uncounted = scans.filter((scan) => scan.outcome !== "accepted").reverse().map((scan) => {
    const verdict = scanVerdict(team, scan);
    const scanned = (linkedText(scan.text) ?? scan.text).slice(0, 60);
    return { ...verdict, ...(isWaiting(scan) && { title: _("Saved"), text: null }), scanned, time: timeOf(scan) };
  });
  const rows = [...uncounted, ...counted].sort((one, other) => other.time - one.time).map(({ kind, code, title, text, scanned, time }) =>
    el(
      "li",
      { "data-kind": kind },
      code ? el("span", { class: "control" }, code) : el("span", { class: "sign", "aria-hidden": "true" }, icon(kind)),
      el("span", { class: "what" }, title, scanned && el("small", { class: "code" }, scanned), text && el("small", {}, text)),
      el("time", { datetime: iso(Math.floor(time)) }, clockTime(time, team)),
    ),
  );
  const list = byId("visits");
  // Left alone when nothing has changed, so that a screen reader keeps its place.
  if (rows.length !== list.children.length || rows.some((row, place) => !row.isEqualNode(list.children[place]))) list.replaceChildren(...rows);
  byId("no-visits").hidden = rows.length > 0;
}

function showTeam(team, guest, state) {
  document.title = `${team.teamName} · Nutikas Live`;
  const started = Boolean(team.startDT) && !startsLater(team, serverNow());
  byId("race").dataset.started = started;
  setText(byId("team-name"), team.teamName);
  setText(byId("team-line"), [_("No. %(number)s", team), team.contestClassName, team.contestName].join(" · "));
  setText(byId("zone"), `(${team.timeZone})`);
  Object.assign(byId("standings"), { hidden: false, href: `/contests/${team.contestId}?class=${team.contestClass.id}&team=${team.teamId}` });
  showRules(team.rules, !started);
  showExplanation(started && team.explanation, team.timeZone, Boolean(team.finishDT));
  byId("guest").hidden = byId("keep-code").hidden = !team.isGuest;
  byId("to-account").href = `/register?next=/race/${team.id}`;
  byId("team").hidden = Boolean(guest || team.refused || !team.joinCode);
  if (byId("team").hidden) return;
  const names = team.members.map(({ name, isYou }) => (isYou ? _("%(name)s (you)", { name: name ?? "" }) : (name ?? _("A team-mate"))));
  byId("members").replaceChildren(...names.map((name) => el("li", {}, name)));
  Object.assign(byId("own-people"), { hidden: !team.canChangePeople || started, href: `/race/${team.id}/people` });
  const path = `/race/join/${team.joinCode}`;
  setText(byId("join-code"), team.joinCode);
  setText(byId("join-link"), (byId("join-link").href = publicUrl() + path));
  const picture = byId("join-qr");
  if (state === "live" && picture.getAttribute("src") !== `${path}/qr.svg`) {
    picture.onload = () => (picture.hidden = false);
    picture.onerror = () => {
      picture.hidden = true;
      picture.removeAttribute("src");
    };
    picture.src = `${path}/qr.svg`;
  }
}

const lobbyPathOf = (guest) => (/^\/(?![/\\])/.test(guest?.lobbyPath) ? guest.lobbyPath : undefined);

function showConnection(id, team, guest, state, waiting) {
  say("connection", CONNECTION[state] ?? _("Not sending"));
  byId("connection").dataset.state = state;
  const unsent = _("This phone is no longer in the lobby. Your scans are safe here. Join a lobby again under the same name, or save them as a file for your instructor.");
  const allSent = _("This phone is no longer in the lobby, and has no scans waiting. Join a lobby again under the same name to get back in.");
  const lostGuest = guest && TROUBLE[state] && (waiting ? unsent : allSent);
  // A phone that has not yet seen its team cannot tell whether it was a guest's.
  const bySlip = !guest && state === "signedOut" && (!team || team.isGuest);
  const forgotten = bySlip && _("You are signed out. You can keep scanning: scans stay on this phone. Join the team again under the same name, or sign in, and they are sent.");
  say("trouble", lostGuest || forgotten || TROUBLE[state], "trouble-text");
  Object.assign(byId("sign-in"), { hidden: Boolean(guest) || state === "gone", href: `/login?next=/race/${id}` });
  Object.assign(byId("join-again"), { hidden: !lostGuest && !bySlip && state !== "gone", href: guest ? (lobbyPathOf(guest) ?? "/join") : bySlip && team ? `/race/join/${team.joinCode}` : "/race" });
}

function sendBy(team) {
  if (serverNow() >= seconds(team.openTo)) return _("The contest has closed. Send your scans anyway: the organiser decides whether they count.");
  return _("Scans must arrive by %(time)s, when the contest closes.", { time: dayAndTime(team.openTo, serverNow(), team.timeZone) });
}

function heldText({ heldScans, startDT }) {
  if (!startDT) return ngettext("%(num)d scan of your team waits for a start, or for the organiser.", "%(num)d scans of your team wait for a start, or for the organiser.", heldScans);
  return ngettext("%(num)d scan of your team waits for the organiser, so your result may still change.", "%(num)d scans of your team wait for the organiser, so your result may still change.", heldScans);
}

/** `team` is undefined until it has been fetched once. */
export function draw({ id, team, scans, strays, state }) {
  const guest = guestOf(id);
  const waiting = scans.filter(isWaiting).length;
  if (team) showTeam(team, guest, state);
  showConnection(id, team, guest, state, waiting);
  showVisits(team, scans);
  say("unsent", waiting && waitingText(waiting), "unsent-text");
  say("unsent-by", team && sendBy(team));
  say("held", team?.heldScans && heldText(team));
  const times = strays.map((scan) => clockTime(timeOf(scan), team)).join(", ");
  const offer = ngettext("This phone has %(num)d saved scan with no team, from %(times)s.", "This phone has %(num)d saved scans with no team, from %(times)s.", strays.length, { times });
  const owner = strays[0]?.owner;
  const others = _("This phone still has scans of %(owner)s, from %(times)s. If they are not yours, leave them: they are sent when their owner signs in.", { owner, times });
  const orphans = _("This phone still has scans of %(owner)s, a team that the server no longer has. They are from %(times)s.", { owner, times });
  say("strays", strays.length && (strays[0].ownerIsLost ? orphans : owner ? others : offer), "strays-text");
  for (const button of document.querySelectorAll("[data-save-scans]")) button.hidden = !scans.length;
  byId("no-storage").hidden = ![...scanTable.unstored.values()].some(isWaiting);
  byId("my-teams").hidden = Boolean(guest);
  for (const note of document.querySelectorAll("[data-in-lobby]")) note.hidden = note.dataset.inLobby !== String(Boolean(guest));
  byId("lobby").hidden = !lobbyPathOf(guest);
  if (!byId("lobby").hidden) byId("lobby").href = guest.lobbyPath;
}
