// The replay on the map: the chosen teams move from a common start, and the standings follow.
import { setText } from "../dom.js";
import { part } from "../elements.js";
import { duration } from "../format.js";
import { _ } from "../i18n.js";
import { fitTo } from "../map.js";
import { KIND } from "../rogaine.js";
import { pointsAt } from "../spectator/curve.js";
import { fetchJson } from "../spectator/watch.js";
import { drawCourse, lineOf } from "./course.js";
import { Roster } from "./roster.js";
import { Runner } from "./runner.js";
import { classId, contestId, course, linkedTeam, map } from "./stage.js";

/**
 * Times are seconds since the team's own start. The teams come in the order of the results.
 * @typedef {object} Team
 * @property {string} id
 * @property {number} number
 * @property {string} name
 * @property {number | null} rank
 * @property {[number, number][]} curve
 * @property {[number, string][]} stops
 * @property {boolean} hasTrack
 * @property {import("./course.js").Point[]} [track]
 */

const FIRST_CHOSEN = 4;
const PLAY_SECONDS = 90;
const TAIL_SHARE = 1 / 20;
const STANDINGS_MS = 250;
const RETRY_MS = 3000;

const [slider, speed] = [part("time"), /** @type {HTMLSelectElement} */ (document.getElementById("speed"))];
const places = new Map(course.map((each) => [each.id, each]));
const markers = drawCourse(map, course);
const roster = new Roster(cast);
/** @type {Map<string, Runner>} */
const runners = new Map();
/** @type {Team[]} */
let teams = [];
let [time, end, frame, tabledAt] = [0, 1, 0, 0];

/**
 * Along its track, and straight from punch to punch where it has none, as before a watch was started.
 * @param {Team} team
 * @returns {import("./course.js").Point[]}
 */
function wayOf({ stops, track = [] }) {
  /** @type {import("./course.js").Point[]} */
  const punches = stops.flatMap(([at, id]) => {
    const place = places.get(id);
    return place ? [[at, place.lat, place.lon]] : [];
  });
  if (!track.length) return punches;
  return [...punches.filter(([at]) => at < track[0][0]), ...track, ...punches.filter(([at]) => at > track[track.length - 1][0])];
}

/** @param {Team} team */
async function fetchTrack(team) {
  team.hasTrack = false;
  team.track = (await fetchJson(`/api/v1/contests/${contestId}/teams/${team.id}/track`).catch(() => null))?.points;
  if (!course.length) fitTo(map, teams.flatMap(({ track = [] }) => lineOf(track)));
  runners.get(team.id)?.remove();
  runners.delete(team.id);
  cast();
}

/** Puts the ticked teams on the map, and takes the others off. */
function cast() {
  for (const team of teams) {
    const [colour, runner] = [roster.chosen.get(team.id), runners.get(team.id)];
    if (colour === runner?.colour) continue;
    runner?.remove();
    runners.delete(team.id);
    if (colour === undefined) continue;
    if (team.hasTrack) fetchTrack(team);
    const way = wayOf(team);
    if (way.length) runners.set(team.id, new Runner(map, team, colour, way));
  }
  show(time);
}

function showStandings() {
  const entries = teams.map((team) => ({ ...team, points: pointsAt(team.curve, time < end ? time : Infinity) }));
  if (time < end) {
    entries.sort((one, other) => other.points - one.points);
    for (const [place, entry] of entries.entries()) entry.rank = entries[place - 1]?.points === entry.points ? entries[place - 1].rank : place + 1;
  }
  roster.show(entries);
  /** @type {Map<string, number>} */
  const taken = new Map();
  for (const { stops } of teams) {
    for (const id of new Set(stops.filter(([at]) => at <= time).map((stop) => stop[1]))) taken.set(id, (taken.get(id) ?? 0) + 1);
  }
  for (const [id, marker] of markers) {
    if (places.get(id)?.checkPointType === KIND.regular) setText(marker.getElement()?.querySelector(".map-shape"), taken.get(id));
  }
}

/** @param {number} moment */
function show(moment, withStandings = true) {
  time = Math.min(moment, end);
  slider.valueAsNumber = time;
  slider.setAttribute("aria-valuetext", duration(time));
  setText(part("clock"), duration(time));
  // At the end no tail is left, and the whole routes can be compared.
  for (const runner of runners.values()) runner.moveTo(time < end ? time : Infinity, end * TAIL_SHARE);
  if (withStandings) showStandings();
}

function pause() {
  cancelAnimationFrame(frame);
  frame = 0;
  setText(part("play"), _("Replay"));
}

function play() {
  let last = performance.now();
  if (time >= end) show(0);
  setText(part("play"), _("Pause"));
  frame = requestAnimationFrame(function step(now) {
    // A tab that was hidden goes on from where it was.
    const moment = time + (Math.min(Math.max(0, now - last), 250) / 1000) * Number(speed.value);
    const isDue = now - tabledAt > STANDINGS_MS || moment >= end;
    [last, tabledAt] = [now, isDue ? now : tabledAt];
    show(moment, isDue);
    if (time < end) frame = requestAnimationFrame(step);
    else pause();
  });
}

async function begin() {
  const fetched = await fetchJson(`/contests/${contestId}/map.json?class=${classId}`).catch(() => null);
  if (!fetched) return setTimeout(begin, RETRY_MS);
  teams = fetched;
  const lengths = teams.map(({ curve, stops }) => Math.max(curve.at(-1)?.[0] ?? 0, stops.at(-1)?.[0] ?? 0)).sort((a, b) => a - b);
  // One phone with a wrong date must not squeeze the race into a corner of the slider.
  time = end = Math.max(1, Math.min(lengths.at(-1) ?? 0, 4 * (lengths[lengths.length >> 1] || Infinity)));
  slider.max = String(end);
  speed.value = ([...speed.options].find(({ value }) => end / Number(value) <= PLAY_SECONDS) ?? speed.options[speed.length - 1]).value;
  const first = [...teams.filter(({ id }) => id === linkedTeam), ...teams.filter(({ id }) => id !== linkedTeam)];
  for (const { id } of first.slice(0, FIRST_CHOSEN)) roster.choose(id);
  part("player").hidden = !teams.length;
  cast();
}

part("play").addEventListener("click", () => (frame ? pause() : play()));
slider.addEventListener("input", () => show(slider.valueAsNumber));
begin();
