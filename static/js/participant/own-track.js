// The race screen's fold about the member's track: sharing positions, a tracker app's address, a file, and deleting.
import { setText } from "../dom.js";
import { part } from "../elements.js";
import { day, seconds, timeOfDay } from "../format.js";
import { _, locale } from "../i18n.js";
import { followGps } from "./gps.js";
import { api } from "./server.js";
import { isSharing, setSharing } from "./sharing.js";
import { recall, remember } from "./store.js";
import { serverNow } from "./time.js";
import { offerTracker, showAddress, showArrivals } from "./tracker.js";

const REFRESH_MS = 10_000;

/**
 * @param {{id: string, team?: {timeZone: string, openTo: string, finishDT: string | null}}} view
 * @param {() => unknown} onUpload A track can bring visits.
 */
export function offerOwnTrack(view, onUpload) {
  const { id } = view;
  /** @type {(path: string, method?: string, body?: Blob) => Promise<any>} */
  const call = (path, method, body) => api(id, `/userteams/${id}/${path}`, method && (() => body ?? {}), method);
  const isRacing = () => !view.team?.finishDT && serverNow() < seconds(view.team?.openTo);
  const usesApp = () => Boolean(recall(`tracker.${id}`)) && !isSharing(id) && isRacing();

  /** @param {string} text */
  function say(text, kind = "good") {
    part("track-news").hidden = !text;
    part("track-news").className = `notice ${kind}`;
    setText(part("track-news"), text);
  }

  /** @param {() => Promise<unknown>} work */
  async function attempt(work) {
    try {
      await work();
    } catch (failure) {
      say(/** @type {{said?: string}} */ (failure).said ?? _("That needs signal. Try again when you have some."), "bad");
    }
  }

  async function showStored() {
    const { fixes, metres, firstDT, liveFixes, lastFixDT, trackingDelay, arrivals } = await call("track");
    const km = (metres / 1000).toLocaleString(locale, { maximumFractionDigits: 1 });
    const lines = [
      fixes && _("Your uploaded track is %(km)s km long, from %(day)s.", { km, day: day(firstDT, view.team?.timeZone) }),
      lastFixDT && _("The last live position is from %(time)s.", { time: timeOfDay(lastFixDT, view.team?.timeZone) }),
    ];
    setText(part("track-stored"), lines.filter(Boolean).join(" "));
    part("track-kept").hidden = !fixes && !liveFixes;
    part("track-shown-live").hidden = trackingDelay === null;
    showArrivals(arrivals, usesApp());
  }

  async function fetchAddress() {
    showAddress(await call("tracker", "POST"));
    remember(`tracker.${id}`, true);
    refresh();
  }

  const isOpen = (/** @type {string} */ name) => part(name).hasAttribute("open");
  // Those who may have an app are told of its faults also while the fold is shut.
  const isWatched = () => isOpen("own-track") || usesApp();
  function refresh() {
    if (document.hidden) return;
    if (isWatched()) showStored().catch((failure) => showArrivals(undefined, usesApp() && failure.state === "offline"));
    else showArrivals([], false);
  }
  part("own-track").addEventListener("toggle", refresh);
  document.addEventListener("visibilitychange", refresh);
  setInterval(refresh, REFRESH_MS);
  refresh();
  offerTracker();
  part("no-tracker").addEventListener("click", () => {
    remember(`tracker.${id}`, false);
    part("tracker-warning").hidden = true;
  });
  part("tracker").addEventListener("toggle", () => isOpen("tracker") && attempt(fetchAddress));
  part("renew-tracker").addEventListener("click", () => confirm(_("The old address will stop working. Make a new one?")) && attempt(() => call("tracker", "DELETE").then(fetchAddress)));

  part("sharing").checked = isSharing(id);
  part("sharing").addEventListener("change", () => {
    setSharing(id, part("sharing").checked);
    followGps();
  });

  part("choose-track").addEventListener("click", () => part("track-file").click());
  part("track-file").addEventListener("change", async () => {
    const file = part("track-file").files?.[0];
    if (!file) return;
    say(_("Sending…"), "");
    await attempt(async () => {
      await call("track", "POST", file);
      say(_("The track is uploaded."));
      onUpload();
      await showStored();
    });
    part("track-file").value = "";
  });

  part("delete-track").addEventListener("click", () => {
    if (!confirm(_("Delete your track and your live positions for good?"))) return;
    setSharing(id, (part("sharing").checked = false));
    attempt(async () => {
      await call("track", "DELETE");
      say(_("The track is deleted."));
      await showStored();
    });
  });
}
