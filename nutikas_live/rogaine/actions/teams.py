"""Organisers' actions on teams."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from nutikas_live.core.errors import Conflict, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import iso_or_none
from nutikas_live.rogaine.actions import audit, lookups, permissions, refusals, rosters
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.limits import MAX_MEMBER_NAMES, MAX_TEAMS
from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import Member, Team
from nutikas_live.rogaine.public import true_board
from nutikas_live.rogaine.rules.people import follow_categories, from_text, rename, settle
from nutikas_live.rogaine.rules.typed_totals import Totals
from nutikas_live.rogaine.shapes.organiser import OrganiserTeamDetails, team_details
from nutikas_live.rogaine.shapes.public import progress, team_heading
from nutikas_live.rogaine.shapes.requests import DeskRequest, OrganiserTeamUpsertRequest, StatusRequest
from nutikas_live.rogaine.store import people, teams
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.rogaine.store.markings import MARKINGS
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.storage import Tx, json_list
from nutikas_live.storage.backup import BACK_UP_NOW


def list_all(tx: Tx, actor: Actor, contest_id: str) -> list[OrganiserTeamDetails]:
    """By number."""
    permissions.contest(tx, actor, contest_id)
    members: dict[str, list[Member]] = defaultdict(list)
    for member in teams.members_of_contest(tx, contest_id):
        members[member.team_id].append(member)
    table = sorted(true_board(tx, contest_id).standings(tx), key=lambda standing: standing.team.number)
    everyone, registered = people.of_contest(tx, contest_id), people.registrations(tx, contest_id)
    return [
        team_details(each, members[each.team.id], everyone[each.team.id], registered.get(each.team.id))
        for each in table
    ]


def get(tx: Tx, actor: Actor, team_id: str) -> OrganiserTeamDetails:
    standing = true_board(tx, permissions.team(tx, actor, team_id).contest_id).standing(tx, team_id)
    assert standing is not None
    members, registration = teams.members_of_team(tx, team_id), people.registration(tx, team_id)
    return team_details(standing, members, people.of_team(tx, team_id), registration)


def audited(tx: Tx, team: Team) -> dict[str, object]:
    """A team as the audit trail keeps it."""
    return {
        **team_heading(team, CLASSES.require(tx, team.class_id)),
        **progress(team),
        "plannedStart": iso_or_none(team.planned_start),
        "status": team.set_status,
        "categories": team.categories,
    }


def check_class(tx: Tx, contest_id: str, class_id: str) -> None:
    if not CLASSES.count(tx, "id = ? AND contest_id = ?", class_id, contest_id):
        raise bad_field("contestClassId", N_("Must be a class of this contest."))


def _check_number(tx: Tx, contest_id: str, number: int, team_id: str) -> None:
    if TEAMS.count(tx, "contest_id = ? AND number = ? AND id != ?", contest_id, number, team_id):
        raise bad_field("number", N_("Another team has number %(number)s."), number=number)


def _check_length(member_names: str) -> None:
    if len(member_names) > MAX_MEMBER_NAMES:
        raise bad_field("memberNames", N_("Use at most %(max_length)s characters."), max_length=MAX_MEMBER_NAMES)


def enter_team(
    tx: Tx,
    contest_id: str,
    class_id: str,
    name: str,
    member_names: str,
    number: int | None = None,
    entered: Sequence[Person] = (),
) -> Team:
    """How every team is made, whoever enters it. The caller has checked their right to.

    Its people are those `entered`, or else those in `member_names`.
    """
    check_class(tx, contest_id, class_id)
    if TEAMS.count(tx, "contest_id = ?", contest_id) >= MAX_TEAMS:
        raise Conflict(N_("A contest has a limit of %(limit)s teams."), limit=MAX_TEAMS)
    number = number or teams.next_number(tx, contest_id)
    team = Team(new_id(), contest_id, class_id, number, name, member_names, teams.unused_join_code(tx), tx.now)
    _check_number(tx, contest_id, number, team.id)
    team.revision = team.profile_revision = begin_change(tx, contest_id)
    own = [replace(each, team_id=team.id) for each in entered] or from_text(team.id, member_names)
    own = settle(team, CONTESTS.require(tx, contest_id), [], own)
    TEAMS.insert(tx, team)
    people.save(tx, [], own)
    return team


def _decide_results(state: TeamState, request: OrganiserTeamUpsertRequest, *, rescore: bool = False) -> None:
    """Clients send whole teams back, so a time that is repeated or left out decides nothing. Null clears one."""
    team, sent = state.team, request.model_fields_set
    if rescore:
        state.unpin_result()
    for kind, name in ((Kind.START, "start_dt"), (Kind.FINISH, "finish_dt")):
        if name in sent and getattr(request, name) != team.time_of(kind):
            state.set_time(kind, getattr(request, name))
    state.check_times()
    wanted = {name: total for name in Totals._fields if (total := getattr(request, name)) is not None}
    # The totals that a client repeats cannot know of the scans that this start lets in.
    lets_scans_in = team.start_dt is None and request.start_dt is not None and state.held
    if not rescore and not (lets_scans_in and all(total == getattr(team, name) for name, total in wanted.items())):
        state.type_totals(wanted)


def _judge(tx: Tx, team: Team, decide: Callable[[TeamState], None] | None) -> Team:
    """Stores a team whose own fields have changed, and returns it as judged."""
    TEAMS.update(tx, team)
    ledger, state = load_team(tx, team.id)
    if decide:
        decide(state)
    state.judge(corrected=True)
    ledger.save()
    return state.team


def create(tx: Tx, actor: Actor, contest_id: str, request: OrganiserTeamUpsertRequest) -> OrganiserTeamDetails:
    permissions.contest(tx, actor, contest_id)
    _check_length(request.member_names)
    team = enter_team(tx, contest_id, request.contest_class_id, request.name, request.member_names, request.number)
    team.planned_start = request.planned_start
    team = _judge(tx, team, partial(_decide_results, request=request))
    audit.record(tx, actor, contest_id, "team.create", None, audited(tx, team), team.id)
    set_desk_fields(tx, actor, team.id, request)
    return get(tx, actor, team.id)


def set_desk_fields(tx: Tx, actor: Actor, team_id: str, request: DeskRequest) -> None:
    """The trail cannot be purged, so it says only that the note has changed."""
    team, before = permissions.team(tx, actor, team_id), people.registration(tx, team_id)
    after = replace(before, paid=before.paid if request.paid is None else request.paid)
    if "note" in request.model_fields_set:
        after.note = request.note.replace("\r\n", "\n") if request.note else None
    if after != before:
        people.save_registration(tx, after)
        now = {"paid": bool(after.paid)} | ({"noteChanged": True} if after.note != before.note else {})
        audit.record(tx, actor, team.contest_id, "team.desk", {"paid": bool(before.paid)}, now, team_id)


@contextmanager
def editing(
    tx: Tx, actor: Actor, team_id: str, action: str, decide: Callable[[TeamState], None] | None = None
) -> Iterator[Team]:
    """Yields a team to change, then stores, judges, announces and audits the change."""
    team = permissions.team(tx, actor, team_id)
    before = audited(tx, team)
    yield team
    team.revision = team.profile_revision = begin_change(tx, team.contest_id)
    audit.record(tx, actor, team.contest_id, action, before, audited(tx, _judge(tx, team, decide)), team_id)


def update(
    tx: Tx, actor: Actor, team_id: str, request: OrganiserTeamUpsertRequest, *, rescore: bool = False
) -> OrganiserTeamDetails:
    with editing(tx, actor, team_id, "team.update", partial(_decide_results, request=request, rescore=rescore)) as team:
        check_class(tx, team.contest_id, request.contest_class_id)
        if (team.name, team.member_names) != (request.name, request.member_names):
            _rename(tx, team, request.name, request.member_names)
        team.class_id = request.contest_class_id
        team.number = request.number or team.number
        _check_number(tx, team.contest_id, team.number, team_id)
        if "planned_start" in request.model_fields_set:
            team.planned_start = request.planned_start
    set_desk_fields(tx, actor, team_id, request)
    return get(tx, actor, team_id)


def _rename(tx: Tx, team: Team, name: str, member_names: str) -> None:
    tx.announce(BACK_UP_NOW)  # Someone may have asked for their name to be taken off the board.
    after = before = people.of_team(tx, team.id)
    if member_names != team.member_names:
        _check_length(member_names)
        team.member_names, after = member_names, from_text(team.id, member_names, before)
    rename(team, name)
    rosters.store(tx, team, before, after)


def withdraw_time(tx: Tx, actor: Actor, team_id: str, set_time_id: str) -> None:
    """Takes back a start or a finish that was set, as if it never had been."""

    def withdraw(state: TeamState) -> None:
        if all(each.id != set_time_id for each in state.decisions.times):
            raise Conflict(N_("That time has been changed or taken back since you opened the page."))
        state.unset(lambda each: each.id == set_time_id)

    with editing(tx, actor, team_id, "team.update", withdraw):
        pass


def set_status(tx: Tx, actor: Actor, team_id: str, request: StatusRequest) -> OrganiserTeamDetails:
    reason = request.reason or actor.reason
    with editing(tx, Actor(actor.user_id, actor.reason or reason), team_id, "team.status") as team:
        if request.status and not reason:
            raise bad_field("reason", N_("This is required."))
        team.set_status, team.status_reason = request.status, reason if request.status else None
        if request.status == "retired":
            team.back_at = tx.now
    return get(tx, actor, team_id)


def confirm_back(tx: Tx, actor: Actor, team_id: str) -> None:
    """Takes a team off the still-out list, whatever its scans so far say. One that is racing must finish or retire."""
    team = permissions.team(tx, actor, team_id)
    team.back_at = tx.now
    begin_change(tx, team.contest_id, notice=True, podiums=frozenset([team.class_id]))
    TEAMS.update(tx, team, only=("back_at",))
    audit.record(tx, actor, team.contest_id, "team.back", None, None, team_id)


def set_categories(tx: Tx, actor: Actor, team_id: str, categories: Iterable[str]) -> OrganiserTeamDetails:
    """With none, they follow from the team's people again."""
    with editing(tx, actor, team_id, "team.categories") as team:
        team.categories_json = json_list(dict.fromkeys(categories))
        team.keeps_categories = bool(team.categories)
        follow_categories(team, CONTESTS.require(tx, team.contest_id), people.of_team(tx, team_id))
    return get(tx, actor, team_id)


def renew_join_code(tx: Tx, actor: Actor, team_id: str) -> OrganiserTeamDetails:
    team = permissions.team(tx, actor, team_id)
    team.join_code = teams.unused_join_code(tx)
    TEAMS.update(tx, team, only=("join_code",))
    audit.record(tx, actor, team.contest_id, "team.joinCode", None, None, team_id)
    tx.announce(BACK_UP_NOW)
    return get(tx, actor, team_id)


def delete(tx: Tx, actor: Actor, team_id: str) -> None:
    """Its user-teams go with it. Any scans that were held for it stay readable in the audit trail."""
    team = permissions.team(tx, actor, team_id)
    refusals.refuse_dependants({refusals.MARKINGS: MARKINGS.count(tx, "team_id = ?", team_id)})
    before = audited(tx, team)
    if held := load_team(tx, team_id)[1].held:
        before["heldScans"] = lookups.held_scans(tx, held)
    begin_change(tx, team.contest_id, structure=True)
    teams.delete(tx, team)
    audit.record(tx, actor, team.contest_id, "team.delete", before, None, team_id)
    tx.announce(BACK_UP_NOW)
