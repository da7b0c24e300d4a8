"""What officials do for teams: a paper card, and a jury's points."""

from nutikas_live.core.errors import Conflict, FieldError, InvalidFields
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import iso
from nutikas_live.rogaine.actions import audit, permissions, refusals, teams
from nutikas_live.rogaine.actions.ledger import Ledger, load_race
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.race import Race
from nutikas_live.rogaine.limits import MAX_SCANS_OF_A_TEAM
from nutikas_live.rogaine.model import TIMED, Adjustment, Checkpoint, Flag, Kind, Marking, Outcome, Scan
from nutikas_live.rogaine.rules import admission
from nutikas_live.rogaine.shapes.organiser import (
    AdjustmentDetails,
    OrganiserTeamDetails,
    adjustment_details,
)
from nutikas_live.rogaine.shapes.public import progress, totals
from nutikas_live.rogaine.shapes.requests import AdjustmentRequest, CardRequest
from nutikas_live.rogaine.store.teams import ADJUSTMENTS
from nutikas_live.storage import Tx


def _read_card(race: Race, request: CardRequest) -> list[tuple[int, Checkpoint]]:
    visits, errors = [], list[FieldError]()
    for place, scan in enumerate(request.scans):
        if checkpoint := refusals.by_code(race.course, scan.cp_code, f"scans.{place}.cpCode", errors):
            visits.append((scan.dt, checkpoint))
    if errors:
        raise InvalidFields(errors)
    return sorted(visits, key=lambda visit: (visit[0], admission.turn(visit[1])))


def _same_visit(race: Race, checkpoint: Checkpoint, dt: int) -> Marking | None:
    """A line in whole minutes is any visit in that minute. One that was corrected after typing is still that line."""
    span = range(dt, dt + (1 if dt % 60 else 60))
    same = [
        each
        for each in race.markings
        if each.checkpoint_id == checkpoint.id and (each.dt in span or (each.counted and each.claimed_dt == dt))
        if Flag.ONE_MEMBER not in each.flags
    ]
    return max(same, key=lambda each: each.counts, default=None)


def _take_line(race: Race, checkpoint: Checkpoint, scan: Scan) -> bool:
    """Whether it changed anything."""
    team, marking = race.team, _same_visit(race, checkpoint, scan.dt)
    sets_time = checkpoint.kind in TIMED and team.time_of(checkpoint.kind) is None
    if marking is None:
        marking = race.add(checkpoint, scan, counted=True)
    elif not marking.counts:
        marking.counted = True
        race.edited(marking)
    elif not sets_time:
        return False
    if sets_time:
        if checkpoint.kind == Kind.FINISH and team.start_dt is None:
            raise Conflict(N_("The team has no start. Put one on the card, before the finish."))
        race.set_time(checkpoint.kind, marking.dt)
        if checkpoint.kind == Kind.START:
            race.admit()
    return True


def take_card(tx: Tx, actor: Actor, team_id: str, request: CardRequest) -> int:
    """Returns how many lines were news. A start or a finish on the card sets that time only if the team has none."""
    ledger, race = load_race(tx, permissions.team(tx, actor, team_id).id)
    lines = [(checkpoint, Scan(None, dt, dt, tx.now)) for dt, checkpoint in _read_card(race, request)]
    return vouch_for(ledger, race, actor, lines, "team.card")


def vouch_for(ledger: Ledger, race: Race, actor: Actor, lines: list[tuple[Checkpoint, Scan]], action: str) -> int:
    """Stores visits on an organiser's word, and returns how many were news."""
    team, before = race.team, progress(race.team)
    card = [{"cpCode": each.code, "dt": iso(scan.dt)} for each, scan in lines if _take_line(race, each, scan)]
    if not card:
        return 0
    if len(race.markings) + sum(sent.outcome == Outcome.HELD for sent in race.sent) > MAX_SCANS_OF_A_TEAM:
        raise Conflict(N_("The team has reached its limit of %(limit)s scans."), limit=MAX_SCANS_OF_A_TEAM)
    refusals.check_times(team)
    race.rescore()
    ledger.save()
    audit.record(race.tx, actor, team.contest_id, action, before, {**progress(team), "scans": card}, team.id)
    return len(card)


def enter_card(tx: Tx, actor: Actor, team_id: str, request: CardRequest) -> OrganiserTeamDetails:
    take_card(tx, actor, team_id, request)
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
