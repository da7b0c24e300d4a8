// Finds the team that a checkpoint's link, or the installed app, should open. It asks only when it has to.
import { byId, el, setText } from "../dom.js";
import { seconds } from "../format.js";
import { _ } from "../i18n.js";
import { isPutAway } from "./owners.js";
import { isWaiting, sync } from "./queue.js";
import { say } from "./screen.js";
import { api } from "./server.js";
import { signal } from "./signals.js";
import { guestOf, guestTeamIds, recall, remember, scans, teams } from "./store.js";
import { serverNow } from "./time.js";

// An account's teams come newest first, and older ones than these are of no use to a scan.
const RECENT_TEAMS = 5;

const isOver = (team) => Boolean(team.finishDT) || seconds(team.openTo) <= serverNow();
const only = (list) => (list.length === 1 ? list[0] : undefined);
const entryPath = (contestId) => `/contests/${encodeURIComponent(contestId)}/enter`;

async function knownTeams() {
  const stored = await teams.all();
  const unfetched = guestTeamIds().filter((id) => !stored.some((team) => team.id === id));
  const guests = unfetched.map((id) => ({ id, contestId: guestOf(id)?.contestId, teamName: _("My lobby team") }));
  // A guest who has signed in to a team-mate's account is in the team twice.
  const usable = new Map(stored.filter((team) => !team.refused && !isPutAway(team)).map((team) => [team.teamId, team]));
  return [...usable.values(), ...guests];
}

/** A link names its contest, but a code that stays up in the forest may have been printed for an earlier one. Its owner says so once. */
function obvious(known, contestId) {
  const named = known.filter((team) => team.contestId === contestId);
  const current = known.filter((team) => !isOver(team));
  const started = current.filter((team) => team.startDT);
  if (!contestId) return only(started) ?? only(current) ?? only(known.filter((team) => seconds(team.openTo) > serverNow()));
  const entered = named.filter((team) => !isOver(team));
  if (entered.length) return only(entered) ?? only(entered.filter((team) => team.startDT));
  return current.length ? current.find((team) => team.id === recall("linksOf")?.[contestId]) : only(named);
}

/** Resolves to how the server answered. */
async function fetchMine(contestId) {
  // A lobby may have ended since its team was last fetched.
  for (const id of guestTeamIds()) await sync(id);
  try {
    const mine = await api(null, "/userteams");
    for (const { id } of mine.filter((team, place) => place < RECENT_TEAMS || team.contestId === contestId)) await sync(id);
    return "live";
  } catch (failure) {
    return failure.state;
  }
}

function showNoTeam(state, saved, contestId) {
  const [note, label, href] = {
    signedOut: [_("Join your team or sign in, and you can add this scan with the time that you made it."), _("Find my team"), "/race"],
    live: [_("You are in no team yet. Enter or join one, and you can add this scan to it."), _("Find my team"), contestId ? entryPath(contestId) : "/race"],
  }[state] ?? [_("There is no signal, and this phone does not know your team yet. Open your race screen when you have signal."), _("Try again"), "/race/app"];
  if (!saved && ["signedOut", "live"].includes(state)) return location.replace("/race");
  say("picker-note", note);
  say("picker-next", label);
  byId("picker-next").href = href;
}

function showOtherContest(contestId) {
  say("picker-note", _("This code was made for a contest in which you have no team racing. Find or enter your team there. If your own contest uses the same codes, choose your team below."));
  say("picker-next", _("Find my team"));
  byId("picker-next").href = entryPath(contestId);
}

function ask(known) {
  return new Promise((resolve) => {
    const cards = known.sort((one, other) => isOver(one) - isOver(other)).map((team) => {
      const link = el("a", { href: `/race/${team.id}` }, team.teamName);
      link.onclick = (event) => {
        event.preventDefault();
        resolve(team.id);
      };
      return el("li", { class: isOver(team) ? "card linked" : "card linked marked" }, el("h2", {}, link), el("p", {}, team.contestName ?? ""));
    });
    byId("picker-teams").replaceChildren(...cards);
  });
}

/** Resolves to a user-team's id, or to undefined if there is none to pick. `scan` is one that needs a team. */
export async function pickTeam(scan) {
  const contestId = scan?.contestId;
  let team = obvious(await knownTeams(), contestId);
  if (team) return team.id;
  const saved = scan || (await scans.all()).some((each) => isWaiting(each) && !each.userTeamId);
  setText(byId("picker-title"), saved ? _("Your scan is saved on this phone") : _("My teams"));
  byId("picker").hidden = false;
  if (scan) signal("waiting");
  const state = await fetchMine(contestId);
  const known = await knownTeams();
  team = obvious(known, contestId);
  if (team) return team.id;
  if (known.every(isOver)) showNoTeam(state, saved, contestId);
  else if (contestId && !known.some((each) => each.contestId === contestId && !isOver(each))) showOtherContest(contestId);
  else if (scan) say("picker-note", _("Which team is it for?"));
  const id = known.length ? await ask(known) : undefined;
  if (id && contestId) remember("linksOf", { ...recall("linksOf"), [contestId]: id });
  return id;
}
