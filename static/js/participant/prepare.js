// On the pages around the race screen: stores the app and the listed teams while there is signal, and sends what waits.
import { byId } from "../dom.js";
import { keepOfflineCopy } from "./install.js";
import { forgetStale, isWaiting, sendOthers, sync } from "./queue.js";
import { say, waitingText } from "./screen.js";
import { scans } from "./store.js";

async function prepare() {
  keepOfflineCopy();
  await forgetStale();
  for (const card of document.querySelectorAll("[data-user-team]")) await sync(card.dataset.userTeam);
  await sendOthers();
  const waiting = (await scans.all()).filter(isWaiting).length;
  if (byId("unsent")) say("unsent", waiting && waitingText(waiting));
}

prepare();
