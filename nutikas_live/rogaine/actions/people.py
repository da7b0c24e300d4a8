"""Changing who is in a team: by an organiser, by the team itself, or by someone who joins it."""

from collections.abc import Sequence

from nutikas_live.core.errors import Conflict, Forbidden, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.actions import audit, permissions, rosters, teams
from nutikas_live.rogaine.actions.entries import held_user_team
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.rescoring import members_changed
from nutikas_live.rogaine.limits import MAX_OWN_CHANGES_OF_PEOPLE
from nutikas_live.rogaine.model.people import DETAILS, Person
from nutikas_live.rogaine.model.teams import Team, UserTeam
from nutikas_live.rogaine.rules import entering, names
from nutikas_live.rogaine.shapes.organiser import OrganiserTeamDetails
from nutikas_live.rogaine.shapes.people import PersonRequest
from nutikas_live.rogaine.store import people as stored
from nutikas_live.rogaine.store.audit import AUDIT
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.rogaine.store.teams import TEAMS, USER_TEAMS, member, members_of_team
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW

_BY_THE_TEAM = "team.ownPeople"


def _audited(tx: Tx, team: Team, people: Sequence[Person]) -> dict[str, object]:
    """The trail cannot be purged, so it gets no detail. The ids let an erasure find a person's earlier names."""
    return teams.audited(tx, team) | {"people": [{"id": each.id, "name": each.name} for each in people]}


def _changed_details(before: Sequence[Person], after: Sequence[Person]) -> list[str]:
    old = {each.id: each for each in before}
    return [
        detail
        for detail, name in DETAILS.items()
        if any(getattr(each, name) != getattr(old.get(each.id), name, None) for each in after)
    ]


def _save(tx: Tx, team: Team, before: Sequence[Person], after: Sequence[Person]) -> None:
    team.member_names = names.joined(after) or team.name
    team.revision = team.profile_revision = begin_change(tx, team.contest_id, notice=True)
    rosters.store(tx, team, before, after)
    TEAMS.update(tx, team)


def _replace(tx: Tx, actor: Actor | None, team: Team, asked: Sequence[PersonRequest], action: str) -> None:
    before = stored.of_team(tx, team.id)
    after = rosters.as_asked(tx, CONTESTS.require(tx, team.contest_id), team.id, before, asked)
    if after == before and team.member_names == names.joined(after):
        return
    was = _audited(tx, team, before)
    _save(tx, team, before, after)
    members_changed(tx, team.id)
    now = _audited(tx, TEAMS.require(tx, team.id), after) | {"details": _changed_details(before, after)}
    audit.record(tx, actor, team.contest_id, action, was, now, team.id)
    tx.announce(BACK_UP_NOW)  # Someone may have asked for a detail to be removed.


def replace(tx: Tx, actor: Actor, team_id: str, asked: Sequence[PersonRequest]) -> OrganiserTeamDetails:
    """The class's team size does not bind an organiser."""
    _replace(tx, actor, permissions.team(tx, actor, team_id), asked, "team.people")
    return teams.get(tx, actor, team_id)


def replace_own(tx: Tx, holder_id: str, user_team_id: str, asked: Sequence[PersonRequest]) -> None:
    user_team = held_user_team(tx, holder_id, user_team_id)
    team = TEAMS.require(tx, user_team.team_id)
    if refusal := entering.why_people_are_fixed(user_team, team, CONTESTS.require(tx, team.contest_id), tx.now):
        raise Forbidden(refusal)
    if len(asked) != stored.PEOPLE.count(tx, "team_id = ?", team.id):
        entering.check_size(CLASSES.require(tx, team.class_id), len(asked), "people")
    changes = AUDIT.count(tx, "contest_id = ? AND team_id = ? AND action = ?", team.contest_id, team.id, _BY_THE_TEAM)
    if changes >= MAX_OWN_CHANGES_OF_PEOPLE:
        raise Conflict(
            N_("Your team has changed its people %(limit)s times. Ask an organiser to do it."), limit=changes
        )
    _replace(tx, None, team, asked, _BY_THE_TEAM)


def set_holder(tx: Tx, actor: Actor, user_team_id: str, person_id: str | None) -> OrganiserTeamDetails:
    """Says whose phone a member's is."""
    user_team = permissions.user_team(tx, actor, user_team_id)
    people = {each.id: each.name for each in stored.of_team(tx, user_team.team_id)}
    if person_id and person_id not in people:
        raise bad_field("personId", N_("Must be a person of this team."))
    if person_id != user_team.person_id:
        team = TEAMS.require(tx, user_team.team_id)
        before, after = ({"holder": people.get(each or "")} for each in (user_team.person_id, person_id))
        audit.record(tx, actor, team.contest_id, "member.holder", before, after | {"userTeamId": user_team_id}, team.id)
        begin_change(tx, team.contest_id, notice=True)
        leave_with(tx, user_team)
        user_team.brought_person = False
        USER_TEAMS.update(tx, user_team, only=("brought_person",))
        rosters.set_holder(tx, user_team_id, person_id)
        members_changed(tx, team.id)
    return teams.get(tx, actor, user_team.team_id)


def find_holder(tx: Tx, user_team: UserTeam, *, may_add: bool) -> None:
    """Gives a member's phone to the person of their name, who is added if the team lacks them and has room."""
    team, people = TEAMS.require(tx, user_team.team_id), stored.of_team(tx, user_team.team_id)
    members, name = members_of_team(tx, team.id), member(tx, user_team.id).name or ""
    holder = rosters.holder_among(people, members, name, has_account=user_team.user_id is not None)
    is_new = holder is None and not rosters.candidates(people, members, name) and bool(names.words_of(name))
    if is_new and may_add and entering.has_room(CLASSES.require(tx, team.class_id), len(people)):
        holder = Person(new_id(), team.id, names.as_one(name), came_late=team.has_started(tx.now))
        user_team.brought_person = True
        _save(tx, team, people, [*people, holder])
    USER_TEAMS.update(tx, user_team, only=("brought_person",))
    if holder:
        user_team.person_id = holder.id
        rosters.set_holder(tx, user_team.id, holder.id)


def leave_with(tx: Tx, user_team: UserTeam) -> None:
    """Takes away the name that a member's joining added, unless more is known of that person.

    It is for one who is shut out, or who turns out to be another of the team's people.
    """
    team, people = TEAMS.require(tx, user_team.team_id), stored.of_team(tx, user_team.team_id)
    person = next((each for each in people if each.id == user_team.person_id), None)
    phones = USER_TEAMS.count(tx, "person_id = ? AND revoked_at IS NULL AND id != ?", user_team.person_id, user_team.id)
    if user_team.brought_person and person and not (person.has_details or person.cards or person.is_erased or phones):
        _save(tx, team, people, [each for each in people if each is not person])


def come_back_with(tx: Tx, user_team: UserTeam) -> None:
    """Undoes `leave_with`."""
    if user_team.brought_person and user_team.person_id is None:
        find_holder(tx, user_team, may_add=True)
