// The race screen's part about a tracker app: the links that set one up, and what the server says is arriving from it.
import { el, setText } from "../dom.js";
import { part } from "../elements.js";
import { _ } from "../i18n.js";

/**
 * @typedef {{code: string, level: "good" | "bad" | "past", text: string}} Note
 * @typedef {Record<"url" | "osmAndUrl" | "qr" | "traccarLink" | "ownTracksLink" | "gpsLoggerLink", string>} Address
 */

const TO_COPY = ["tracker-url", "osmand-url"];

let shown = "";

/** @param {Address} address */
export function showAddress(address) {
  part("tracker-qr").src = `data:image/svg+xml,${encodeURIComponent(address.qr)}`;
  [part("tracker-url").value, part("osmand-url").value] = [address.url, address.osmAndUrl];
  part("traccar-link").setAttribute("href", address.traccarLink);
  part("owntracks-link").setAttribute("href", address.ownTracksLink);
  part("gpslogger-link").setAttribute("href", address.gpsLoggerLink);
  for (const name of TO_COPY) setText(part(`${name}-copied`), "");
  part("tracker-address").hidden = false;
}

/**
 * @param {Note[] | undefined} notes Undefined if the server could not be asked.
 * @param {boolean} usesApp Only then does a fault also show at the top of the screen.
 */
export function showArrivals(notes, usesApp) {
  const nothing = notes ? _("Nothing has arrived from a tracker app yet.") : _("Without signal, this page cannot tell what is arriving.");
  const lines = notes?.length || !usesApp ? (notes ?? []) : [{ level: "", text: nothing }];
  const box = part("track-arrivals");
  box.hidden = !lines.length;
  // A screen reader would read unchanged lines out again.
  if (shown !== JSON.stringify(lines)) {
    shown = JSON.stringify(lines);
    box.replaceChildren(...lines.map(({ level, text }) => el("p", { class: level === "past" ? "hint" : `notice ${level}` }, text)));
  }
  const fault = usesApp && notes?.find((note) => note.level === "bad");
  part("tracker-warning").hidden = !fault;
  if (fault) setText(part("tracker-warning-text"), fault.text);
}

export function offerTracker() {
  for (const name of TO_COPY) {
    part(name).addEventListener("click", () => {
      part(name).select();
      navigator.clipboard?.writeText(part(name).value).then(() => setText(part(`${name}-copied`), _("Link copied")), () => {});
    });
  }
  part("to-tracker").addEventListener("click", () => {
    for (const name of ["own-track", "tracker"]) part(name).setAttribute("open", "");
    part("own-track").scrollIntoView();
    part("own-track").querySelector("summary")?.focus();
  });
}
