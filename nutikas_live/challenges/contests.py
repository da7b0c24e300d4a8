"""What challenges know of rogaines. Results are read only from the public board, so a freeze holds here too."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from aiohttp import web

from nutikas_live.challenges.model import Challenge, Participant
from nutikas_live.challenges.model.configuration import Rules
from nutikas_live.challenges.model.races import Checkpoint, Race
from nutikas_live.challenges.rules import is_in_period, revealing_goals
from nutikas_live.challenges.rules.goals import is_within_dates
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.extensions import CONTEST_LINKS
from nutikas_live.rogaine.model.contests import Contest, Kind
from nutikas_live.rogaine.model.teams import Status, Team
from nutikas_live.rogaine.public import MOMENTS, Board, board_if_public
from nutikas_live.rogaine.rules.judge import judge
from nutikas_live.rogaine.store import checkpoints, contests
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.markings import SINCE
from nutikas_live.rogaine.store.teams import IN_CONTEST, USER_TEAMS
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.pages import Link

topic = contests.topic


@dataclass(frozen=True, slots=True)
class Earned:
    """`at` is when the last of it was earned."""

    goals: list[str]
    value: float
    at: int


@dataclass(frozen=True, slots=True)
class Change:
    """`seq` is the public board's, or None while the contest is hidden. If it is `whole`, more than scans changed."""

    seq: int | None
    hidden_revision: int | None
    reveals_routes: bool
    whole: bool
    user_ids: set[str]
    next_moment: int | None


def link_from_contests(app: web.Application, links: Callable[[Tx, str], Iterable[Link]]) -> None:
    CONTEST_LINKS.add(app[DB], links)


def _boards(tx: Tx, contest_ids: Iterable[str]) -> list[Board]:
    return [board for contest_id in contest_ids if (board := board_if_public(tx, contest_id))]


def existing(tx: Tx, contest_ids: Iterable[str]) -> set[str]:
    return {contest.id for contest in CONTESTS.among(tx, "id", contest_ids)}


def unlisted(tx: Tx, contest_ids: Iterable[str]) -> list[str]:
    return [each for each in contest_ids if contests.is_unlisted(tx, each)]


def _race(contest: Contest, now: int) -> Race:
    times = contest.open_from, contest.open_to
    state = contest.is_visible(now), contest.is_frozen(now), bool(contest.unlisted)
    return Race(contest.id, contest.organisation_id, contest.name, *times, *state, contest.first_day.isoformat())


def _course(tx: Tx, contest_id: str) -> tuple[Checkpoint, ...]:
    course = checkpoints.of_contest(tx, contest_id)
    return tuple(Checkpoint(each.id, each.code, each.score, each.kind == Kind.REGULAR) for each in course)


def races(tx: Tx, contest_ids: Iterable[str]) -> list[Race]:
    """With their checkpoints. Hidden ones are among them, and deleted ones are not."""
    found = (CONTESTS.get(tx, contest_id) for contest_id in contest_ids)
    kept = [contest for contest in found if contest and contest.deleted_at is None]
    return [replace(_race(contest, tx.now), checkpoints=_course(tx, contest.id)) for contest in kept]


def managed_races(tx: Tx, challenge: Challenge) -> list[Race]:
    """Those of its races that whoever manages the challenge may see."""
    found = races(tx, challenge.rules.sources)
    return [race for race in found if race.is_public or challenge.organisation_id in (None, race.organisation_id)]


def choices(tx: Tx) -> list[Race]:
    """Hidden contests too, the newest first, and without their checkpoints."""
    return [_race(each, tx.now) for each in CONTESTS.where(tx, "deleted_at IS NULL ORDER BY open_from DESC, id DESC")]


def awaited(tx: Tx, challenge: Challenge) -> list[str]:
    """The contests that an ended challenge waits for: they had opened by its end, and do not show their routes.

    One that was deleted after the end is awaited for as long as it can be brought back.
    """
    if (end := challenge.ended_at) is None or challenge.is_final:
        return []
    return [
        contest.id
        for contest in CONTESTS.among(tx, "id", challenge.rules.sources, "open_from, id")
        if contest.open_from <= end
        and is_within_dates(challenge.rules, _race(contest, tx.now))
        and (contest.deleted_at is None or contest.deleted_at >= end)
        and not ((board := board_if_public(tx, contest.id)) and board.reveals_routes)
    ]


def change_since(tx: Tx, contest_id: str, before: Change | None) -> Change:
    """Whose results may differ from those `before`. After a scan, that is one team's members."""
    board = board_if_public(tx, contest_id)
    seq, reveals = (board.seq, board.reveals_routes) if board else (None, False)
    hidden = None if board else tx.value("SELECT structure_revision FROM contests WHERE id = ?", contest_id)
    since = before.seq if before and before.reveals_routes == reveals else None
    whole = False
    if before and (before.seq, before.hidden_revision, before.reveals_routes) == (seq, hidden, reveals):
        members = []
    elif board and since is not None and board.same_structure_since(since):
        revision = since // MOMENTS
        team_ids = {
            team.id for team in board.team_table.where(tx, "contest_id = ? AND revision > ?", contest_id, revision)
        }
        team_ids |= {marking.team_id for marking in board.scored_marking_table.where(tx, SINCE, contest_id, revision)}
        members = USER_TEAMS.among(tx, "team_id", team_ids)
    else:
        whole = True
        members = USER_TEAMS.where(tx, IN_CONTEST, contest_id)
    user_ids = {member.user_id for member in members if member.user_id}
    return Change(seq, hidden, reveals, whole, user_ids, board.next_moment if board else None)


def _revealing_goals_in(tx: Tx, board: Board, rules: Rules) -> set[str]:
    """The contest's goals that a change of score would name."""
    course = CHECKPOINTS.where(tx, "contest_id = ?", board.contest.id) if rules.collects else []
    return revealing_goals(rules, {name for checkpoint in course for name in (checkpoint.id, checkpoint.code)})


def waiting_goals(tx: Tx, rules: Rules) -> set[str]:
    """Those that count only once their race's routes are public."""
    secret = [board for board in _boards(tx, rules.sources) if not board.reveals_routes]
    return {goal for board in secret for goal in _revealing_goals_in(tx, board, rules)}


def _judged_at(tx: Tx, team_id: str, moment: int) -> int:
    """A team's score from what it had done by `moment`, with the organisers' adjustments."""
    state = load_team(tx, team_id)[1]
    facts = [fact for fact in state.facts if fact.dt <= moment]
    ids = {fact.id for fact in facts}
    times = [each for each in state.decisions.times if (each.dt or 0) <= moment and each.fact_id in (None, *ids)]
    decisions = replace(state.decisions, times=tuple(times), typed=None)
    return judge(facts, decisions, state.rulebook, state.members()).totals.final_score


class Results:
    """Works out participants' progress from a challenge's source contests, within one transaction.

    The public never sees the route or the splits of a lobby's team. So what such a team earns is dated at its start,
    and it earns no goal that its score would name.
    """

    def __init__(self, tx: Tx, challenge: Challenge) -> None:
        self._tx = tx
        self._challenge = challenge
        self._rules = challenge.rules
        self._boards = _boards(tx, self._rules.sources)
        self._revealing: dict[str, set[str]] = {}

    def earned(self, participant: Participant) -> Earned:
        return (self._collected if self._rules.collects else self._summed)(participant)

    def _teams(self, board: Board, participant: Participant) -> list[Team]:
        mine = "id IN (SELECT team_id FROM user_teams WHERE user_id = ? AND revoked_at IS NULL) AND +contest_id = ?"
        teams = board.team_table.where(self._tx, mine, participant.user_id, board.contest.id)
        return [team for team in teams if board.lists(team) and team.set_status != Status.DISQUALIFIED]

    def _withheld(self, board: Board, in_lobby: bool) -> set[str]:
        if board.reveals_routes and not in_lobby:
            return set()
        if board.contest.id not in self._revealing:
            self._revealing[board.contest.id] = _revealing_goals_in(self._tx, board, self._rules)
        return self._revealing[board.contest.id]

    def _goals_reached(self, board: Board, team: Team, joined_at: int) -> list[tuple[int, str]]:
        """A goal's id is a checkpoint's id, or a printed code in any of the contests."""
        markings = board.scored_marking_table.where(self._tx, "team_id = ? ORDER BY dt", team.id)
        visits = [each for each in markings if each.counts and is_in_period(self._challenge, each.dt, joined_at)]
        codes = {each.id: each.code for each in CHECKPOINTS.among(self._tx, "id", {v.checkpoint_id for v in visits})}
        withheld = self._withheld(board, team.from_lobby)
        return [
            ((team.start_dt or 0) if team.from_lobby else visit.dt, goal)
            for visit in visits
            for goal in (visit.checkpoint_id, codes.get(visit.checkpoint_id, ""))
            if goal in self._rules.points and goal not in withheld
        ]

    def _collected(self, participant: Participant) -> Earned:
        reached = [
            each
            for board in self._boards
            for team in self._teams(board, participant)
            for each in self._goals_reached(board, team, participant.joined_at)
        ]
        found: dict[str, int] = {}
        for dt, goal in sorted(reached, key=lambda each: each[0]):
            found.setdefault(goal, dt)
        return Earned(list(found), len(found), max(found.values(), default=participant.joined_at))

    def _score(self, board: Board, team: Team) -> tuple[int, int | None]:
        """The team's score, or what it had at the challenge's end if it raced on. Also when it last scored."""
        end = self._challenge.end
        markings = board.scored_marking_table.where(self._tx, "team_id = ?", team.id)
        in_time = [each for each in markings if end is None or each.dt <= end]
        last = max((each.dt for each in in_time if each.score > 0), default=None)
        if last is not None and team.from_lobby:
            last = team.start_dt
        if end is None or (len(in_time) == len(markings) and (team.finish_dt or 0) <= end):
            return team.final_score, last
        if board.frozen:  # The judge knows more than the public does, so this stands in until the thaw.
            return sum(each.score + each.bonus for each in in_time), last
        return _judged_at(self._tx, team.id, end), last

    def _summed(self, participant: Participant) -> Earned:
        """One team a contest, the best, so that collecting join codes earns nothing."""
        total, moments = 0, []
        for board in self._boards:
            scores = [
                self._score(board, team)
                for team in self._teams(board, participant)
                if is_in_period(self._challenge, team.start_dt or 0, participant.joined_at)
            ]
            score, last = max(scores, key=lambda each: each[0], default=(0, None))
            total += score
            moments += [] if last is None else [last]
        return Earned([], max(0, total), max(moments, default=participant.joined_at))
