// The instructor's page of one lobby.
import { byId } from "../dom.js";
import { follow, setPart, showRows } from "./lobby.js";

function fillPerson(row, person) {
  row.dataset.state = person.state;
  setPart(row, "name", person.name);
  setPart(row, "points", person.points);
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

byId("full-screen").hidden = !document.fullscreenEnabled;
byId("full-screen").addEventListener("click", () => byId("lobby").requestFullscreen());
