// Gets the phone ready for a race with no signal, and says whether it is.
import { byId, setText } from "../dom.js";
import { _ } from "../i18n.js";

const COPY_WITHIN_MS = 30_000;

let offlineCopy = navigator.serviceWorker ? "coming" : "none";
let teamCopy = "coming";

/** The page and the team each have a copy on the phone, which is "coming", "kept" or "none". */
export function showReadiness(ofTeam = teamCopy) {
  teamCopy = ofTeam;
  const line = byId("readiness");
  if (!line) return;
  const ready = offlineCopy === "kept" && teamCopy === "kept";
  line.dataset.ready = ready;
  if (offlineCopy === "none" || teamCopy === "none") setText(line, _("Scans are saved with no signal, but this page cannot be reopened without one. Keep it open."));
  else setText(line, ready ? _("✓ Ready to race with no signal") : _("Getting ready to race with no signal…"));
}

export function keepOfflineCopy() {
  const settle = (state) => {
    offlineCopy = state;
    showReadiness();
  };
  navigator.serviceWorker?.ready.then(() => settle("kept"));
  const attempt = () => {
    if (navigator.onLine) navigator.serviceWorker.register("/service-worker.js").catch(() => offlineCopy !== "kept" && settle("none"));
    // Signal can fail halfway. And WebKit stalls if the page that asked was left in the moment before its answer.
    setTimeout(() => {
      if (offlineCopy === "kept") return;
      settle("none");
      attempt();
    }, COPY_WITHIN_MS);
  };
  if (navigator.serviceWorker) attempt();
}

/** On an iPhone, Safari and an installed app share no storage, so each is told to keep to itself. */
export function steerInstalling() {
  const isApple = /iPhone|iPad/.test(navigator.userAgent) || (/Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints > 1);
  const place = navigator.standalone ? "app" : "safari";
  for (const note of document.querySelectorAll("[data-iphone]")) note.hidden = !isApple || note.dataset.iphone !== place;
  byId("own-camera").hidden = isApple && place === "app";
  addEventListener("beforeinstallprompt", (offer) => {
    // The browser's own banner would cover the Scan button.
    offer.preventDefault();
    byId("install").hidden = false;
    byId("install").onclick = () => {
      byId("install").hidden = true;
      offer.prompt();
    };
  });
}
