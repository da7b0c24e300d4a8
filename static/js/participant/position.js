// GPS. A scan takes the position that is already at hand, and never waits for one.
import { recall, remember } from "./store.js";
import { phoneNow } from "./time.js";

// An older fix is somewhere else on the way, and would make an honest scan look like a false one.
export const FRESH_MS = 20_000;

let fix, watch;

export const positionAtHand = () => (fix && phoneNow() * 1000 - fix.at < FRESH_MS ? { lat: fix.lat, lon: fix.lon } : {});

/** Follows the position while the page is in view and `checkbox` is ticked, which it is at first if the browser already allows it. */
export async function followPosition(checkbox, onFix) {
  function update() {
    if (watch != null) navigator.geolocation.clearWatch(watch);
    watch = null;
    if (!checkbox.checked) fix = null;
    if (!checkbox.checked || document.hidden) return;
    watch = navigator.geolocation.watchPosition(
      ({ coords }) => {
        fix = { lat: coords.latitude.toFixed(6), lon: coords.longitude.toFixed(6), at: phoneNow() * 1000 };
        onFix();
      },
      (error) => error.code === error.PERMISSION_DENIED && (checkbox.checked = false),
      { enableHighAccuracy: true, maximumAge: 5000 },
    );
  }

  checkbox.disabled = !isSecureContext || !navigator.geolocation;
  if (checkbox.disabled) return;
  const permission = await navigator.permissions?.query({ name: "geolocation" }).catch(() => null);
  checkbox.checked = recall("locate") ?? permission?.state === "granted";
  checkbox.addEventListener("change", () => {
    remember("locate", checkbox.checked);
    update();
  });
  document.addEventListener("visibilitychange", update);
  update();
}
