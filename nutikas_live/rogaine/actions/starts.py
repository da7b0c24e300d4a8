"""Starting a class together, correcting that, and planning when each team sets off."""

from dataclasses import dataclass
from itertools import count
from random import SystemRandom

from nutikas_live.core.errors import Conflict, Invalid, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import LATEST, iso, iso_or_none
from nutikas_live.rogaine.actions import audit, corrections, permissions, teams
from nutikas_live.rogaine.actions.corrections import Work, actor_of
from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.contests import ContestClass, Kind
from nutikas_live.rogaine.model.decisions import SetBy, SetTime
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.rules.admission import SAME_MOMENT_SECONDS
from nutikas_live.rogaine.rules.ranking import is_expected
from nutikas_live.rogaine.shapes.organiser import DrawResponse, MassStartResponse, OrganiserTeamDetails
from nutikas_live.rogaine.shapes.public import progress
from nutikas_live.rogaine.shapes.requests import DrawRequest, MassStartRequest, MoveStartRequest
from nutikas_live.rogaine.store import decisions
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.rogaine.store.corrections import Correction
from nutikas_live.rogaine.store.teams import TEAMS, ids, of_class
from nutikas_live.storage import Tx, json_list


def _details(tx: Tx, actor: Actor, contest_class: ContestClass, team_ids: set[str]) -> list[OrganiserTeamDetails]:
    return [team for team in teams.list_all(tx, actor, contest_class.contest_id) if team["id"] in team_ids]


@dataclass(frozen=True, slots=True)
class Started:
    contest_class: ContestClass
    dt: int
    team_ids: list[str]

    def reply(self, tx: Tx, actor: Actor) -> MassStartResponse:
        """In a transaction of its own, since a large class is started a few teams at a time."""
        return {"dt": iso(self.dt), "teams": _details(tx, actor, self.contest_class, set(self.team_ids))}


def _start_some(tx: Tx, correction: Correction, team_ids: list[str]) -> None:
    ledger, details = Ledger(tx, team_ids), correction.details
    dt, class_id = details["dt"], details["class_id"]
    for state in ledger.states.values():
        team, before = state.team, progress(state.team)
        state.decide(SetTime(new_id(), team.id, Kind.START, SetBy.MASS_START, dt, class_id=class_id))
        state.judge(corrected=team.start_dt is not None)
        audit.record(tx, actor_of(correction), team.contest_id, details["action"], before, progress(team), team.id)
    ledger.save()


_START = Work("massStart", _start_some)


def _start(tx: Tx, actor: Actor, contest_class: ContestClass, team_ids: list[str], dt: int, action: str) -> None:
    contest = CONTESTS.require(tx, contest_class.contest_id)
    if dt < contest.open_from - SAME_MOMENT_SECONDS:
        raise bad_field("dt", N_("That is before the contest opens. Change its times first, or choose a later one."))
    if dt >= contest.open_to:
        raise bad_field("dt", N_("The contest has closed by then. Change its times first, or choose an earlier one."))
    finished_earlier = "id IN (SELECT value FROM json_each(?)) AND finish_dt < ? ORDER BY number"
    if early := TEAMS.first(tx, finished_earlier, json_list(team_ids), dt):
        raise Invalid(N_("Team %(number)s finished before that time."), number=early.number)
    corrections.make(tx, actor, contest.id, _START, team_ids, dt=dt, class_id=contest_class.id, action=action)


def mass_start(tx: Tx, actor: Actor, class_id: str, request: MassStartRequest) -> Started:
    """Starts the class's teams that have not started, less the absentees. It makes no markings."""
    contest_class = permissions.contest_class(tx, actor, class_id)
    contest_id, absent = contest_class.contest_id, set(request.absent)
    if not absent <= set(ids(tx, contest_id)):
        raise bad_field("except", N_("Must be teams of this contest."))
    dt = tx.now if request.dt is None else request.dt
    waiting = [team.id for team in of_class(tx, contest_class) if team.start_dt is None and team.id not in absent]
    _start(tx, actor, contest_class, waiting, dt, "team.massStart")
    return Started(contest_class, dt, waiting)


def move_mass_start(tx: Tx, actor: Actor, class_id: str, request: MoveStartRequest) -> Started:
    """A team whose start has been changed by itself since stays as it is."""
    contest_class = permissions.contest_class(tx, actor, class_id)
    given = decisions.mass_starts(tx, class_id)
    if not given:
        raise Conflict(N_("No team has its start from a mass start of this class."))
    chosen = next((each for each in given if request.former in (None, each.dt)), None)
    if chosen is None:
        raise bad_field("from", N_("No mass start of this class has that time."))
    if request.dt != chosen.dt:
        _start(tx, actor, contest_class, chosen.team_ids, request.dt, "team.massStartMove")
    return Started(contest_class, request.dt, chosen.team_ids)


def draw(tx: Tx, actor: Actor, class_id: str, request: DrawRequest) -> DrawResponse:
    """Gives planned starts to the class's teams that are yet to start. No two share one, unless the interval is 0."""
    contest_class = permissions.contest_class(tx, actor, class_id)
    everyone = of_class(tx, contest_class)
    drawn = [team for team in everyone if is_expected(team) and not (request.keep and team.planned_start is not None)]
    if request.order == "random":
        SystemRandom().shuffle(drawn)
    drawn_ids = {team.id for team in drawn}
    taken = {team.planned_start for team in everyone if team.id not in drawn_ids} if request.interval else set()
    slots = (slot for slot in count(request.first, request.interval) if slot not in taken)
    times = [next(slots) for _ in drawn]
    if times and times[-1] > LATEST:
        raise bad_field("first", N_("Must be a time such as 2026-05-07T08:05:00Z."))
    _plan(tx, actor, contest_class, list(zip(drawn, times, strict=True)))
    return {"teams": _details(tx, actor, contest_class, drawn_ids)}


def clear_plan(tx: Tx, actor: Actor, class_id: str) -> None:
    contest_class = permissions.contest_class(tx, actor, class_id)
    _plan(tx, actor, contest_class, [(team, None) for team in of_class(tx, contest_class)])


def _plan(tx: Tx, actor: Actor, contest_class: ContestClass, times: list[tuple[Team, int | None]]) -> None:
    if not (changes := [(team, time) for team, time in times if team.planned_start != time]):
        return
    revision = begin_change(tx, contest_class.contest_id, podiums=frozenset())
    for team, time in changes:
        before, after = ({"plannedStart": iso_or_none(each)} for each in (team.planned_start, time))
        audit.record(tx, actor, team.contest_id, "team.plannedStart", before, after, team.id)
        team.planned_start, team.revision, team.profile_revision = time, revision, revision
    TEAMS.update(tx, *(team for team, _ in changes), only=("planned_start", "revision", "profile_revision"))
