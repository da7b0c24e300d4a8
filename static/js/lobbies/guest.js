// A participant's page of their lobby.
import { byId } from "../dom.js";
import { _ } from "../i18n.js";
import { follow, moveOn, path, showProblem, status } from "./lobby.js";

/** Hands the race screen its credentials. The first time, which is the start, it also opens that screen. */
function offerRace(link) {
  const { userTeam, contest, token } = link.dataset;
  const key = `nutikas.guest.${userTeam}`;
  const isNew = localStorage.getItem(key) === null;
  localStorage.setItem(key, JSON.stringify({ token, contestId: contest, lobbyPath: path }));
  if (isNew && status === "running") moveOn(link.href);
}

function keepDraft(form) {
  const key = `nutikas.draft.${path}`;
  const { content } = form.elements;
  form.addEventListener("sent", () => {
    content.value = "";
    sessionStorage.removeItem(key);
  });
  content.value ||= sessionStorage.getItem(key) ?? "";
  content.addEventListener("input", () => sessionStorage.setItem(key, content.value));
}

/** A phone that dims and locks while it waits would miss the start. */
function stayAwake() {
  if (!document.hidden) navigator.wakeLock?.request("screen").catch(() => {});
}

follow();
if (status === "lobby") {
  byId("readiness").addEventListener("sent", () => moveOn());
  document.addEventListener("visibilitychange", stayAwake);
  stayAwake();
}
try {
  if (byId("race")) offerRace(byId("race"));
  if (byId("compose")) keepDraft(byId("compose"));
} catch {
  showProblem(_("This browser does not let the page store anything. Allow site data, and reload."));
}
