"""Organisers' actions on markings."""

from dataclasses import replace

from nutikas_live.core.errors import Invalid, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.actions import audit, intake, permissions, scans
from nutikas_live.rogaine.actions.ledger import Ledger, load_team
from nutikas_live.rogaine.actions.lookups import marking_details, organiser_markings
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.rescoring import Results, save_judged
from nutikas_live.rogaine.actions.team_state import UNSAVED, TeamState
from nutikas_live.rogaine.model.contests import TIMED
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import Fact, Flag, Report
from nutikas_live.rogaine.rules.plausibility import with_flag
from nutikas_live.rogaine.rules.verdicts import Verdict
from nutikas_live.rogaine.shapes.organiser import (
    OrganiserMarkingDetails,
    OrganiserMarkingListItem,
    PagedResponse,
    paged,
)
from nutikas_live.rogaine.shapes.participant import MarkingResponse
from nutikas_live.rogaine.shapes.requests import OrganiserMarkingCreateRequest, OrganiserMarkingUpdateRequest, Paging
from nutikas_live.rogaine.store import markings, teams
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.contests import begin_change
from nutikas_live.rogaine.store.teams import TEAMS, USER_TEAMS
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW

_FOREIGN_CHECKPOINT = N_("Must be a checkpoint of the team's contest.")


def list_page(tx: Tx, actor: Actor, contest_id: str, paging: Paging) -> PagedResponse[OrganiserMarkingListItem]:
    permissions.contest(tx, actor, contest_id)
    page, total = markings.newest_first(tx, contest_id, paging.team_id, paging.size, paging.offset)
    return paged(organiser_markings(tx, page), paging, total)


def get(tx: Tx, actor: Actor, marking_id: str) -> OrganiserMarkingDetails:
    return marking_details(tx, permissions.marking(tx, actor, marking_id))


def on_behalf(tx: Tx, actor: Actor, team_id: str, request: OrganiserMarkingCreateRequest) -> MarkingResponse:
    """Judged like the team's own scan, except that the contest need not be open."""
    ledger, state = load_team(tx, permissions.team(tx, actor, team_id).id)
    checkpoint = state.course.by_id.get(request.check_point_id)
    if checkpoint is None:
        raise bad_field("checkPointId", _FOREIGN_CHECKPOINT)
    members = teams.members_of_team(tx, team_id)
    if not members:
        raise Invalid(N_("The team has no member to record the marking for. Add one, or enter a paper record."))
    dt = tx.now if request.dt is None else request.dt
    if reason := state.refusal(checkpoint, dt):
        return scans.refused(reason)
    marking = intake.take(state, checkpoint, Report(members[0].id, dt, dt, tx.now, None, request.lat, request.lon))
    if not marking.obstacle:
        state.count(marking)
    reply = scans.judged_alone(state, marking, members[0].id)
    if reply["statusOk"]:
        ledger.save()
        audit.record(tx, actor, state.contest.id, "marking.create", None, marking_details(tx, marking), team_id)
    return reply


def _target_team(tx: Tx, actor: Actor, old: Fact, user_team_id: str | None) -> Team:
    if user_team_id is None:
        if old.user_team_id is not None:
            raise bad_field("userTeamId", N_("This is required."))
        return TEAMS.require(tx, old.team_id)
    user_team = USER_TEAMS.get(tx, user_team_id)
    team = TEAMS.require(tx, user_team.team_id) if user_team else None
    if team is None or not permissions.owns(tx, actor, team.contest_id):
        raise bad_field("userTeamId", N_("Must be a member of a team in one of your contests."))
    return team


def update(
    tx: Tx, actor: Actor, marking_id: str, request: OrganiserMarkingUpdateRequest, results: Results
) -> OrganiserMarkingDetails:
    """Unless results are kept, a start or a finish that is given another time, place or team is the one that stands."""
    old = permissions.marking(tx, actor, marking_id)
    team = _target_team(tx, actor, old, request.user_team_id)
    if not CHECKPOINTS.count(tx, "id = ? AND contest_id = ?", request.check_point_id, team.contest_id):
        raise bad_field("checkPointId", _FOREIGN_CHECKPOINT)
    before = marking_details(tx, old)
    for contest_id in {old.contest_id, team.contest_id}:
        begin_change(tx, contest_id, structure=True)
    ledger = Ledger(tx, {old.team_id, team.id})
    left, state = ledger.states[old.team_id], ledger.states[team.id]
    fact = _hand_over(left.fact(marking_id), left, state, request.check_point_id)
    fact.user_team_id, fact.checkpoint_id, fact.dt = request.user_team_id, request.check_point_id, request.dt
    fact.lat, fact.lon, fact.marking_type = request.lat, request.lon, request.marking_type
    if (team.id, fact.checkpoint_id, fact.dt) != (old.team_id, old.checkpoint_id, old.dt):
        fact.moved, fact.pinned = True, False
        fact.flags = with_flag(fact.flags, Flag.UNTIMED, fact.is_untimed and fact.dt == old.dt)
        if results is not Results.KEEP and state.kind_of(fact) in TIMED:
            state.count(fact)
    state.edited(fact)
    if results is Results.KEEP:
        earned = state.judged().earned[state.facts.index(fact)]
        fact.typed_score = None if request.score == earned.points else request.score
    else:
        state.check_times()
    save_judged(tx, actor, ledger, results)
    after = get(tx, actor, marking_id)
    for contest_id, team_id in dict.fromkeys([(old.contest_id, old.team_id), (team.contest_id, team.id)]):
        audit.record(tx, actor, contest_id, "marking.update", before, after, team_id)
    return after


def _hand_over(fact: Fact, left: TeamState, joined: TeamState, checkpoint_id: str) -> Fact:
    """Returns the fact as the team that gets it has it. Its source must not put it back where it was."""
    if joined is left:
        if checkpoint_id != fact.checkpoint_id:
            left.bar(replace(fact, scan_id=None))
        return fact
    left.remove(fact)
    left.bar(fact)
    revision = fact.revision if joined.contest.id == left.contest.id else UNSAVED
    fact = replace(
        fact, contest_id=joined.contest.id, team_id=joined.team.id, scan_id=None, card=None, revision=revision
    )
    joined.add(fact)
    return fact


def delete(tx: Tx, actor: Actor, marking_id: str, results: Results) -> None:
    old = permissions.marking(tx, actor, marking_id)
    audit.record(tx, actor, old.contest_id, "marking.delete", marking_details(tx, old), None, old.team_id)
    ledger, state = load_team(tx, old.team_id)
    state.remove(state.fact(marking_id))
    state.bar(old)
    save_judged(tx, actor, ledger, results)
    tx.announce(BACK_UP_NOW)


def count(tx: Tx, actor: Actor, marking_id: str, *, counted: bool = True) -> OrganiserMarkingDetails:
    """Has a marking count whatever its time, or go by its time again. Counting a start or a finish makes it stand.

    Counting a visit that lacks only the other members makes it the whole team's.
    """
    ledger, state = load_team(tx, permissions.marking(tx, actor, marking_id).team_id)
    marking = state.fact(marking_id)
    before = marking_details(tx, marking)
    if counted:
        marking.for_all |= state.judged().earned[state.facts.index(marking)].verdict is Verdict.ALONE
        state.count(marking)
        state.check_times()
    else:
        state.uncount(marking)
    save_judged(tx, actor, ledger)
    after = marking_details(tx, marking)
    audit.record(tx, actor, marking.contest_id, "marking.count", before, after, marking.team_id)
    return after
