"""What officials do for teams: a mass start, a paper card, and a jury's points."""

from nutikas_live.core.errors import Conflict, FieldError, InvalidFields, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import iso
from nutikas_live.rogaine.actions import audit, permissions, refusals, teams
from nutikas_live.rogaine.actions.ledger import Ledger, load_race
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.race import Race
from nutikas_live.rogaine.limits import MAX_SCANS_OF_A_TEAM
from nutikas_live.rogaine.model import Adjustment, Checkpoint, Kind, Outcome, Scan
from nutikas_live.rogaine.rules import admission
from nutikas_live.rogaine.shapes.organiser import (
    AdjustmentDetails,
    MassStartResponse,
    OrganiserTeamDetails,
    adjustment_details,
)
from nutikas_live.rogaine.shapes.public import progress, totals
from nutikas_live.rogaine.shapes.requests import AdjustmentRequest, CardRequest, MassStartRequest
from nutikas_live.rogaine.store.teams import ADJUSTMENTS, of_class, of_contest
from nutikas_live.storage import Tx


def mass_start(tx: Tx, actor: Actor, class_id: str, request: MassStartRequest) -> MassStartResponse:
    """Starts the class's teams that have not started, less the absentees. It makes no markings."""
    contest_class = permissions.contest_class(tx, actor, class_id)
    contest_id, absent = contest_class.contest_id, set(request.absent)
    if not absent <= {team.id for team in of_contest(tx, contest_id)}:
        raise bad_field("except", N_("Must be teams of this contest."))
    dt = tx.now if request.dt is None else request.dt
    waiting = {team.id for team in of_class(tx, contest_class) if team.start_dt is None} - absent
    ledger = Ledger(tx, waiting)
    for race in ledger.races.values():
        before = progress(race.team)
        with race.scoring():
            race.set_time(Kind.START, dt)
            refusals.check_times(race.team)
            race.admit()
        audit.record(tx, actor, contest_id, "team.massStart", before, progress(race.team), race.team.id)
    ledger.save()
    return {"dt": iso(dt), "teams": [team for team in teams.list_all(tx, actor, contest_id) if team["id"] in waiting]}


def _read_card(race: Race, request: CardRequest) -> list[tuple[int, Checkpoint]]:
    visits, errors = [], list[FieldError]()
    for place, scan in enumerate(request.scans):
        if checkpoint := refusals.by_code(race.course, scan.cp_code, f"scans.{place}.cpCode", errors):
            visits.append((scan.dt, checkpoint))
    if errors:
        raise InvalidFields(errors)
    return sorted(visits, key=lambda visit: (visit[0], admission.turn(visit[1])))


def enter_card(tx: Tx, actor: Actor, team_id: str, request: CardRequest) -> OrganiserTeamDetails:
    """A start or a finish on the card sets that time only if the team has none."""
    ledger, race = load_race(tx, permissions.team(tx, actor, team_id).id)
    team, before = race.team, progress(race.team)
    held = sum(sent.outcome == Outcome.HELD for sent in race.sent)
    if len(race.markings) + held + len(request.scans) > MAX_SCANS_OF_A_TEAM:
        raise Conflict(N_("The team has reached its limit of %(limit)s scans."), limit=MAX_SCANS_OF_A_TEAM)
    visits = _read_card(race, request)
    for dt, checkpoint in visits:
        race.add(checkpoint, Scan(None, dt, dt, tx.now), counted=True)
        if checkpoint.kind == Kind.START and team.start_dt is None:
            race.set_time(Kind.START, dt)
            race.admit()
        elif checkpoint.kind == Kind.FINISH and team.finish_dt is None:
            if team.start_dt is None:
                raise Conflict(N_("The team has no start. Put one on the card, before the finish."))
            race.set_time(Kind.FINISH, dt)
    refusals.check_times(team)
    race.rescore()
    ledger.save()
    card = [{"cpCode": checkpoint.code, "dt": iso(dt)} for dt, checkpoint in visits]
    audit.record(tx, actor, team.contest_id, "team.card", before, {**progress(team), "scans": card}, team_id)
    return teams.get(tx, actor, team_id)


def _apply(tx: Tx, actor: Actor, adjustment: Adjustment, *, undo: bool) -> None:
    ledger, race = load_race(tx, adjustment.team_id)
    before = totals(race.team)
    with race.scoring():
        if undo:
            ADJUSTMENTS.delete(tx, adjustment.id)
            race.adjustments.remove(adjustment)
        else:
            ADJUSTMENTS.insert(tx, adjustment)
            race.adjustments.append(adjustment)
    ledger.save()
    after, details = totals(race.team), adjustment_details(adjustment)
    if undo:
        audit.record(tx, actor, race.contest.id, "adjustment.delete", {**details, **before}, after, race.team.id)
    else:
        audit.record(tx, actor, race.contest.id, "adjustment.create", before, {**details, **after}, race.team.id)


def adjust(tx: Tx, actor: Actor, team_id: str, request: AdjustmentRequest) -> AdjustmentDetails:
    adjustment = Adjustment(new_id(), permissions.team(tx, actor, team_id).id, request.points, request.reason, tx.now)
    _apply(tx, Actor(actor.user_id, actor.reason or request.reason), adjustment, undo=False)
    return adjustment_details(adjustment)


def withdraw_adjustment(tx: Tx, actor: Actor, adjustment_id: str) -> AdjustmentDetails:
    adjustment = permissions.adjustment(tx, actor, adjustment_id)
    _apply(tx, actor, adjustment, undo=True)
    return adjustment_details(adjustment)
