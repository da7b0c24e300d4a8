"""What anyone may read."""

import orjson
from aiohttp import web

from nutikas_live.core.validation import iso_or_none
from nutikas_live.rogaine.actions import explanations
from nutikas_live.rogaine.public import public_board
from nutikas_live.rogaine.shapes import public as shapes
from nutikas_live.rogaine.shapes.explanation import Explanation
from nutikas_live.rogaine.shapes.participant import EntryForm
from nutikas_live.rogaine.store import contests, people
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.bodies import Prepared
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.pages import words_of
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes("/api/v1", tag="Contests")

RESULTS = web.AppKey("results", LatestCache[Prepared])
ENTRIES = web.AppKey("entries", LatestCache[Prepared])


def _public_seq(tx: Tx, contest_id: str) -> int:
    return public_board(tx, contest_id).seq


def _encoded_results(tx: Tx, contest_id: str) -> Prepared:
    return Prepared(orjson.dumps(public_board(tx, contest_id).results(tx)))


# First, because routes are tried in order, and this is the one that a crowd polls.
@routes.get(
    "/contests/{contest_id}/results",
    ANYONE,
    reply=shapes.ContestResults,
    openapi={"responses": {"304": {"description": "Unchanged since the `If-None-Match` tag"}}},
)
async def get_results(request: web.Request, contest_id: str) -> web.Response:
    """The standings of every team that has started"""
    db = request.app[DB]
    seq = db.recall(_public_seq, contest_id)
    results = await request.app[RESULTS].get(contest_id, seq, lambda: db.read(_encoded_results, contest_id))
    return await results.response(request)


@routes.get("/contests", ANYONE)
async def list_contests(request: web.Request) -> list[shapes.ContestListItem]:
    """Visible contests, newest first, without the unlisted ones"""
    return await request.app[DB].read(lambda tx: [shapes.contest_item(each, tx.now) for each in contests.listed(tx)])


@routes.get("/contests/{contest_id}/entry-form", ANYONE)
async def get_entry_form(request: web.Request, contest_id: str) -> EntryForm:
    """What a team that enters itself is asked, and until when"""

    def read(tx: Tx) -> EntryForm:
        contest = public_board(tx, contest_id).contest
        deadline, terms = iso_or_none(contest.entries_close), people.terms_of(tx, contest)
        return {"entriesClose": deadline, "entryAsks": contest.entry_asks, "entryTerms": terms}

    return await request.app[DB].read(read)


@routes.get("/contests/{contest_id}", ANYONE)
async def get_contest(request: web.Request, contest_id: str) -> shapes.ContestDetails:
    """A contest and its classes"""

    def read(tx: Tx) -> shapes.ContestDetails:
        board = public_board(tx, contest_id)
        return shapes.contest_details(board.contest, board.classes(tx))

    return await request.app[DB].read(read)


@routes.get("/contests/{contest_id}/entries", ANYONE, reply=list[shapes.Entry])
async def get_entries(request: web.Request, contest_id: str) -> web.Response:
    """Every team that is entered, by class and planned start

    It is not found unless the contest's `publicEntries` is on.
    """
    db = request.app[DB]

    def encode(tx: Tx) -> Prepared:
        return Prepared(orjson.dumps(public_board(tx, contest_id).entries(tx)))

    entries = await request.app[ENTRIES].get(contest_id, db.recall(_public_seq, contest_id), lambda: db.read(encode))
    return await entries.response(request)


@routes.get("/contests/{contest_id}/teams/{team_id}", ANYONE)
async def get_team(request: web.Request, contest_id: str, team_id: str) -> shapes.TeamResultDetail:
    """One team's result

    `markings` stays empty until the contest has closed and reveals its routes. `people` is empty where the contest
    hides names.
    """
    return await request.app[DB].read(lambda tx: public_board(tx, contest_id).team_detail(tx, team_id))


@routes.get("/contests/{contest_id}/teams/{team_id}/explanation", ANYONE)
async def explain_public_result(request: web.Request, contest_id: str, team_id: str) -> Explanation:
    """How a team's points add up

    It is not found until the contest reveals its routes, and it never has the organisers' reasons.
    """
    return await request.app[DB].read(explanations.for_public, contest_id, team_id, words_of(request))
