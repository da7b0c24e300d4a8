"""The one door to a contest's standings. Every public read goes through `public_board`, which honours the freeze."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import iso_or_none
from nutikas_live.rogaine.model.contests import Checkpoint, Contest, ContestClass
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import Standing, Team
from nutikas_live.rogaine.model.visits import Fact, PublicMarking
from nutikas_live.rogaine.rules import places, ranking
from nutikas_live.rogaine.shapes import public as shapes
from nutikas_live.rogaine.store import checkpoints, classes, generated_texts, leaders, markings, people
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.teams import FROZEN_TEAMS, PUBLIC_TEAMS, TEAMS
from nutikas_live.storage import Table, Tx
from nutikas_live.storage.revisions import was_skipped

# A seq is a revision and, in its lowest digit of this base, how many of the contest's moments have passed.
# So it grows when a contest opens, closes, freezes or reveals its routes, although nothing is written then.
MOMENTS = 8


@dataclass(frozen=True, slots=True)
class Board:
    """A contest at one instant, as the public or as its organisers see it."""

    contest: Contest
    now: int
    is_public: bool

    @property
    def frozen(self) -> bool:
        return self.is_public and self.contest.is_frozen(self.now)

    @property
    def _copied(self) -> bool:
        """Until the first write after the freeze there is no copy, and no need for one."""
        return self.is_public and self.contest.frozen_revision is not None

    @property
    def revision(self) -> int:
        """It stands still during a large correction, so that what has been cached goes on being served."""
        contest = self.contest
        if self._copied:
            return max(self.structure_revision, contest.skipped_to)
        return contest.revision if contest.settled_revision is None else contest.settled_revision

    @property
    def structure_revision(self) -> int:
        contest = self.contest
        if self._copied:
            return max(contest.frozen_revision or 0, contest.header_revision)
        return contest.structure_revision

    @property
    def _moments(self) -> list[int]:
        contest = self.contest
        moments = (contest.open_from, contest.open_to, contest.freeze_from, contest.reveal_at)
        return [moment for moment in moments if moment is not None]

    @property
    def seq(self) -> int:
        return self.revision * MOMENTS + sum(moment <= self.now for moment in self._moments)

    def same_structure_since(self, seq: int) -> bool:
        """Whether the teams and markings written after `seq` are all that has changed."""
        return self._follows_on(seq, self.structure_revision)

    def same_shape_since(self, seq: int) -> bool:
        """The same, but points may also have moved among the latest markings."""
        return self._follows_on(seq, self.structure_revision if self._copied else self.contest.reshaped_revision)

    def _follows_on(self, seq: int, least_revision: int) -> bool:
        revision, moments = divmod(seq, MOMENTS)
        is_ours = least_revision <= revision and not was_skipped(self.contest, revision)
        return is_ours and moments == self.seq % MOMENTS

    @property
    def next_moment(self) -> int | None:
        return min((moment for moment in self._moments if moment > self.now), default=None)

    @property
    def moment(self) -> int:
        """The time that the standings are of. A freeze stops it."""
        return (self.contest.freeze_from or self.now) if self.frozen else self.now

    @property
    def closed(self) -> bool:
        """Whether teams still out count as not having finished. A freeze holds this still too."""
        if self._copied:
            return bool(self.contest.frozen_closed)
        return self.contest.is_closed(self.moment)

    @property
    def reveals_routes(self) -> bool:
        return not self.is_public or self.contest.reveals_routes(self.now)

    @property
    def tracked_moment(self) -> int | None:
        """The time of the positions that an organiser has chosen to show, once that is within the contest."""
        delay = self.contest.public_tracking_delay
        return None if delay is None or self.moment - delay < self.contest.open_from else self.moment - delay

    @property
    def shows_map(self) -> bool:
        """And where the checkpoints are on it."""
        return self.reveals_routes or self.tracked_moment is not None

    @property
    def team_table(self) -> Table[Team]:
        return FROZEN_TEAMS if self._copied else PUBLIC_TEAMS if self.is_public else TEAMS

    @property
    def marking_table(self) -> Table[PublicMarking]:
        """Those that may be shown one by one."""
        if not self.is_public:
            return markings.LIVE_MARKINGS
        return markings.SHOWN_FROZEN_MARKINGS if self._copied else markings.SHOWN_MARKINGS

    @property
    def scored_marking_table(self) -> Table[PublicMarking]:
        """All that are behind the totals on the board, also a lobby's. They may be added up, but never listed."""
        return markings.FROZEN_MARKINGS if self._copied else markings.LIVE_MARKINGS

    def classes(self, tx: Tx) -> list[ContestClass]:
        return classes.of_contest(tx, self.contest.id, classes.FROZEN_CLASSES if self._copied else classes.CLASSES)

    def lists(self, team: Team) -> bool:
        return team.start_dt is not None or not self.is_public

    @property
    def shows_entries(self) -> bool:
        return not self.is_public or bool(self.contest.public_entries)

    def standings(self, tx: Tx, *, with_non_starters: bool = False) -> list[Standing]:
        teams = self.team_table.where(tx, "contest_id = ?", self.contest.id)
        listed = teams if with_non_starters else filter(self.lists, teams)
        return ranking.standings(listed, self.classes(tx), self.closed)

    def by_class(self, tx: Tx) -> list[tuple[ContestClass, list[Standing]]]:
        """The results as paper and files list them. After the close, that takes in the entries that never started."""
        table = self.standings(tx, with_non_starters=self.closed and self.shows_entries)
        table.sort(key=lambda standing: standing.team.start_dt is None)
        return [(each, ranking.as_listed(table, each)) for each in self.classes(tx)]

    def entries(self, tx: Tx, *, only_expected: bool = False) -> list[shapes.Entry]:
        """By class, and then in the order of starting."""
        if not self.shows_entries:
            raise NotFound(N_("The entries of this contest are not public."))
        classes = {each.id: (place, each) for place, each in enumerate(self.classes(tx))}
        condition = "contest_id = ?" + " AND start_dt IS NULL" * only_expected
        teams = ranking.in_start_order(self.team_table.where(tx, condition, self.contest.id))
        return [
            shapes.entry(team, rules := classes[team.class_id][1], ranking.status_of(team, rules, self.closed))
            for team in sorted(teams, key=lambda team: classes[team.class_id][0])
            if not only_expected or ranking.is_expected(team)
        ]

    def standing(self, tx: Tx, team_id: str) -> Standing | None:
        """Also of a team that has not started."""
        team = self.team_table.get(tx, team_id)
        if team is None or team.contest_id != self.contest.id:
            return None
        contest_class = next(each for each in self.classes(tx) if each.id == team.class_id)
        return leaders.standing(tx, self.team_table, team, contest_class, self.closed)

    def people(self, tx: Tx, teams: Iterable[Team]) -> Mapping[str, list[Person]]:
        """By the team's id, with only what this board's reader may see of them. Every team has a list."""
        shown = {team.id: self.shows_people_of(team) for team in teams}
        found = people.of_teams(tx, (team_id for team_id, is_shown in shown.items() if is_shown))
        return {
            team_id: [each.without_private_details() if self.is_public else each for each in found[team_id]]
            for team_id in shown
        }

    def shows_people_of(self, team: Team) -> bool:
        return not self.is_public or (bool(self.contest.show_names) and not team.from_lobby)

    def results(self, tx: Tx) -> shapes.ContestResults:
        return self.results_of(self.standings(tx), self.classes(tx))

    def results_of(self, table: Iterable[Standing], in_order: Iterable[ContestClass]) -> shapes.ContestResults:
        contest = self.contest
        return {
            "contest": shapes.contest_item(contest, self.now),
            "teams": [shapes.result_row(standing) for standing in table],
            "classes": [shapes.result_class(each, self.moment) for each in in_order],
            "timeZone": contest.time_zone,
            "frozenAt": iso_or_none(contest.freeze_from) if contest.is_frozen(self.now) else None,
        }

    def shows_visits_of(self, team: Team) -> bool:
        """Whether more than its totals is ever shown: when it scored, and in time where it went."""
        return not (self.is_public and team.from_lobby)

    def shows_route_of(self, team: Team) -> bool:
        return self.reveals_routes and self.shows_visits_of(team)

    def places(self, tx: Tx, team_id: str | None = None) -> dict[str, Checkpoint]:
        """The checkpoints whose place is known, to tell what is on the course. A guessed place is not for showing."""
        course = checkpoints.by_id(tx, self.contest.id)
        if all(each.place for each in course.values()):
            return course
        return places.located(course, markings.with_positions(tx, self.contest.id, team_id, places.WITNESS_TEAMS))

    def route(self, tx: Tx, team: Team, *, with_positions: bool = False) -> list[Fact]:
        """A team's markings by time. Empty while its route is secret. Only those made on the course have a position."""
        route = markings.of_team(tx, team.id) if self.shows_route_of(team) else []
        known = self.places(tx, team.id) if with_positions and any(each.lat for each in route) else {}
        for marking in route:
            if not places.is_on_course(marking, team, known):
                marking.lat = marking.lon = None
        return route

    def team_detail(self, tx: Tx, team_id: str) -> shapes.TeamResultDetail:
        standing = self.standing(tx, team_id)
        if standing is None:
            raise NotFound(N_("Team not found."))
        route = self.route(tx, standing.team, with_positions=True)
        visited = CHECKPOINTS.by_key(tx, {step.checkpoint_id for step in route})
        for checkpoint in visited.values():
            if generated_texts.holds(tx, checkpoint.cpid):
                checkpoint.cpid = ""
        items = [shapes.marking_item(step, visited[step.checkpoint_id]) for step in route]
        return {**shapes.result_row(standing), "markings": items}


def board_if_public(tx: Tx, contest_id: str) -> Board | None:
    contest = CONTESTS.get(tx, contest_id)
    return Board(contest, tx.now, is_public=True) if contest and contest.is_visible(tx.now) else None


def public_board(tx: Tx, contest_id: str) -> Board:
    if board := board_if_public(tx, contest_id):
        return board
    raise NotFound(N_("Contest not found."))


def public_edition(tx: Tx, contest_id: str) -> tuple[int, int]:
    """Changes whenever results in words do: with the `seq`, and when a start that was set ahead comes."""
    board = public_board(tx, contest_id)
    return board.seq, board.team_table.count(tx, "contest_id = ? AND start_dt > ?", contest_id, board.moment)


def true_board(tx: Tx, contest_id: str) -> Board:
    """For organisers, once their right to it has been checked."""
    contest = CONTESTS.get(tx, contest_id)
    if contest is None or contest.deleted_at is not None:
        raise NotFound(N_("Contest not found."))
    return Board(contest, tx.now, is_public=False)
