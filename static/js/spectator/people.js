// Who is in the team, on its page.
import { el, setText } from "../dom.js";
import { part } from "../elements.js";
import { byline } from "./byline.js";

/**
 * They get a list only if one has a club or a country. With names alone, the line under the team's name says it all.
 * @param {{name: string, club: string | null, country: string | null}[]} people
 */
export function showPeople(people) {
  const listed = people.some(({ club, country }) => club || country) ? people : [];
  const items = listed.map(({ name, club, country }) => el("li", {}, el("b", {}, name), " ", el("span", {}, [club, country].filter(Boolean).join(" · "))));
  part("people").replaceChildren(...items);
  part("people").hidden = !items.length;
}

/** @param {{number: number, name: string, memberNames: string}} team */
export function showByline(team) {
  setText(part("team-members"), part("people").hidden ? byline(team) : `#${team.number}`);
}
