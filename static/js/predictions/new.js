// Creating a pool: offer the device's time zone, and no choice of scoring for duels.
import { byId } from "../dom.js";

const form = byId("new-pool");
const { timeZone, tournamentInstanceId } = form.elements;

const here = Intl.DateTimeFormat().resolvedOptions().timeZone;
if (!("refused" in form.dataset) && [...timeZone.options].some((option) => option.value === here)) timeZone.value = here;

function showScoring() {
  const isDuels = "duels" in tournamentInstanceId.selectedOptions[0].dataset;
  byId("presets").hidden = isDuels;
  byId("duel-scoring").hidden = !isDuels;
}

tournamentInstanceId.addEventListener("change", showScoring);
showScoring();
