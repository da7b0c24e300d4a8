// Runs the race screen of one team: takes scans, keeps sending them, and asks before a finish.
import { byId, setText } from "../dom.js";
import { seconds } from "../format.js";
import { _ } from "../i18n.js";
import { followGps, offerGps } from "./gps.js";
import { showReadiness } from "./install.js";
import { offerOwnTrack } from "./own-track.js";
import { inSight, isPutAway } from "./owners.js";
import { offerPersistence } from "./persistence.js";
import { followPosition, FRESH_MS, positionAtHand } from "./position.js";
import { inherit, isWaiting, needsConfirming, record, scansOf, sendOthers, straysFor, sync, timeOf } from "./queue.js";
import { saveScans } from "./scan-file.js";
import { showScoreboard } from "./scoreboard.js";
import { clockTime, draw, showVerdict } from "./screen.js";
import { publicUrl } from "./server.js";
import { sendPositions } from "./sharing.js";
import { offerSound, signal } from "./signals.js";
import { guestOf, scans as scanTable, teams } from "./store.js";
import { phoneNow } from "./time.js";
import { scanVerdict } from "./verdicts.js";
import { offerWays } from "./ways.js";

const POLL_MS = 10_000;
const RETRY_MS = 4000;
const AFTER_RACE_MS = 30_000;
// With a good signal the server's verdict comes sooner than this, and is the only one given.
const VERDICT_WITHIN_MS = 1500;
// An old verdict would be taken for the next checkpoint's.
const VERDICT_STAYS_MS = 60_000;

const view = { id: null, team: undefined, scans: [], strays: [], state: "connecting" };
// The scan whose verdict is on show. While `patient`, the server may still answer in time.
let latest, verdictTimer, syncTimer, latestRefresh;
// The scan of the link that opened this page, until the server has answered for the team that was picked for it.
let guessedFor;
let syncing = false;
let syncAgain = false;

const unconfirmed = () => (view.team ? view.scans.filter((scan) => needsConfirming(view.team, scan)) : []);

function announce(verdict, about = null) {
  latest = about;
  clearTimeout(verdictTimer);
  byId("verdict").hidden = !verdict;
  if (!verdict) return;
  showVerdict(verdict, true);
  verdictTimer = setTimeout(announce, VERDICT_STAYS_MS);
}

function askAboutFinish() {
  const finish = unconfirmed().at(-1);
  const [dialog, other] = view.team?.finishDT ? [byId("second-finish"), byId("finishing")] : [byId("finishing"), byId("second-finish")];
  other.close();
  if (!finish) return dialog.close();
  if (latest?.id === finish.id) announce(null);
  const [scanned, together] = [{ time: clockTime(timeOf(finish), view.team) }, view.team.rules?.everyMember];
  const ownFinish = _("You scanned the finish at %(time)s. Your team's clock stops once every member has done so.", scanned);
  const passed = finish.gps && _("You came to the finish at %(time)s. If you are only passing, carry on: the next new checkpoint answers for you.", scanned);
  setText(byId("finishing-text"), passed ? passed : together ? ownFinish : _("You scanned the finish at %(time)s. It stops the clock for your whole team, and later scans will not count.", scanned));
  const both = view.team.finishDT && { ...scanned, finish: clockTime(seconds(view.team.finishDT), view.team) };
  if (both) setText(byId("second-finish-text"), _("Your team finished at %(finish)s. This phone has a finish from %(time)s, which has not been sent. Send it only if it is the true one: the earliest finish counts, and visits after it do not.", both));
  byId("finishing-mates").hidden = view.team.members.length < 2 || Boolean(together);
  if (!dialog.open && finish.gps) signal("held");
  if (!dialog.open) dialog.showModal();
}

/** One that is overtaken by a later one draws nothing: what it read may be from before a tap. */
function refresh() {
  const own = stored().then((found) => (own === latestRefresh ? show(found) : latestRefresh));
  return (latestRefresh = own);
}

async function stored() {
  // Scans first: an accepted one's marking is stored before its outcome, so it is then sure to be in the team.
  const all = await scansOf(view.id);
  const { team, scans } = inSight(view.id, await teams.get(view.id), all);
  return { scans, team, strays: team ? await straysFor(team) : [] };
}

function show({ scans, team, strays }) {
  // Its owner has signed out in another tab.
  if (view.team && !team && isPutAway(view.team)) return location.reload();
  Object.assign(view, { scans, team, strays });
  draw(view);
  tick();
  askAboutFinish();
  followGps();
  showReadiness(!team ? "coming" : teams.unstored.has(view.id) ? "none" : "kept");
  offerPersistence(Boolean(team) && !team.startDT && !scans.length);
  const scan = scans.find(({ id }) => id === latest?.id);
  if (scan && !(isWaiting(scan) && latest.patient)) showVerdict(scanVerdict(team, scan, scans, view.state));
}

function tick() {
  if (view.team && !document.hidden) showScoreboard(view.team, view.scans);
}

/** One exchange at a time. Asking during one brings another straight after it. */
async function keepSending() {
  syncAgain = syncing;
  if (syncing) return;
  syncing = true;
  clearTimeout(syncTimer);
  let wait = 0;
  try {
    ({ state: view.state, wait } = await sync(view.id, refresh));
    if (guessedFor && view.state === "notYours") return await pickAgain();
    if (view.state === "live") guessedFor = undefined;
    if (latest && view.state !== "live") latest.patient = false;
    await refresh();
    if (view.state !== "live") return;
    sendPositions(view.id);
    await sendOthers(view.id);
    if (await inherit(view.id)) syncAgain = true;
  } finally {
    syncing = false;
    const waiting = view.scans.some(isWaiting);
    const pause = Math.max(wait * 1000, waiting ? RETRY_MS : view.team?.finishDT ? AFTER_RACE_MS : POLL_MS);
    // A page in a pocket spares the battery, unless it has something to send.
    syncTimer = setTimeout(() => (waiting || !document.hidden) && keepSending(), syncAgain ? 0 : pause * (1 + Math.random() / 4));
  }
}

/** Someone else has signed in on this phone, and the scan is theirs. */
async function pickAgain() {
  await scanTable.change(guessedFor.id, { userTeamId: null });
  guessedFor = undefined;
  location.replace("/race/app");
}

async function follow(scan) {
  const about = { id: scan.id, patient: true };
  announce({ kind: "sending", title: _("Saved"), text: _("Sending…") }, about);
  setTimeout(() => {
    about.patient = false;
    refresh();
  }, VERDICT_WITHIN_MS);
  keepSending();
  await refresh();
}

async function scanned(text, when = {}) {
  const invitation = [location.origin, publicUrl()].find((site) => text.startsWith(`${site}/race/join/`));
  if (invitation) location.assign(text.slice(invitation.length));
  else await follow(await record(text, { userTeamId: view.id, ...positionAtHand(), ...when }));
}

/** A page that a link has just opened has no position yet. One that comes before the scan has left still counts. */
function locateRecent() {
  const recent = view.scans.filter((scan) => isWaiting(scan) && !scan.lat && (phoneNow() - scan.phoneTime) * 1000 < FRESH_MS);
  for (const scan of recent) {
    Object.assign(scan, positionAtHand());
    scanTable.change(scan.id, positionAtHand());
  }
}

/** The question is about the latest finish scanned. Earlier ones that nobody answered for were strays. */
async function answerFinish(yes) {
  const finishes = unconfirmed();
  const finish = yes && finishes.pop();
  if (finish) await scanTable.change(finish.id, { confirmed: true });
  for (const stray of finishes) await scanTable.remove(stray.id);
  await (finish ? follow(finish) : refresh());
}

async function settleStrays(keep) {
  const { strays } = view;
  if (!keep && !confirm(_("Discard these scans for good?"))) return;
  for (const { id } of strays) await (keep ? scanTable.change(id, { userTeamId: view.id }) : scanTable.remove(id));
  await (keep && strays.length ? follow(strays.at(-1)) : refresh());
}

/** `scan` is one that a checkpoint's link has just made for this team. */
export async function openRace(id, scan) {
  view.id = id;
  guessedFor = guestOf(id) ? undefined : scan;
  history.replaceState(null, "", `/race/${id}`);
  for (const link of document.querySelectorAll("[data-language]")) link.search = `next=/race/${id}`;
  offerSound(byId("sound"));
  offerWays(scanned, announce);
  byId("finish").onclick = byId("send-finish").onclick = () => answerFinish(true);
  byId("keep-racing").onclick = byId("drop-finish").onclick = () => answerFinish(false);
  byId("adopt").onclick = () => settleStrays(true);
  byId("discard").onclick = () => settleStrays(false);
  byId("send").onclick = keepSending;
  for (const button of document.querySelectorAll("[data-save-scans]")) button.onclick = () => saveScans(id);
  byId("share").hidden = !navigator.share;
  byId("share").onclick = () => navigator.share({ title: view.team.teamName, url: byId("join-link").href }).catch(() => {});
  for (const event of ["online", "offline"]) addEventListener(event, keepSending);
  document.addEventListener("visibilitychange", () => {
    if (document.hidden) return;
    refresh();
    keepSending();
  });
  setInterval(tick, 500);
  await refresh();
  followPosition(byId("locate"), locateRecent);
  offerGps(view, follow);
  offerOwnTrack(view, keepSending);
  byId("invite").open = !view.team?.startDT;
  byId("picker").hidden = true;
  byId("race").hidden = false;
  await (scan ? follow(scan) : keepSending());
}
