"""The read-out desk, and the page of one read, whose result and slip the desk shows."""

from dataclasses import dataclass

from aiohttp import web

from nutikas_live.core.errors import Conflict, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.access import OWNER_PAGE
from nutikas_live.rogaine.actions import rolls
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.contests import TIMED
from nutikas_live.rogaine.model.teams import SiCard, Team
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.public import true_board
from nutikas_live.rogaine.rules.judge import LineKind
from nutikas_live.rogaine.rules.missing import Roll
from nutikas_live.rogaine.rules.verdicts import NOT_COUNTING, Verdict
from nutikas_live.rogaine.store import teams
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import radios, readouts, si_cards, stations
from nutikas_live.sportident.shapes import OldPunchesRequest, RadioFramesRequest, ReadoutRequest, SiCardRequest
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.form_reader import FormReader
from nutikas_live.web.forms import Form
from nutikas_live.web.pages import translator


@dataclass(slots=True)
class Split:
    """A stop of the team at a checkpoint, whichever of its members punched. One that `waits` lacks only the others."""

    code: str
    dt: int
    points: int
    counts: bool
    waits: bool


def _splits(state: TeamState) -> list[Split]:
    splits: list[Split] = []
    for marking, earned in sorted(zip(state.facts, state.judged().earned, strict=True), key=lambda pair: pair[0].dt):
        if not marking.is_marking or state.kind_of(marking) in TIMED or earned.verdict is Verdict.ONE_OF_ALL:
            continue
        split = Split(
            state.course.by_id[marking.checkpoint_id].code,
            marking.dt,
            earned.points,
            earned.verdict not in NOT_COUNTING,
            earned.verdict is Verdict.ALONE,
        )
        if not splits or (splits[-1].code, splits[-1].counts) != (split.code, split.counts):
            splits.append(split)
    return splits


def _unread(team: Team, roll: Roll, cards_in: set[int]) -> list[str | int]:
    """Each person once. The other card of one who has read out may hold punches too, and is named by its number."""
    here, unread = set(map(roll.who, cards_in)), [card.number for card in team.si_cards if card.number not in cards_in]
    absent = roll.named(each for each in unread if roll.who(each) not in here)
    return [*(each.name for each in absent), *(each for each in unread if roll.who(each) in here)]


def _one(tx: Tx, ctx: PageContext) -> Variables:
    read = readouts.get(tx, ctx.actor, ctx.subject.id, ctx.words.gettext)
    known = store.stations(tx, ctx.contest.id)
    # The desk shows only the result and the slip, so it needs all the teams only for a read that has none.
    is_at_desk = "desk" in ctx.query
    shown: Variables = {
        "read": read,
        "teams": [] if is_at_desk and read.team else teams.names(tx, ctx.contest.id),
        "errors": {
            code: error
            for code, error in known.errors.items()
            if code in read.run.wrong_clocks and len(known.with_code(code)) == 1
        },
        "old_choice": Form.of(count=read.readout.old_punches),
        "mark": stations.offsets_mark(tx, ctx.contest.id),
    }
    if (team := read.team) is None:
        return shown
    state, cards_in = load_team(tx, team.id)[1], store.cards_in(tx, ctx.contest, [team])
    roll = rolls.of_teams(tx, [team])[team.id]
    return shown | {
        "standing": true_board(tx, team.contest_id).standing(tx, team.id),
        "owner": next((card.name for card in team.si_cards if card.number == read.readout.card), None),
        "unread": _unread(team, roll, cards_in) if read.readout.card else [],
        "splits": _splits(state),
        "others": [line for line in state.explained(ctx.words)["lines"] if line["kind"] != LineKind.VISIT],
    }


routes = Console()
routes.page("/sportident", "sportident/desk.html", lambda tx, ctx: {})
one_read = routes.page("/sportident/readouts/{readout_id}", "sportident/readout.html", _one)


@one_read.action
def give(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    card = reader.request(SiCardRequest, number=ctx.subject.card)
    if not teams.TEAMS.count(tx, "id = ? AND contest_id = ?", reader.get("teamId"), ctx.contest.id):
        raise bad_field("teamId", N_("Choose a team."))
    team_id, holder = reader.get("teamId"), store.owners(tx, ctx.contest.id, {card.number}).get(card.number)
    if ctx.subject.run_by not in (None, team_id):
        raise Conflict(N_("This read has just been given to another team. Open it again."))
    if holder and holder.id != team_id:
        si_cards.take_away(tx, ctx.actor, holder.id, card.number, returned=True)
    if holder is None or holder.id != team_id:
        si_cards.add(tx, ctx.actor, team_id, SiCard(card.number, card.name))
    readouts.move(tx, ctx.actor, ctx.subject.id, team_id, str)
    return "?done=saved"


@one_read.action
def move(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    readouts.move(tx, ctx.actor, ctx.subject.id, reader.get("teamId"), str)
    return "?done=saved"


@one_read.action
def old_punches(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    count = reader.request(OldPunchesRequest).count
    readouts.set_old_punches(tx, ctx.actor, ctx.subject.id, count, str)
    return "?done=saved"


@one_read.action
def set_aside(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    readouts.set_aside(tx, ctx.actor, ctx.subject.id, not reader.get("undo"), str)
    return "?done=saved"


@routes.post("/sportident/readouts.json", OWNER_PAGE)
async def take_read(request: web.Request, caller: Actor, contest_id: str, body: ReadoutRequest) -> object:
    return await request.app[DB].write(readouts.take, caller, contest_id, body, translator(request))


@routes.get("/sportident/readouts.json", OWNER_PAGE)
async def known_reads(request: web.Request, caller: Actor, contest_id: str) -> object:
    return {"ids": await request.app[DB].read(store.readout_ids, contest_id)}


@routes.post("/sportident/punches.json", OWNER_PAGE)
async def take_frames(request: web.Request, caller: Actor, contest_id: str, body: RadioFramesRequest) -> object:
    return await request.app[DB].write(radios.take_frames, caller, contest_id, body)
