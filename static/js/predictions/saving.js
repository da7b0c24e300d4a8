// Saves a match's pick as it is made. One request at a time, so the last choice is the one that stays.
import { setText } from "../dom.js";
import { _ } from "../i18n.js";
import { call, isFinal } from "./pool.js";

const RETRY_MS = 3_000;

const unsaved = new Set();
addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());

export function saveAsMade(form) {
  const { outcome, homeGoals, awayGoals } = form.elements;
  const goals = homeGoals ? [homeGoals, awayGoals] : [];
  const status = form.querySelector(".saving");
  const read = () => ({ outcome: outcome.value, homeGoals: homeGoals?.value ?? "", awayGoals: awayGoals?.value ?? "" });
  let stored = read();
  let wanted = stored;

  function say(state, text) {
    status.dataset.state = state;
    setText(status, text);
  }

  function restore() {
    for (const radio of outcome) radio.checked = radio.value === stored.outcome;
    for (const input of goals) input.value = stored[input.name];
  }

  async function send() {
    unsaved.add(form);
    say("saving", _("Saving…"));
    while (wanted !== stored) {
      const sent = wanted;
      try {
        await call("/picks", new URLSearchParams({ match: form.dataset.match, ...sent }));
        stored = sent;
        if (wanted === sent) say("saved", _("Pick saved"));
      } catch (error) {
        if (isFinal(error)) {
          wanted = stored;
          restore();
          say("failed", error.message);
        } else {
          say("failed", _("Not saved yet. Trying again…"));
          await new Promise((resume) => setTimeout(resume, RETRY_MS));
        }
      }
    }
    unsaved.delete(form);
  }

  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", ({ target }) => {
    if (target.type === "radio") {
      for (const input of goals) input.value = "";
    } else if (goals.some((input) => !input.validity.valid)) {
      return say("failed", _("A score is a whole number from 0 to 99."));
    } else if (goals.every((input) => input.value)) {
      outcome.value = ["AWAY", "DRAW", "HOME"][Math.sign(homeGoals.value - awayGoals.value) + 1];
    } else if (goals.some((input) => input.value)) {
      return say("waiting", _("Give both sides of the score."));
    }
    if (!outcome.value) return say("waiting", "");
    wanted = read();
    if (!unsaved.has(form)) send();
  });

  // A half-typed score must not look like the pick once the match has locked.
  return () => unsaved.has(form) || restore();
}
