// What a scan came to, in words: `{kind, title, text}`. The kind picks the colour, the sign and the sound.
import { seconds } from "../format.js";
import { _, ngettext } from "../i18n.js";
import { KIND } from "../rogaine.js";
import { timeOf } from "./queue.js";
import { sameCheckpoint } from "./texts.js";

const REASONS = {
  unknownText: _("This code is not one of this contest's checkpoints."),
  beforeOpening: _("It arrived before the contest opened. The organiser will decide whether it counts."),
  afterClose: _("It arrived after the contest closed. The organiser will decide whether it counts."),
  notStarted: _("Your team has not started. It will count once a start from before it arrives."),
  alreadyStarted: _("Your team had already started."),
  afterFinish: _("It arrived after your team's finish. The organiser will decide whether it counts."),
  finishBeforeStart: _("This finish is dated before your start. The organiser will decide whether it counts."),
  amongGuesses: _("It came after too many unknown codes. The organiser will decide whether it counts."),
  tooManyScans: _("Your team has reached its limit of scans."),
  notYourTeam: _("It already counts for another team."),
  gpsOff: _("The contest is no longer punched by GPS. The organiser will decide whether it counts."),
  organiser: _("An organiser decided that it does not count."),
};

/** The team's markings are newest first, and of several at one checkpoint only one has its points. */
function isRepeat(team, marking) {
  const visits = team.markings.filter((other) => other.checkPointId === marking.checkPointId);
  return marking.id !== (visits.find((visit) => visit.score) ?? visits.at(-1)).id;
}

export function markingVerdict(team, marking) {
  const checkpoint = _("Checkpoint %(code)s", { code: marking.checkPointCPCode });
  const line = team.explanation?.lines.find(({ markingId }) => markingId === marking.id);
  if (line?.waits) return { kind: "waiting", title: _("Waiting for your team-mates"), text: line.text };
  if (line?.countable && !line.inDoubt) {
    // Another start or finish stands, mostly a team-mate's from a moment earlier.
    const second = { [KIND.start]: _("Already started"), [KIND.finish]: _("Already finished") }[marking.checkPointType];
    if (!second) return { kind: "held", title: _("Does not count"), text: line.text };
    if (!team.rules?.everyMember) return { kind: "repeat", title: second, text: line.text };
  }
  if (marking.checkPointType === KIND.start) return { kind: "start", title: _("Started"), text: _("Your clock is running. Good luck!") };
  if (marking.checkPointType === KIND.finish) {
    return { kind: "finish", title: _("Finished"), text: ngettext("Well done! You have %(num)d point.", "Well done! You have %(num)d points.", team.finalScore) };
  }
  if (team.rules?.everyMember && !marking.score) return { kind: "new", title: _("Visit recorded"), text: line?.text ?? checkpoint };
  if (isRepeat(team, marking)) return { kind: "repeat", title: _("Already visited"), text: _("%(checkpoint)s gives no more points.", { checkpoint }) };
  const title = marking.score > 0 ? ngettext("+%(num)d point", "+%(num)d points", marking.score) : _("Visit recorded");
  return { kind: "new", title, text: checkpoint };
}

function waitingVerdict(team, scan, others, state) {
  if (team?.stopsAt && Math.floor(timeOf(scan)) > seconds(team.stopsAt)) {
    return { kind: "held", title: _("Saved on this phone"), text: _("The lobby has ended, so this scan is too late to count. Go back to your instructor.") };
  }
  if (scan.gps) {
    const names = { [KIND.start]: _("Started"), [KIND.finish]: _("Finished") };
    return { kind: "waiting", title: names[scan.gps.checkPointType] ?? _("Checkpoint %(code)s", { code: scan.gps.cpCode }), text: _("Saved on this phone") };
  }
  const earlier = [...(team?.markings ?? []).map((marking) => marking.checkPointCPID), ...others.filter(({ id }) => id !== scan.id).map(({ text }) => text)];
  const again = earlier.some((text) => sameCheckpoint(scan.text, text));
  const text = again ? _("You have scanned this one before.") : _("It keeps the time that you scanned it. Carry on!");
  return { kind: "waiting", title: ["signedOut", "notYours", "gone"].includes(state) ? _("Saved on this phone") : _("Saved, waiting for signal"), text };
}

/** `others` are the team's scans on this phone, and `state` is how the last try at sending went. */
export function scanVerdict(team, scan, others = [], state = "offline") {
  if (!scan.outcome) return waitingVerdict(team, scan, others, state);
  if (scan.outcome === "held") return { kind: "held", title: _("Held, not counted yet"), text: REASONS[scan.reason] };
  // A team-mate scanned the same start or finish a moment earlier, which is no cause for alarm.
  if (scan.reason === "alreadyStarted") return { kind: "repeat", title: _("Already started"), text: REASONS.alreadyStarted };
  if (scan.reason === "afterFinish") return { kind: "repeat", title: _("Already finished"), text: _("Your team had already finished.") };
  const marking = team?.markings.find(({ id }) => id === scan.markingId);
  return marking ? markingVerdict(team, marking) : { kind: "rejected", title: _("Not accepted"), text: REASONS[scan.reason ?? "organiser"] };
}
