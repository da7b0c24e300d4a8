// The prize-giving: each class's name, then its teams from last to first, a step at a time.
import { byId } from "../dom.js";

const rounds = [...document.querySelectorAll(".round")];
const steps = rounds.flatMap((round) => [null, ...[...round.querySelectorAll("li")].reverse()].map((team) => ({ round, team })));
// A presenter's clicker sends PageDown and PageUp.
const KEYS = { " ": 1, Enter: 1, ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
let current = 0;

function move(by) {
  current = Math.min(Math.max(current + by, 0), steps.length - 1);
  for (const round of rounds) round.hidden = round !== steps[current].round;
  for (const [place, { team }] of steps.entries()) {
    team?.toggleAttribute("hidden", place > current);
    team?.classList.toggle("called", place === current);
  }
}

byId("next").addEventListener("click", () => move(1));
byId("back").addEventListener("click", () => move(-1));
addEventListener("keydown", (event) => {
  const pressesControl = [" ", "Enter"].includes(event.key) && event.target.closest("a, button, summary");
  if (!KEYS[event.key] || pressesControl || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  // A key that is held down must not run through to the winner.
  if (!event.repeat) move(KEYS[event.key]);
});
move(0);
