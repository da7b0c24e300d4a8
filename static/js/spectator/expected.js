// The teams that are yet to start, as the page came with them. Each leaves the list when it joins the standings.
import { setText } from "../dom.js";
import { finder } from "../search.js";

const section = document.getElementById("expected");
const rows = [...(section?.querySelectorAll("[data-entry]") ?? [])].map((element) => ({
  element,
  id: element.getAttribute("data-entry") ?? "",
  classId: element.getAttribute("data-class"),
  categories: JSON.parse(element.getAttribute("data-categories") ?? "[]"),
  number: element.firstElementChild?.textContent ?? "",
  text: element.querySelector("th")?.textContent ?? "",
}));

/**
 * @param {{teams: Map<string, unknown>, closed: boolean, contest: {showNames?: boolean}}} standings
 * @param {{classId: string, category: string, search: string}} view
 */
export function showExpected({ teams, closed, contest }, { classId, category, search }) {
  if (!section) return;
  // No frame has these teams, so a list from before the names were hidden cannot be put right.
  if (contest.showNames === false && section.hasAttribute("data-has-names")) section.remove();
  const finds = finder(search);
  const groups = new Set();
  let count = 0;
  for (const row of rows) {
    const inView = (!classId || row.classId === classId) && (!category || row.categories.includes(category));
    const shown = inView && !teams.has(row.id) && (!search || finds(row.text, row.number));
    row.element.toggleAttribute("hidden", !shown);
    if (shown) groups.add(row.element.closest("[data-group]"));
    count += Number(shown);
  }
  for (const group of section.querySelectorAll("[data-group]")) group.toggleAttribute("hidden", !groups.has(group));
  section.hidden = closed || !count;
  setText(section.querySelector(".badge"), count);
}
