"""What challenges know of rogaines. Results are read only from the public board, so a freeze holds here too."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from aiohttp import web

from nutikas_live.challenges.model import Participant
from nutikas_live.challenges.model.configuration import Rules
from nutikas_live.challenges.rules import is_in_period, revealing_goals
from nutikas_live.rogaine.extensions import CONTEST_LINKS
from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.rogaine.model.teams import Status, Team
from nutikas_live.rogaine.public import MOMENTS, Board, board_if_public
from nutikas_live.rogaine.store import checkpoints, contests
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.markings import SINCE
from nutikas_live.rogaine.store.teams import USER_TEAMS
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.pages import Link

topic = contests.topic


@dataclass(frozen=True, slots=True)
class Source:
    id: str
    name: str
    open_from: int
    frozen: bool


@dataclass(frozen=True, slots=True)
class Earned:
    """`at` is when the last of it was earned."""

    goals: list[str]
    value: float
    at: int


@dataclass(frozen=True, slots=True)
class Change:
    """`seq` is the public board's, or None while the contest is hidden."""

    seq: int | None
    user_ids: set[str]
    next_moment: int | None


def link_from_contests(app: web.Application, links: Callable[[Tx, str], Iterable[Link]]) -> None:
    CONTEST_LINKS.add(app[DB], links)


def _boards(tx: Tx, contest_ids: Iterable[str]) -> list[Board]:
    return [board for contest_id in contest_ids if (board := board_if_public(tx, contest_id))]


def existing(tx: Tx, contest_ids: Iterable[str]) -> set[str]:
    return {contest.id for contest in CONTESTS.among(tx, "id", contest_ids)}


def visible(tx: Tx, contest_ids: Iterable[str]) -> list[Source]:
    return [Source(b.contest.id, b.contest.name, b.contest.open_from, b.frozen) for b in _boards(tx, contest_ids)]


def choices(tx: Tx) -> list[Source]:
    """For admins: hidden contests too, the newest first."""
    found = CONTESTS.where(tx, "deleted_at IS NULL ORDER BY open_from DESC, id DESC")
    return [Source(each.id, each.name, each.open_from, each.is_frozen(tx.now)) for each in found]


def goals_of(tx: Tx, rules: Rules) -> list[dict[str, object]]:
    """A goal for each regular checkpoint of the contests that are public. A QR text never becomes part of one."""
    boards = _boards(tx, rules.sources)
    return [
        {
            "id": checkpoint.id,
            "name": f"{board.contest.name[:60]}: {checkpoint.code[:60]}" if len(boards) > 1 else checkpoint.code[:128],
            **({"points": max(0, checkpoint.score)} if rules.configuration.scoring.method == "points" else {}),
        }
        for board in boards
        for checkpoint in checkpoints.of_contest(tx, board.contest.id)
        if checkpoint.kind == Kind.REGULAR
    ]


def change_since(tx: Tx, contest_id: str, seq: int | None) -> Change:
    """Whose results may differ from those at `seq`. After a scan, that is one team's members."""
    board = board_if_public(tx, contest_id)
    current = board.seq if board else None
    if current == seq:
        members = []
    elif board and seq is not None and board.same_structure_since(seq):
        revision = seq // MOMENTS
        team_ids = {
            team.id for team in board.team_table.where(tx, "contest_id = ? AND revision > ?", contest_id, revision)
        }
        team_ids |= {marking.team_id for marking in board.marking_table.where(tx, SINCE, contest_id, revision)}
        members = USER_TEAMS.among(tx, "team_id", team_ids)
    else:
        members = USER_TEAMS.where(tx, "team_id IN (SELECT id FROM teams WHERE contest_id = ?)", contest_id)
    user_ids = {member.user_id for member in members if member.user_id}
    return Change(current, user_ids, board.next_moment if board else None)


def _waiting_goals_in(tx: Tx, board: Board, rules: Rules) -> set[str]:
    """The contest's goals that wait until its routes are public, because a change of score would name them."""
    if board.reveals_routes or not rules.collects:
        return set()
    course = CHECKPOINTS.where(tx, "contest_id = ?", board.contest.id)
    return revealing_goals(rules, {name for checkpoint in course for name in (checkpoint.id, checkpoint.code)})


def waiting_goals(tx: Tx, rules: Rules) -> set[str]:
    return {goal for board in _boards(tx, rules.sources) for goal in _waiting_goals_in(tx, board, rules)}


class Results:
    """Works out participants' progress from a challenge's source contests, within one transaction."""

    def __init__(self, tx: Tx, rules: Rules) -> None:
        self._tx = tx
        self._rules = rules
        self._boards = _boards(tx, rules.sources)
        self._waiting = {board.contest.id: _waiting_goals_in(tx, board, rules) for board in self._boards}

    def earned(self, participant: Participant) -> Earned:
        return (self._collected if self._rules.collects else self._summed)(participant)

    def _teams(self, board: Board, participant: Participant) -> list[Team]:
        mine = "id IN (SELECT team_id FROM user_teams WHERE user_id = ? AND revoked_at IS NULL) AND +contest_id = ?"
        teams = board.team_table.where(self._tx, mine, participant.user_id, board.contest.id)
        return [team for team in teams if board.lists(team) and team.set_status != Status.DISQUALIFIED]

    def _collected(self, participant: Participant) -> Earned:
        """A goal's id is a checkpoint's id, or a printed code in any of the contests."""
        visits = [
            (marking.dt, marking.checkpoint_id, board.contest.id)
            for board in self._boards
            for team in self._teams(board, participant)
            for marking in board.marking_table.where(self._tx, "team_id = ?", team.id)
            if marking.counts and is_in_period(self._rules, marking.dt, participant.joined_at)
        ]
        codes = {each.id: each.code for each in CHECKPOINTS.among(self._tx, "id", {visit[1] for visit in visits})}
        found: dict[str, int] = {}
        for dt, checkpoint_id, contest_id in sorted(visits, key=lambda visit: visit[0]):
            for goal in (checkpoint_id, codes.get(checkpoint_id, "")):
                if goal in self._rules.points and goal not in self._waiting[contest_id]:
                    found.setdefault(goal, dt)
        return Earned(list(found), len(found), max(found.values(), default=participant.joined_at))

    def _summed(self, participant: Participant) -> Earned:
        """One team a contest, the best, so that collecting join codes earns nothing."""
        total, moments = 0, []
        for board in self._boards:
            teams = self._teams(board, participant)
            teams = [team for team in teams if is_in_period(self._rules, team.start_dt or 0, participant.joined_at)]
            if best := max(teams, key=lambda team: team.final_score, default=None):
                total += best.final_score
                scored = board.marking_table.first(self._tx, "team_id = ? AND score > 0 ORDER BY dt DESC", best.id)
                moments += [scored.dt] if scored else []
        return Earned([], max(0, total), max(moments, default=participant.joined_at))
