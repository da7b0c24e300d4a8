// The instructor's page of one lobby.
import { byId } from "../dom.js";
import { follow, path, setPart, showRows } from "./lobby.js";

function fillPerson(row, person) {
  row.dataset.state = person.state;
  setPart(row, "name", person.name);
  for (const part of ["number", "points", "held", "too_late"]) setPart(row, part, person[part]);
  const has = { ...person, points: person.points !== null, pending: person.held || person.state === "out" };
  for (const part of row.querySelectorAll("[data-if]")) part.hidden = !has[part.dataset.if];
  for (const link of row.querySelectorAll("[data-teams]")) link.href = link.dataset.teams + person.team_id;
  for (const input of row.querySelectorAll("[name=participant]")) input.value = person.id;
  for (const part of row.querySelectorAll("[data-states]")) {
    part.hidden = !part.dataset.states.split(" ").includes(person.state);
  }
}

follow((view) => {
  showRows(byId("roster"), "roster-row", view.roster, fillPerson);
  byId("nobody").hidden = view.roster.length > 0;
  byId("start")?.toggleAttribute("disabled", !view.present || view.ready < view.present);
  byId("some-out")?.toggleAttribute("hidden", !view.out);
  byId("none-out")?.toggleAttribute("hidden", view.out > 0);
});

if (byId("handed-back")) history.replaceState(null, "", path);
byId("full-screen").hidden = !document.fullscreenEnabled;
byId("full-screen").addEventListener("click", () => byId("lobby").requestFullscreen());
