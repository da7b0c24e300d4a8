// Follows the position and keeps the screen awake, for as long as the race screen punches or shares by GPS.
import { setText } from "../dom.js";
import { part } from "../elements.js";
import { _ } from "../i18n.js";
import { Passes } from "./passes.js";
import { hasFinished, hasStarted, punch } from "./punching.js";
import { isSharing, keepPosition } from "./sharing.js";
import { recall, remember } from "./store.js";
import { phoneNow, serverNow } from "./time.js";

// As ROUGH_METRES in nutikas_live/maps/model/tracks.py.
const ROUGH_METRES = 50;
const SILENT_SECONDS = 30;

/** @type {{id: string, team?: import("./punching.js").Team, scans: import("./punching.js").Scan[]}} */
let view;
/** @type {(scan: object) => unknown} */
let onPunch;
/** @type {number | undefined} */
let watch;
/** @type {Promise<WakeLockSentinel | undefined> | undefined} */
let wakeLock;
/** @type {{time: number, accuracy: number} | undefined} */
let latest;
let [isRefused, isAwake] = [false, false];
// One at a time, so that each sees the scan before it.
let punched = Promise.resolve();
const passes = new Passes();

const isRacing = () => Boolean(view.team) && !hasFinished(/** @type {import("./punching.js").Team} */ (view.team), view.scans);
const mayPunch = () => Boolean(view.team?.gps) && isRacing() && serverNow() < Date.parse(view.team?.openTo ?? "") / 1000;
const isPunching = () => mayPunch() && part("gps-on").checked;

/** @param {import("./passes.js").Pass[]} found */
function take(found) {
  for (const pass of found) {
    punched = punched.catch(() => {}).then(async () => {
      const scan = view.team && (await punch(pass, view.team));
      if (scan) await onPunch(scan);
    });
  }
}

/** @param {GeolocationPosition} position */
function located({ coords: { latitude: lat, longitude: lon, accuracy } }) {
  const fix = { time: phoneNow(), lat, lon };
  [latest, isRefused] = [{ time: fix.time, accuracy }, false];
  keepPosition(view.id, fix, accuracy);
  if (view.team?.gps && isPunching() && accuracy <= ROUGH_METRES) take(passes.step(fix, view.team.gps));
  showState();
}

/** @returns {[state: string, text: string]} */
function state() {
  if (!part("gps-on").checked) return ["off", _("Off. Scan the QR codes, or turn it on.")];
  if (!isSecureContext || !navigator.geolocation) return ["bad", _("This browser gives no position on this address. It needs HTTPS.")];
  if (isRefused) return ["bad", _("Allow this site to use your location, and reload the page.")];
  if (!latest || phoneNow() - latest.time > SILENT_SECONDS) return ["waiting", _("Waiting for a position…")];
  const metres = { metres: Math.round(latest.accuracy) };
  if (latest.accuracy > ROUGH_METRES) return ["bad", _("The position is too rough to punch: ±%(metres)s m.", metres)];
  if (view.team && !hasStarted(view.team, view.scans)) {
    return ["good", passes.isAtStart ? _("You are at the start. Your clock starts when you leave it.") : _("Ready, ±%(metres)s m. Go to the start.", metres)];
  }
  return ["good", _("Punching, ±%(metres)s m. Keep this page open.", metres)];
}

function showState() {
  part("gps").hidden = !mayPunch();
  const [name, text] = state();
  part("gps").dataset.state = name;
  setText(part("gps-state"), text);
  part("gps-awake").hidden = isAwake || name !== "good";
}

/** @param {boolean} isWanted */
function stayAwake(isWanted) {
  if (!isWanted) {
    wakeLock?.then((lock) => lock?.release());
    wakeLock = undefined;
    return;
  }
  wakeLock ??= navigator.wakeLock?.request("screen").then(
    (lock) => {
      isAwake = true;
      lock.addEventListener("release", () => (isAwake = false));
      return lock;
    },
    () => undefined,
  );
}

/** Call it whenever the team, its scans or a choice may have changed. */
export function followGps() {
  if (!view) return;
  const isWanted = !document.hidden && Boolean(navigator.geolocation) && (isPunching() || (isSharing(view.id) && isRacing()));
  if (isWanted && watch === undefined) {
    const refused = (/** @type {GeolocationPositionError} */ error) => (isRefused = error.code === error.PERMISSION_DENIED);
    watch = navigator.geolocation.watchPosition(located, refused, { enableHighAccuracy: true, maximumAge: 5000 });
  } else if (!isWanted && watch !== undefined) {
    navigator.geolocation.clearWatch(watch);
    watch = undefined;
  }
  stayAwake(isWanted);
  take(passes.settle(isWanted ? phoneNow() : Infinity));
  part("sharing-refused").hidden = !(isRefused && isSharing(view.id));
  showState();
}

/**
 * @param {typeof view} shown The race screen's own, which it keeps up to date.
 * @param {typeof onPunch} follow
 */
export function offerGps(shown, follow) {
  [view, onPunch] = [shown, follow];
  part("gps-on").checked = recall(`punching.${view.id}`) ?? true;
  part("gps-on").addEventListener("change", () => {
    remember(`punching.${view.id}`, part("gps-on").checked);
    followGps();
  });
  document.addEventListener("visibilitychange", followGps);
  // Safari gives the lock only after a tap.
  addEventListener("click", () => {
    if (isAwake) return;
    stayAwake(false);
    followGps();
  });
  setInterval(followGps, 1000);
  followGps();
}
