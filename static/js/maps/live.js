// The live map: where the teams of a class were, as long ago as the organiser has chosen.
import { prefersStillness, setText } from "../dom.js";
import { part } from "../elements.js";
import { seconds, timeOfDay } from "../format.js";
import { _ } from "../i18n.js";
import { fetchJson, watchContest } from "../spectator/watch.js";
import { ageText, STALE_SECONDS } from "./age.js";
import { drawCourse } from "./course.js";
import { Roster } from "./roster.js";
import { Runner } from "./runner.js";
import { classId, contestId, course, linkedTeam, map } from "./stage.js";

/** @typedef {import("./course.js").Point} Point */

const POLL_MS = 5000;
const STEP_MS = 200;
const TAIL_SECONDS = 120;
const FIRST_CHOSEN = 4;

drawCourse(map, course);
const roster = new Roster(cast);
const standings = watchContest(contestId, cast);
// Each team's positions since the page was opened, by the time of day.
/** @type {Map<string, Point[]>} */
let ways = new Map();
/** @type {Map<string, Runner>} */
const runners = new Map();
// The dots glide from the last reply's time to this one's.
let [from, until, heardAt, delay] = [0, 0, 0, 0];
let hasChosen = false;

function cast() {
  if (!standings.contest) return;
  /** @type {import("./roster.js").Entry[]} */
  const entries = standings.inClass(classId).map((/** @type {any} */ { team, rank }) => ({ ...team, rank, points: team.finalScore }));
  const tracked = entries.filter(({ id }) => ways.has(id));
  if (!hasChosen && tracked.length) {
    for (const { id } of [...tracked.filter(({ id }) => id === linkedTeam), ...tracked.slice(0, FIRST_CHOSEN)]) roster.choose(id);
    hasChosen = true;
  }
  roster.show(entries);
  for (const [id, runner] of runners) {
    if (ways.has(id) && runner.colour === roster.chosen.get(id) && runner.name === standings.teams.get(id)?.name) continue;
    runner.remove();
    runners.delete(id);
  }
  for (const team of tracked) {
    const points = ways.get(team.id) ?? [];
    const runner = runners.get(team.id) ?? new Runner(map, team, roster.chosen.get(team.id), points);
    const age = until - points[points.length - 1][0];
    runners.set(team.id, Object.assign(runner, { points }));
    runner.tag(age > STALE_SECONDS ? ageText(age) : "");
  }
  const shown = { time: until && timeOfDay(until * 1000, standings.timeZone), delay: ageText(delay) };
  const when = delay ? _("Positions at %(time)s, %(delay)s behind the standings.", shown) : _("Positions at %(time)s.", shown);
  setText(part("advice"), !until ? "" : tracked.length ? `${when} ${_("Tick a team to follow it.")}` : _("No team of this class is being tracked just now."));
  glide();
}

function glide() {
  const share = prefersStillness() ? 1 : Math.min(1, (performance.now() - heardAt) / POLL_MS);
  for (const runner of runners.values()) runner.moveTo(from + (until - from) * share, TAIL_SECONDS);
}

async function poll() {
  try {
    /** @type {{dt: string, delay: number, teams: {teamId: string, points: Point[]}[]}} */
    const reply = await fetchJson(`/api/v1/contests/${contestId}/positions`);
    const now = seconds(reply.dt);
    ways = new Map(reply.teams.map(({ teamId, points }) => {
      const earlier = (ways.get(teamId) ?? []).filter(([at]) => at < now + points[0][0]);
      return [teamId, [...earlier, ...points.map(([ago, lat, lon]) => /** @type {Point} */ ([now + ago, lat, lon]))]];
    }));
    [from, until, heardAt, delay] = [until || now, now, performance.now(), reply.delay];
    cast();
  } catch (error) {
    // The organiser has stopped showing them.
    if (/** @type {Error} */ (error).cause === 404) return location.reload();
  }
  setTimeout(() => (document.hidden ? document.addEventListener("visibilitychange", poll, { once: true }) : poll()), POLL_MS);
}

setInterval(glide, STEP_MS);
poll();
