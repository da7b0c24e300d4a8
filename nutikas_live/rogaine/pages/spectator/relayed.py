"""What a relay draws its pages from: its copy of the frames, and the routes that tell it what frames do not."""

from dataclasses import dataclass, replace
from hashlib import sha256
from typing import Any

import orjson
from aiohttp import web

from nutikas_live.core.validation import parse_time
from nutikas_live.live.handshake import seq_in
from nutikas_live.rogaine.channels.feed import ContestFeed
from nutikas_live.rogaine.channels.replica import ContestReplica, Data
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.pages.spectator.leaderboard import leaderboard_page, links_of
from nutikas_live.rogaine.pages.spectator.overview import TICKER_MARKINGS, Overview, board_of, recent_overview
from nutikas_live.rogaine.public import Board
from nutikas_live.rogaine.shapes.public import Entry
from nutikas_live.rogaine.store import contests
from nutikas_live.web.app_keys import DB, SETTINGS
from nutikas_live.web.bodies import json_response
from nutikas_live.web.pages import MENU, Link
from nutikas_live.web.readers import READERS
from nutikas_live.web.routes import ANYONE, Routes

DIGESTS_PATH = "/contest-digests.json"

routes = Routes()


@routes.get(DIGESTS_PATH, ANYONE)
async def contest_digests(request: web.Request) -> list[str]:
    """Tells a relay which ids are those of visible contests. A digest gives nobody an unlisted contest's address."""
    return await request.app[DB].read(lambda tx: sorted(digest_of(each.id) for each in contests.visible(tx)))


def digest_of(contest_id: str) -> str:
    return sha256(contest_id.encode(errors="replace")).hexdigest()


@routes.get("/contests/{contest_id}/surroundings.json", ANYONE)
async def surroundings(request: web.Request, contest_id: str) -> dict[str, object]:
    """What the pages show around the standings, to someone who is not signed in."""

    def shown(links: list[Link]) -> list[tuple[str, str]]:
        return [(link.label, link.path) for link in links if link.shown_to(None)]

    board = board_of(request, contest_id)
    return {
        "selfRegistration": bool(board.contest.self_registration),
        "entriesClose": board.contest.entries_close,
        "showNames": not board.hides_names,
        "publicEntries": board.shows_entries,
        "expected": (await recent_overview(request, board)).expected if board.shows_entries else (),
        "menu": shown(request.app[MENU]),
        "links": shown(links_of(request, contest_id)),
        "publicUrl": request.app[SETTINGS].public_url,
    }


@routes.get("/contests/{contest_id}/missed.json", ANYONE)
async def missed(request: web.Request, contest_id: str) -> web.Response:
    """Some of the public's markings between two `seq`s, for a relay's spectator who is far behind."""
    since, until = seq_in(request) or 0, seq_in(request, "until") or 0
    async with request.app[READERS].turn():
        events = await ContestFeed(request.app[DB], contest_id, is_public=True).events(since, until)
    return json_response({"events": orjson.Fragment(events.array), "reached": events.reached})


@dataclass(frozen=True, slots=True)
class Surroundings:
    """The defaults do while the server cannot be asked."""

    self_registration: bool = False
    menu: tuple[Link, ...] = ()
    links: tuple[Link, ...] = ()
    public_entries: bool = False
    expected: tuple[Entry, ...] = ()
    public_url: str | None = None
    entries_close: int | None = None
    show_names: bool = True

    @classmethod
    def told(cls, data: dict[str, Any]) -> "Surroundings":
        menu, links = (tuple(Link(*each) for each in data[key]) for key in ("menu", "links"))
        expected = tuple(data["expected"])
        settings = data["publicUrl"], data["entriesClose"], data["showNames"]
        return cls(data["selfRegistration"], menu, links, data["publicEntries"], expected, *settings)


def overview_from(replica: ContestReplica, seq: int, markings: list[Data], now: int) -> Overview:
    ticker = replica.named(markings[-TICKER_MARKINGS:])
    return Overview(seq, now, replica.header, replica.classes(), replica.standings(), ticker)


def board_from(overview: Overview, now: int) -> Board:
    header, about = overview.header, overview.header["contest"]
    contest = Contest(about["id"], "", about["name"], 0, parse_time(about["openFrom"]), parse_time(about["openTo"]))
    contest.time_zone = header["timeZone"]
    contest.unlisted, contest.show_names = about.get("unlisted", False), about.get("showNames", True)
    contest.freeze_from = header["frozenAt"] and parse_time(header["frozenAt"])
    return Board(contest, now, is_public=True)


async def relayed_leaderboard(
    request: web.Request, board: Board, overview: Overview, around: Surroundings
) -> web.Response:
    board.contest.self_registration, board.contest.public_entries = around.self_registration, around.public_entries
    board.contest.entries_close = around.entries_close
    # While the server is slow, the entries may be from before it hid people's names.
    if around.expected and not (board.hides_names and around.show_names):
        started = {standing.team.id for standing in overview.table}
        overview = replace(overview, expected=[each for each in around.expected if each["id"] not in started])
    return await leaderboard_page(request, board, overview, around.links, menu=around.menu)
