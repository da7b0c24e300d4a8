// A team's status as people read it, as in nutikas_live/rogaine/shapes/status_in_words.py.
import { day, seconds, timeOfDay } from "./format.js";
import { _ } from "./i18n.js";
import { STATUS_NAMES } from "./rogaine.js";

/** @typedef {{status: keyof typeof STATUS_NAMES, startDT: string}} Team */

// The page's idea of the server's time can be a little behind a start that has just been scanned.
const SLACK_SECONDS = 2;

/**
 * @param {Team} team
 * @param {number} now
 */
export const startsLater = (team, now) => team.status === "running" && seconds(team.startDT) > now + SLACK_SECONDS;

/**
 * No date if it is today, and seconds only if it has any.
 * @param {string} moment
 * @param {number} now
 * @param {string} zone
 */
function parts(moment, now, zone) {
  const date = day(moment, zone);
  return { day: date === day(now * 1000, zone) ? "" : date, time: timeOfDay(moment, zone, { withSeconds: seconds(moment) % 60 > 0 }) };
}

/**
 * @param {string} moment
 * @param {number} now
 * @param {string} zone
 */
export const dayAndTime = (moment, now, zone) => Object.values(parts(moment, now, zone)).join(" ").trim();

/**
 * @param {Team} team
 * @param {number} now
 * @param {string} zone
 * @returns {string}
 */
export function statusText(team, now, zone) {
  if (!startsLater(team, now)) return STATUS_NAMES[team.status];
  const values = parts(team.startDT, now, zone);
  return values.day ? _("Starts on %(day)s at %(time)s", values) : _("Starts at %(time)s", values);
}
