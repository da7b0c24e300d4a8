// Ranks teams as nutikas_live/rogaine/rules/ranking.py does. Updates carry no ranks, so the browser works them out.
const RANKED = new Set(["running", "finished"]);

/** Seconds from start to finish, or null. */
export const elapsed = (team) =>
  team.startDT && team.finishDT ? (Date.parse(team.finishDT) - Date.parse(team.startDT)) / 1000 : null;

const byPoints = (one, other) => other.points - one.points;
const compare = (one, other) => byPoints(one, other) || (one.time === other.time ? 0 : one.time - other.time);

/** One class's teams as `{team, rank, categories}`: by rank, and then the unplaced. Each category has its `name` and `rank`. */
export function ranked(teams, ties) {
  const entries = teams.map((team) => ({ team, rank: null, points: team.finalScore, time: elapsed(team) ?? Infinity }));
  entries.sort((one, other) => compare(one, other) || one.team.number - other.team.number);
  const placed = entries.filter(({ team }) => RANKED.has(team.status) && team.startDT);
  // By category, and under null for the whole class. Teams arrive best first.
  const fields = new Map();
  function rankIn(name, entry) {
    const { count = 0, last, rank } = fields.get(name) ?? {};
    const isTied = last && (ties === "shared" ? byPoints : compare)(last, entry) === 0;
    fields.set(name, { count: count + 1, last: entry, rank: isTied ? rank : count + 1 });
    return fields.get(name).rank;
  }
  for (const entry of placed) entry.rank = rankIn(null, entry);
  return [...placed, ...entries.filter(({ rank }) => rank === null)].map((entry) => {
    const categories = entry.team.categories.map(({ name }) => ({ name, rank: entry.rank && rankIn(name, entry) }));
    return { team: entry.team, rank: entry.rank, categories };
  });
}

const MAX_PENALTY = 2 ** 31 - 1;

/** As `late_penalty` in nutikas_live/rogaine/rules/lateness.py: each step charges for its own part of the lateness. */
export function latePenalty(seconds, { duration, overDurationUnit, overDurationPenalty, lateSteps, lateUnits }) {
  const steps = lateSteps?.length ? lateSteps : [{ after: 0, unit: overDurationUnit || 1, points: overDurationPenalty }];
  let late = Math.floor(seconds) - duration;
  if (late <= steps[0].after) return 0;
  if (lateUnits === "reached") late += 1;
  const round = lateUnits === "completed" ? Math.floor : Math.ceil;
  const costs = steps.map(({ after, unit, points }, place) => points * round(Math.max(0, Math.min(late, steps[place + 1]?.after ?? late) - after) / unit));
  return Math.min(costs.reduce((sum, cost) => sum + cost), MAX_PENALTY);
}

/** A team's time on the clock at `now`, or null if it has none. */
export const timeTaken = (team, now) =>
  elapsed(team) ?? (team.status === "running" ? Math.max(0, Math.floor(now - Date.parse(team.startDT) / 1000)) : null);

/** What a team still out would lose if it finished at `now`. */
export const provisionalPenalty = (team, rules, now) => (team.status === "running" ? latePenalty(timeTaken(team, now), rules) : 0);
