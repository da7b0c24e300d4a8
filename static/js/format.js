// Times and durations, as nutikas_live/web/formats.py writes them.
import { locale } from "./i18n.js";

export const seconds = (iso) => Date.parse(iso) / 1000;

/** Hours are not wrapped into days: 24:10:00. */
export function duration(total) {
  const whole = Math.floor(Math.abs(total));
  const two = (part) => String(part).padStart(2, "0");
  return `${total <= -1 ? "−" : ""}${Math.floor(whole / 3600)}:${two(Math.floor(whole / 60) % 60)}:${two(whole % 60)}`;
}

const formats = new Map();

function inZone(iso, timeZone, options) {
  const key = timeZone + JSON.stringify(options);
  if (!formats.has(key)) formats.set(key, new Intl.DateTimeFormat(locale, { timeZone, hourCycle: "h23", ...options }));
  return formats.get(key).format(new Date(iso));
}

export const timeOfDay = (iso, zone, { withSeconds = true } = {}) =>
  inZone(iso, zone, { timeStyle: withSeconds ? "medium" : "short" });

export const day = (iso, zone) => inZone(iso, zone, { dateStyle: "medium" });

export function span(start, end, zone) {
  const time = (iso) => timeOfDay(iso, zone, { withSeconds: false });
  const lastDay = day(end, zone) === day(start, zone) ? "" : `${day(end, zone)} `;
  return `${day(start, zone)} ${time(start)} – ${lastDay}${time(end)}`;
}
