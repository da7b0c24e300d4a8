// What a link chooses: `?class=`, `?category=`, `?q=` and `?team=`. The address always says what is on the page.
import { finder } from "../search.js";

const query = new URLSearchParams(location.search);
let saveTimer;

export const chosen = (name) => query.get(name) ?? "";

export function choose(changes, { later = false } = {}) {
  for (const [name, value] of Object.entries(changes)) value ? query.set(name, value) : query.delete(name);
  const save = () => history.replaceState(null, "", location.pathname + (String(query) && `?${query}`));
  // Safari refuses an address that changes with every key press.
  clearTimeout(saveTimer);
  if (later) saveTimer = setTimeout(save, 400);
  else save();
}

/** A class or category that the contest does not have is ignored. */
export function currentView(standings) {
  const category = chosen("category") && standings.categories.includes(chosen("category")) ? chosen("category") : "";
  const search = chosen("q").trim();
  const only = search ? undefined : standings.classes.find(({ id }) => id === chosen("class"));
  return { category, search, classId: only?.id ?? "", classes: only ? [only] : standings.classes };
}

export const sectionTitle = (rules, category) => (category ? `${rules.name} · ${category}` : rules.name);

/** Every word must be in the team's or a member's name, or be its number. "juri" finds Jüri. */
export function matcher(search) {
  const finds = finder(search);
  return ({ team }) => finds(`${team.name} ${team.memberNames}`, team.number);
}
