// Asks the browser, once and before the race, not to clear our storage when the phone runs short of space.
import { byId } from "../dom.js";
import { recall, remember } from "./store.js";

const ASKED = "askedToPersist";
// Other browsers decide by themselves. Firefox shows a question, which would cover the clock and come without a reason.
const asksItsUser = /\bFirefox\//.test(navigator.userAgent);

function ask() {
  remember(ASKED, true);
  navigator.storage.persist().catch(() => {});
}

/** @param {boolean} beforeTheRace */
export async function offerPersistence(beforeTheRace) {
  const offer = /** @type {HTMLElement} */ (byId("persistence"));
  const mayAsk = () => beforeTheRace && Boolean(navigator.storage?.persist) && !recall(ASKED);
  const wanted = mayAsk() && !(await navigator.storage.persisted().catch(() => true)) && mayAsk();
  offer.hidden = !(wanted && asksItsUser);
  if (wanted && !asksItsUser) ask();
  for (const button of offer.querySelectorAll("button")) {
    button.onclick = () => {
      offer.hidden = true;
      if (button.id === "persist") ask();
      else remember(ASKED, true);
    };
  }
}
