// Rogaine's words.
import { _ } from "./i18n.js";

export const KIND = { regular: 1, finish: 2, start: 3, noScore: 4 };

export const STATUS_NAMES = {
  notStarted: _("Not started"),
  running: _("On course"),
  finished: _("Finished"),
  overTime: _("Over time"),
  missingCheckpoint: _("Missed CP"),
  didNotFinish: _("Did not finish"),
  retired: _("Retired"),
  disqualified: _("Disqualified"),
  notCompeting: _("Not competing"),
};

/** What a marking came to: its points, or else what kind of scan it was. */
export function markingResult({ checkPointType, score }) {
  if (checkPointType === KIND.start) return _("Start");
  if (checkPointType === KIND.finish) return _("Finish");
  return score > 0 ? `+${score}` : String(score);
}
