"""Joining a team by its code, with an account or as a guest."""

from collections.abc import Callable

from nutikas_live.accounts import guests
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Conflict, Forbidden, Invalid, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id, typed_code
from nutikas_live.core.names import name_key
from nutikas_live.rogaine import limits
from nutikas_live.rogaine.actions import people, rosters
from nutikas_live.rogaine.actions.entries import list_item
from nutikas_live.rogaine.actions.rescoring import members_changed
from nutikas_live.rogaine.extensions import LOGINS_IN_USE
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import Team, UserTeam
from nutikas_live.rogaine.public import public_board
from nutikas_live.rogaine.rules import names
from nutikas_live.rogaine.shapes.participant import UserTeamListItem
from nutikas_live.rogaine.store import holders
from nutikas_live.rogaine.store.contests import CONTESTS, topic
from nutikas_live.rogaine.store.people import PEOPLE, of_team
from nutikas_live.rogaine.store.teams import TEAMS, USER_TEAMS
from nutikas_live.storage import Tx

# Puts someone in a team, under the first name that a guest gave.
WayIn = Callable[[Tx, Caller, str], UserTeamListItem]


class WrongCode(NotFound):
    def __init__(self) -> None:
        super().__init__(N_("No team has this join code."))


def as_new_guest(tx: Tx, name: str, way_in: WayIn, browser: str | None = None) -> tuple[Caller, UserTeamListItem]:
    """A refusal leaves no guest behind."""
    guest = guests.create_once(tx, name, browser) if browser else guests.create(tx, name)
    return guest, way_in(tx, guest, name)


def add_member(
    tx: Tx,
    team: Team,
    caller: Caller,
    name: str,
    *,
    person_id: str | None = None,
    entering: bool = False,
    participant_id: str | None = None,
) -> UserTeam:
    """With no `person_id` they are found by name. One who joins a team that does not list them is added to it."""
    if caller.is_guest:
        user_team = UserTeam(new_id(), team.id, None, participant_id, guest_name=name, entered_as_guest=entering)
    else:
        user_team = UserTeam(new_id(), team.id, caller.id)
    user_team.joined_late = team.finish_dt is not None or CONTESTS.require(tx, team.contest_id).is_closed(tx.now)
    user_team.person_id = person_id
    USER_TEAMS.insert(tx, user_team)
    if caller.is_guest:
        holders.add(tx, user_team.id, caller.id)
    if person_id is None:
        people.find_holder(tx, user_team, may_add=not (entering or user_team.joined_late))
    members_changed(tx, team.id)
    return user_team


def team_with_code(tx: Tx, code: str) -> Team:
    team = TEAMS.first(tx, "join_code = ?", typed_code(code))
    # A lobby's team is one child's alone: nobody may join it, and so see where they have been.
    if team is None or team.from_lobby:
        raise WrongCode
    contest = CONTESTS.require(tx, team.contest_id)
    if tx.now < contest.visible_from and contest.deleted_at is None:
        raise NotFound(N_("The code is right, but the organiser has not made the contest public yet. Try again later."))
    public_board(tx, team.contest_id)
    return team


def _has_account(tx: Tx, user_team: UserTeam) -> bool:
    return any(each.email is not None and each.shut_out_at is None for each in holders.phones(tx, user_team))


def _add_phone(tx: Tx, user_team: UserTeam, guest_id: str) -> None:
    """Past the limit, an old guest makes room. The first stays, or a stranger could sign the member out."""
    phones = holders.phones(tx, user_team)
    if len(phones) >= limits.PHONES_OF_A_GUEST:
        in_use = LOGINS_IN_USE.gather(tx, user_team.id)
        if (spare := next((each for each in phones[1:] if each.id not in in_use), None)) is None:
            raise Conflict(N_("Too many phones have joined under this name. Give another name."))
        holders.remove(tx, user_team.id, spare.id)
    holders.add(tx, user_team.id, guest_id)


def _namesake(tx: Tx, team: Team, name: str, person_id: str | None) -> UserTeam | None:
    """The member that a guest was before their browser forgot it. None if they are new, and there is room.

    A slip and a first name are no password, so they never lead to a member who has an account.
    """
    joined = USER_TEAMS.where(tx, "team_id = ? AND guest_name IS NOT NULL", team.id)
    named = [each for each in joined if name_key(each.guest_name or "") == name_key(name)]
    if person_id:
        named = [each for each in named if each.person_id is None]
    elif not named and len(meant := names.meant_by(name, of_team(tx, team.id))) == 1:
        person_id = meant[0].id
    # Whoever was shut out may only have posed as this person.
    named = [each for each in joined if person_id and each.person_id == person_id and not each.revoked_at] + named
    found = next((each for each in named if not _has_account(tx, each)), None)
    if found is None and len(joined) >= limits.MAX_GUESTS_OF_A_TEAM:
        refusal = N_("This team has its limit of %(limit)s members without an account.")
        raise Conflict(refusal, limit=limits.MAX_GUESTS_OF_A_TEAM)
    return found


def person_in(tx: Tx, team: Team, person_id: str) -> Person:
    if (person := PEOPLE.first(tx, "id = ? AND team_id = ? AND NOT is_erased", person_id, team.id)) is None:
        raise Invalid(N_("That person is no longer in this team. Choose again."))
    return person


def join(tx: Tx, caller: Caller, name: str, code: str, person_id: str | None = None) -> UserTeamListItem:
    """Joining twice changes nothing."""
    team = team_with_code(tx, code)
    if person_id:
        person_in(tx, team, person_id)
    own = [each for each in holders.held_by(tx, caller.id) if each.team_id == team.id]
    user_team = min(own, key=lambda each: each.revoked_at is not None, default=None)
    if user_team is None and caller.is_guest and (user_team := _namesake(tx, team, name, person_id)):
        _add_phone(tx, user_team, caller.id)
        if person_id and user_team.person_id is None:
            rosters.set_holder(tx, user_team.id, person_id)
            members_changed(tx, team.id)
    if user_team is None:
        user_team = add_member(tx, team, caller, name, person_id=person_id)
        tx.announce(topic(team.contest_id))
    elif user_team.revoked_at is not None:
        raise Forbidden(N_("An organiser has removed you from this team."))
    return list_item(tx, user_team, TEAMS.require(tx, team.id))


def add_lobby_guest(tx: Tx, team: Team, participant_id: str, name: str) -> UserTeam:
    team.from_lobby = True
    TEAMS.update(tx, team, only=("from_lobby",))
    return add_member(tx, team, guests.create(tx, name, participant_id), name, participant_id=participant_id)


def hand_over(tx: Tx, guest_id: str, account_id: str) -> None:
    holders.hand_over(tx, guest_id, account_id)
    for team in TEAMS.among(tx, "id", {each.team_id for each in holders.held_by(tx, guest_id)}):
        tx.announce(topic(team.contest_id))  # For whatever follows the contest's members.
