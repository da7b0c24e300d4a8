"""All that prediction pools know of rogaine."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from aiohttp import web

from nutikas_live.predictions.model import Duel, MatchOutcome
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.extensions import CONTEST_LINKS, ERASE, TABS, Tab
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.public import Board, board_if_public, public_board, true_board
from nutikas_live.rogaine.rules.erasing import Erasure
from nutikas_live.rogaine.rules.ranking import merit, standings
from nutikas_live.rogaine.store import contests, teams
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.pages import Link

__all__ = ["Contest", "Erasure"]

topic = contests.topic
is_unlisted = contests.is_unlisted


@dataclass(frozen=True, slots=True)
class Entrant:
    id: str
    number: int
    name: str
    class_id: str
    class_name: str


def extend(app: web.Application, console_tab: Link, public_links: Callable[[Tx, str], Iterable[Link]]) -> None:
    app[TABS].append(Tab(console_tab.label, console_tab.path))
    CONTEST_LINKS.add(app[DB], public_links)


def join_erasures(app: web.Application, erase: Callable[[Tx, Erasure], None]) -> None:
    ERASE.add(app[DB], erase)


def organised(tx: Tx, user_id: str, contest_id: str) -> Contest:
    return permissions.contest(tx, permissions.Actor(user_id), contest_id)


def visible(tx: Tx, contest_id: str) -> Contest:
    return public_board(tx, contest_id).contest


def is_visible(tx: Tx, contest_id: str) -> bool:
    return board_if_public(tx, contest_id) is not None


def hides_names(tx: Tx, contest_id: str) -> bool:
    return not contests.CONTESTS.require(tx, contest_id).show_names


def public_names(tx: Tx, contest_id: str, team_ids: Iterable[str]) -> dict[str, str]:
    """By the team's id. Also while the contest is hidden, since its pools go on."""
    board = Board(contests.CONTESTS.require(tx, contest_id), tx.now, is_public=True)
    return {team.id: team.name for team in board.team_table.among(tx, "id", team_ids)}


def kickoff(tx: Tx, contest_id: str) -> int:
    """The opening in milliseconds. A kick-off before 1970 is as good as one at its start."""
    return max(0, contests.CONTESTS.require(tx, contest_id).open_from) * 1000


def entrants(tx: Tx, contest_id: str) -> dict[str, Entrant]:
    """For organisers: by id, in the order of class and then number. A duel is public, so no lobby's team is in one."""
    everyone = teams.of_contest(tx, contest_id)
    return {
        team.id: Entrant(team.id, team.number, team.name, each.id, each.name)
        for each in true_board(tx, contest_id).classes(tx)
        for team in everyone
        if team.class_id == each.id and not team.from_lobby
    }


def next_moment(tx: Tx, contest_id: str) -> int | None:
    """When, in seconds, time alone next changes what the public may see."""
    if board := board_if_public(tx, contest_id):
        return board.next_moment
    contest = contests.CONTESTS.get(tx, contest_id)
    return contest.visible_from if contest and contest.deleted_at is None else None


def is_decided(tx: Tx, contest_id: str) -> bool:
    if (board := board_if_public(tx, contest_id)) is None:
        return False
    return board.closed and not board.frozen


def outcomes(tx: Tx, contest_id: str, duels: Iterable[Duel]) -> dict[str, MatchOutcome]:
    """By each duel's id. The team that is ahead wins, a ranked team beats an unranked one, and all else is a draw."""
    board, duels = public_board(tx, contest_id), list(duels)
    sides = {side for duel in duels for side in (duel.home_team_id, duel.away_team_id)}
    table = standings(board.team_table.among(tx, "id", sides), board.classes(tx), board.closed)
    ranked = {standing.team.id: standing for standing in table if standing.rank is not None}

    def outcome(duel: Duel) -> MatchOutcome:
        pair = [ranked.get(duel.home_team_id), ranked.get(duel.away_team_id)]
        # Within one class, its own rule for ties holds.
        one_class = len({each.contest_class.id for each in pair if each}) == 1
        home, away = (merit(each.team, each.contest_class if one_class else None) if each else None for each in pair)
        if home == away:
            return MatchOutcome.DRAW
        return MatchOutcome.HOME if away is None or (home is not None and home < away) else MatchOutcome.AWAY

    return {duel.id: outcome(duel) for duel in duels}
