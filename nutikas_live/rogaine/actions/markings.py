"""Organisers' actions on markings. Without `rescore`, an edit changes the row and leaves the totals alone."""

from dataclasses import replace

from nutikas_live.core.errors import Invalid, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.actions import audit, permissions, refusals, scans
from nutikas_live.rogaine.actions.ledger import Ledger, load_race
from nutikas_live.rogaine.actions.lookups import marking_details, organiser_markings
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.rescoring import save_rescored
from nutikas_live.rogaine.model import TIMED, Marking, Scan, Team
from nutikas_live.rogaine.rules.judge import Verdict
from nutikas_live.rogaine.shapes.organiser import (
    OrganiserMarkingDetails,
    OrganiserMarkingListItem,
    PagedResponse,
    paged,
)
from nutikas_live.rogaine.shapes.participant import MarkingResponse
from nutikas_live.rogaine.shapes.requests import OrganiserMarkingCreateRequest, OrganiserMarkingUpdateRequest, Paging
from nutikas_live.rogaine.store import cards, markings, sent_scans, teams
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.contests import begin_change
from nutikas_live.rogaine.store.markings import MARKINGS
from nutikas_live.rogaine.store.teams import TEAMS, USER_TEAMS
from nutikas_live.storage import Tx

_FOREIGN_CHECKPOINT = N_("Must be a checkpoint of the team's contest.")


def list_page(tx: Tx, actor: Actor, contest_id: str, paging: Paging) -> PagedResponse[OrganiserMarkingListItem]:
    permissions.contest(tx, actor, contest_id)
    page, total = markings.newest_first(tx, contest_id, paging.team_id, paging.size, paging.offset)
    return paged(organiser_markings(tx, page), paging, total)


def get(tx: Tx, actor: Actor, marking_id: str) -> OrganiserMarkingDetails:
    return marking_details(tx, permissions.marking(tx, actor, marking_id))


def on_behalf(tx: Tx, actor: Actor, team_id: str, request: OrganiserMarkingCreateRequest) -> MarkingResponse:
    """Judged like the team's own scan, except that the contest need not be open."""
    ledger, race = load_race(tx, permissions.team(tx, actor, team_id).id)
    checkpoint = race.course.by_id.get(request.check_point_id)
    if checkpoint is None:
        raise bad_field("checkPointId", _FOREIGN_CHECKPOINT)
    members = teams.members_of_team(tx, team_id)
    if not members:
        raise Invalid(N_("The team has no member to record the marking for. Add one, or enter a paper card."))
    dt = tx.now if request.dt is None else request.dt
    if reason := race.refusal(checkpoint, dt):
        return scans.refused(reason)
    scan = Scan(members[0].id, dt, dt, tx.now, None, request.lat, request.lon)
    reply = scans.accepted(race, checkpoint, scan, members[0].id, counted=True)
    marking = race.changes.new_markings[0]
    ledger.save()
    audit.record(tx, actor, race.contest.id, "marking.create", None, marking_details(tx, marking), team_id)
    return reply


def _target_team(tx: Tx, actor: Actor, old: Marking, user_team_id: str | None) -> Team:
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
    tx: Tx, actor: Actor, marking_id: str, request: OrganiserMarkingUpdateRequest, *, rescore: bool = False
) -> OrganiserMarkingDetails:
    old = permissions.marking(tx, actor, marking_id)
    team = _target_team(tx, actor, old, request.user_team_id)
    if not CHECKPOINTS.count(tx, "id = ? AND contest_id = ?", request.check_point_id, team.contest_id):
        raise bad_field("checkPointId", _FOREIGN_CHECKPOINT)
    before = marking_details(tx, old)
    new = replace(old, contest_id=team.contest_id, team_id=team.id, user_team_id=request.user_team_id)
    new.checkpoint_id, new.dt, new.lat, new.lon = request.check_point_id, request.dt, request.lat, request.lon
    new.score, new.marking_type = request.score, request.marking_type
    new.card = old.card if new.team_id == old.team_id else None
    begin_change(tx, old.contest_id, structure=True)
    if new.contest_id != old.contest_id:
        new.revision = begin_change(tx, new.contest_id, structure=True)
    MARKINGS.update(tx, new)
    if (new.team_id, new.checkpoint_id, new.dt) != (old.team_id, old.checkpoint_id, old.dt):
        sent_scans.marking_moved(tx, old.team_id, marking_id)
        cards.overrule(tx, old)
    if rescore:
        _follow(tx, actor, old, new)
    after = get(tx, actor, marking_id)
    for contest_id, team_id in dict.fromkeys([(old.contest_id, old.team_id), (new.contest_id, new.team_id)]):
        audit.record(tx, actor, contest_id, "marking.update", before, after, team_id)
    return after


def delete(tx: Tx, actor: Actor, marking_id: str, *, rescore: bool = False) -> None:
    old = permissions.marking(tx, actor, marking_id)
    audit.record(tx, actor, old.contest_id, "marking.delete", marking_details(tx, old), None, old.team_id)
    begin_change(tx, old.contest_id, structure=True)
    MARKINGS.delete(tx, marking_id)
    sent_scans.marking_removed(tx, old.team_id, marking_id)
    cards.overrule(tx, old)
    if rescore:
        _follow(tx, actor, old, None)


def _follow(tx: Tx, actor: Actor, old: Marking, new: Marking | None) -> None:
    """Moves or clears the start or finish that the marking stood for, then rescores."""
    ledger = Ledger(tx, {old.team_id, (new or old).team_id})
    left = ledger.races[old.team_id]
    kind = left.kind_of(old)
    stays = new and new.team_id == old.team_id and left.kind_of(new) == kind
    # Deleting a stray finish, or editing only its position, must not move a time that another marking stands for.
    vouched_for = bool(left.standing_for(kind))
    if not stays and not vouched_for:
        left.set_time(kind, left.next_best_time(kind))
    # Nor may it undo a time that was set on the team. But one that an edit without a rescore left behind follows now.
    if new and (not stays or new.dt != old.dt or (left.team.time_of(kind) == old.claimed_dt and not vouched_for)):
        joined = ledger.races[new.team_id]
        if joined.kind_of(new) in TIMED:
            joined.count(joined.marking(new.id))
    for race in ledger.races.values():
        refusals.check_times(race.team)
    save_rescored(tx, actor, ledger)


def count(tx: Tx, actor: Actor, marking_id: str, *, counted: bool = True) -> OrganiserMarkingDetails:
    """Has a marking count whatever its time, or go by its time again. Counting a start or a finish makes it stand.

    Counting a visit that lacks only the other members makes it the whole team's.
    """
    ledger, race = load_race(tx, permissions.marking(tx, actor, marking_id).team_id)
    marking = race.marking(marking_id)
    before = marking_details(tx, marking)
    if counted:
        marking.for_all |= race.judged().earned[race.markings.index(marking)].verdict is Verdict.ALONE
        race.count(marking)
        refusals.check_times(race.team)
        for sent in race.sent:
            if sent.marking_id == marking_id:
                race.accept(sent)
    else:
        with race.choosing_times():
            marking.counted = marking.for_all = False
            race.edited(marking)
    save_rescored(tx, actor, ledger)
    after = marking_details(tx, marking)
    audit.record(tx, actor, marking.contest_id, "marking.count", before, after, marking.team_id)
    return after
