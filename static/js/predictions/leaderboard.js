// The leaderboard page: the standings, and one member's points match by match.
import { byId, el } from "../dom.js";
import { _ } from "../i18n.js";
import { follow, home } from "./pool.js";

const score = ({ homeGoals, awayGoals }) => `${homeGoals}–${awayGoals}`;

function pickText({ pickJson, isPickHidden, homeTeamName, awayTeamName }) {
  if (isPickHidden) return _("Secret");
  if (!pickJson) return _("No pick");
  if (pickJson.type === "SCORE") return score(pickJson);
  return { HOME: homeTeamName, DRAW: _("Draw"), AWAY: awayTeamName }[pickJson.outcome];
}

function entryRow(entry) {
  const { outcomePoints, exactBonus } = entry.details;
  const href = `${home}/match?${new URLSearchParams({ match: entry.matchId })}`;
  const points = exactBonus ? `${outcomePoints} + ${exactBonus}` : String(outcomePoints);
  return el(
    "tr",
    {},
    el("th", { scope: "row" }, el("a", { href }, `${entry.homeTeamName} – ${entry.awayTeamName}`)),
    el("td", {}, pickText(entry)),
    el("td", { class: "number" }, score(entry.result)),
    el("td", { class: "number" }, el("span", { class: entry.pointsEarned ? "badge good" : "badge" }, points)),
  );
}

follow({
  member: byId("standings").dataset.chosen,
  onBreakdown(entries) {
    const table = byId("breakdown").querySelector("table");
    table.tBodies[0].replaceChildren(...entries.map(entryRow));
    table.hidden = !entries.length;
    byId("breakdown").querySelector(".empty").hidden = !table.hidden;
  },
});
