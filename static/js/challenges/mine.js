// The participant's own progress and badges. These are private, so they are fetched rather than broadcast.
import { byId, flash, setText } from "../dom.js";
import { _ } from "../i18n.js";

// The channel carries only the top, so those below it ask.
const POLL_MS = 10_000;

const tiers = new Map([...document.querySelectorAll("[data-tier]")].map((tier) => [tier.dataset.tier, tier.firstElementChild.textContent]));

export const tierName = (tierId) => tiers.get(tierId) ?? "";

/** Marks the elements that are done, and returns those that were not before. */
function mark(kind, ids) {
  const done = new Set(ids);
  return [...document.querySelectorAll(`[data-${kind}]`)].filter((element) => {
    const was = element.hasAttribute("data-done");
    return element.toggleAttribute("data-done", done.has(element.dataset[kind])) && !was;
  });
}

function show({ progress, badges }) {
  setText(byId("my-rank"), progress.rank);
  setText(byId("my-score"), progress.score);
  setText(byId("my-value"), progress.currentValue);
  if (tiers.size) setText(byId("my-tier"), tierName(progress.currentTier) || "–");
  byId("my-bar").value = progress.percentage;
  mark("goal", progress.completedGoals);
  const earned = mark("badge", badges.map((badge) => badge.id));
  earned.forEach(flash);
  if (earned.length) {
    const name = earned.map((badge) => badge.querySelector("b").textContent).join(", ");
    setText(byId("news"), _("New badge: %(name)s", { name }));
  }
}

/** Returns a function that takes the participant's row of each new leaderboard, or nothing if they are not on it. */
export function followMine(challengeId) {
  let latest = 0;
  let onTop = false;

  async function refresh() {
    const turn = ++latest;
    try {
      const reply = await fetch(`/challenges/${challengeId}/me`, { headers: { "X-CSRF-Token": "none" } });
      const mine = await reply.json();
      if (reply.ok && turn === latest) show(mine);
    } catch {
      // The connection's badge tells of an outage, and the next poll tries again.
    }
  }

  setInterval(() => document.hidden || refresh(), POLL_MS);
  return (entry) => {
    if (entry) setText(byId("my-rank"), entry.rank);
    if (entry ? String(entry.score) !== byId("my-score").textContent : onTop) refresh();
    onTop = Boolean(entry);
  };
}
