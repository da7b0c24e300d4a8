// The match list: countdowns to each deadline, and results as they come.
import { serverNow } from "../clock.js";
import { byId, flash, setText } from "../dom.js";
import { day, duration, seconds, timeOfDay } from "../format.js";
import { _, ngettext } from "../i18n.js";
import { follow, pool } from "./pool.js";
import { saveAsMade } from "./saving.js";

const DAY = 86_400;
const SOON = 3_600;
const STANDARD_REASONS = new Map([["The race's standings were corrected.", _("The race's standings were corrected.")]]);

const cards = new Map(
  [...document.querySelectorAll("form[data-match]")].map((form) => [
    form.dataset.match,
    { form, part: (selector) => form.querySelector(selector), showStored: saveAsMade(form) },
  ]),
);

function countdown(left) {
  if (left < DAY) return _("Closes in %(time)s", { time: duration(Math.ceil(left)) });
  return _("Closes in %(days)s d %(hours)s h", { days: Math.floor(left / DAY), hours: Math.floor((left % DAY) / 3600) });
}

function tick() {
  const archived = !byId("archived").hidden;
  for (const { form, part, showStored } of cards.values()) {
    const left = Number(form.dataset.deadline) - serverNow();
    const locked = left <= 0 || "decided" in form.dataset;
    const closed = locked || archived;
    if (closed && !part("fieldset").disabled) showStored();
    part("fieldset").disabled = closed;
    part(".everyone").hidden = left > 0;
    part(".countdown").classList.toggle("live", !closed && left < SOON);
    setText(part(".countdown"), closed ? _("Locked") : countdown(left));
  }
}

function showTimes({ id, kickoffUtc, deadlineUtc }) {
  const { form, part } = cards.get(id);
  form.dataset.deadline = seconds(deadlineUtc);
  setText(part(".kickoff"), `${day(kickoffUtc, pool.zone)} ${timeOfDay(kickoffUtc, pool.zone, { withSeconds: false })}`);
}

function showResult({ matchId, homeGoals, awayGoals, versionNumber, reason }) {
  const { form, part } = cards.get(matchId);
  const score = `${homeGoals}–${awayGoals}`;
  if (part(".result").textContent !== score) {
    flash(form);
    part(".earned").hidden = true;
  }
  form.dataset.decided = "";
  setText(part(".result"), score);
  setText(part(".saving"), "");
  setText(part(".erratum b"), _("Corrected:"));
  setText(part(".erratum span"), STANDARD_REASONS.get(reason) ?? reason);
  part(".outcome").hidden = false;
  part(".erratum").hidden = versionNumber === 1;
}

/** A restore can take a result back. */
function hideResult({ id, isLocked }) {
  const { form, part } = cards.get(id);
  form.toggleAttribute("data-decided", isLocked);
  setText(part(".result"), "");
  part(".outcome").hidden = part(".erratum").hidden = true;
}

function showWithdrawal({ matchId, reason }) {
  const { part } = cards.get(matchId);
  setText(part(".erratum b"), _("Result withdrawn:"));
  setText(part(".erratum span"), reason);
  part(".erratum").hidden = false;
}

follow({
  member: pool.user,
  onData({ matches = [], results, withdrawn = [] }) {
    matches.forEach(showTimes);
    matches.filter(({ id }) => !results.some(({ matchId }) => matchId === id)).forEach(hideResult);
    results.forEach(showResult);
    withdrawn.forEach(showWithdrawal);
    tick();
  },
  onBreakdown(entries) {
    for (const { matchId, pointsEarned } of entries) {
      const badge = cards.get(matchId).part(".earned");
      setText(badge, ngettext("%(num)d point", "%(num)d points", pointsEarned));
      badge.classList.toggle("good", pointsEarned > 0);
      badge.hidden = false;
    }
  },
});
tick();
setInterval(tick, 1000);
