// The clock, the points, the rank and the penalty, worked out on the phone so that they go on with no signal.
import { byId, setText } from "../dom.js";
import { day, duration, seconds, timeOfDay } from "../format.js";
import { _ } from "../i18n.js";
import { latePenalty } from "../ranking.js";
import { KIND, STATUS_NAMES } from "../rogaine.js";
import { dayAndTime, startsLater, statusText } from "../status.js";
import { isWaiting, timeOf } from "./queue.js";
import { guestOf } from "./store.js";
import { serverNow } from "./time.js";

const SOON_SECONDS = 15 * 60;
const RACING = ["notStarted", "running", "finished"];

const stopOf = (team) => (team.stopsAt ? seconds(team.stopsAt) : Infinity);

/** The phone is not told the start's text. Until the server has said, its first waiting scan is taken to be the start. */
function raceTimes(team, scans, now) {
  const waiting = scans.filter(isWaiting);
  const unsentFinish = waiting.find((scan) => scan.confirmed);
  const start = team.startDT ? seconds(team.startDT) : waiting[0] && Math.floor(timeOf(waiting[0]));
  const finish = team.finishDT ? seconds(team.finishDT) : unsentFinish && Math.floor(timeOf(unsentFinish));
  const stop = stopOf(team);
  const isStopped = !team.finishDT && stop <= Math.min(now, finish ?? Infinity);
  // A lobby that outlasts its contest stops the clocks at the close.
  return { start, finish: isStopped ? Math.max(start, Math.min(stop, seconds(team.openTo))) : finish, isStopped };
}

function beforeStart(team, now) {
  const opening = { time: `${day(team.openFrom, team.timeZone)} ${timeOfDay(team.openFrom, team.timeZone, { withSeconds: false })}`, zone: team.timeZone };
  const advice = now < seconds(team.openFrom) ? _("The contest opens on %(time)s (%(zone)s).", opening) : team.gps ? "" : _("Scan the start when you set off.");
  const planned = team.plannedStart ? [_("Your planned start: %(time)s.", { time: dayAndTime(team.plannedStart, now, team.timeZone) })] : [];
  return { label: _("Time allowed"), time: team.contestClass.duration, advice: [...planned, advice].join(" ") };
}

function onCourse(team, start, now) {
  const { duration: allowed, maxDuration } = team.contestClass;
  const [taken, toClose] = [Math.max(0, now - start), seconds(team.openTo) - now];
  const toStop = stopOf(team) - now;
  const left = Math.min(allowed - taken, toClose, toStop);
  if (left < 0) {
    const grace = maxDuration ? maxDuration - taken : Infinity;
    let advice = _("The contest closes in %(time)s.", { time: duration(toClose) });
    if (toStop <= toClose) advice = _("The lobby ends in %(time)s, and your clock stops then.", { time: duration(toStop) });
    if (grace <= toClose && grace < toStop) advice = _("Finish within %(time)s, or lose all points.", { time: duration(grace) });
    if (grace < 0) advice = _("You are past the longest time allowed, and will score no points.");
    return { label: _("Late by"), time: -left, pace: "late", advice };
  }
  let advice = toClose < allowed - taken ? _("The contest closes before your time is up, so the clock counts to the close.") : "";
  if (toStop === left) advice = _("The clock counts to the end of the lobby. Scans after that do not count.");
  if (!team.startDT) advice = _("Counted from your first saved scan, until there is signal.");
  return { label: _("Time left"), time: left, pace: left <= SOON_SECONDS ? "soon" : "", advice };
}

function afterFinish(team, isStopped) {
  if (!team.finishDT && !isStopped) return _("Your finish is saved. Keep this page open until it has been sent.");
  const wasStopped = isStopped || (guestOf(team.id) && !team.markings.some((marking) => marking.checkPointType === KIND.finish));
  return wasStopped ? _("Your clock has been stopped. Go back to your instructor, so that they know you are safe.") : "";
}

function clockFace(team, { start, finish, isStopped }, now) {
  if (start && finish) return { label: _("Race time"), time: finish - start, advice: afterFinish(team, isStopped) };
  if (now >= seconds(team.openTo)) return { label: _("Time left"), time: 0, advice: _("The contest has closed.") };
  if (startsLater(team, now)) return { label: _("To the start"), time: start - now, advice: `${statusText(team, now, team.timeZone)}.` };
  return start ? onCourse(team, start, now) : beforeStart(team, now);
}

export function showScoreboard(team, scans) {
  const now = Math.floor(serverNow());
  const times = raceTimes(team, scans, now);
  const { label, time, pace = "", advice } = clockFace(team, times, now);
  const settled = team.finishDT || !times.start || startsLater(team, now) || (!times.finish && now >= seconds(team.openTo));
  const penalty = team.penalty + (settled ? 0 : latePenalty((times.finish || now) - times.start, team.contestClass));
  const note = RACING.includes(team.status) ? advice : [`${STATUS_NAMES[team.status]}.`, advice].join(" ");
  byId("scoreboard").hidden = false;
  byId("scoreboard").dataset.pace = pace;
  setText(byId("clock-label"), label);
  setText(byId("clock"), duration(time));
  setText(byId("points"), team.finalScore);
  setText(byId("rank"), team.rank ?? "–");
  setText(byId("rank-label"), team.frozen ? _("Rank at the freeze") : _("Rank"));
  setText(byId("penalty"), penalty ? `−${penalty}` : 0);
  setText(byId("penalty-label"), settled || times.finish ? _("Penalty") : _("Penalty if you finish now"));
  setText(byId("advice"), note);
  byId("advice").hidden = !note;
}
