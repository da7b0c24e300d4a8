// The one page behind /race/{userTeamId}, a checkpoint's link /c/{text}, and the installed app's /race/app.
import { keepOfflineCopy, steerInstalling } from "./install.js";
import { pickTeam } from "./picker.js";
import { forgetStale, record } from "./queue.js";
import { openRace } from "./race.js";
import { scans } from "./store.js";
import { linkedText } from "./texts.js";

async function scanFromLink() {
  const text = linkedText(location.pathname);
  if (!text) return;
  const scan = await record(text, { contestId: new URLSearchParams(location.search).get("contest")?.toLowerCase() });
  // Reloading or going back must not scan again, and the text should not stay in the address bar.
  history.replaceState(null, "", "/race/app");
  return scan;
}

async function begin() {
  const scan = await scanFromLink();
  keepOfflineCopy();
  steerInstalling();
  await forgetStale();
  const id = location.pathname.toLowerCase().match(/^\/race\/([0-9a-f-]{36})$/)?.[1] ?? (await pickTeam(scan));
  if (!id) return;
  if (scan) await scans.change(scan.id, { userTeamId: id });
  await openRace(id, scan);
}

// A browser may load a link that it only guesses will be opened, which is not a visit.
if (document.prerendering) document.addEventListener("prerenderingchange", begin, { once: true });
else begin();
