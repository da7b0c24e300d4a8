"""Getting into a team, with an account or as a guest: entering a new one, or joining one by its code."""

from collections.abc import Callable
from dataclasses import dataclass

from nutikas_live.accounts import guests
from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Conflict, Forbidden, Invalid, NotFound, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id, typed_code
from nutikas_live.core.names import name_key
from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.rogaine import limits
from nutikas_live.rogaine.actions import people, rosters
from nutikas_live.rogaine.actions.entries import in_contest, list_item
from nutikas_live.rogaine.actions.rescoring import members_changed
from nutikas_live.rogaine.actions.teams import check_class, enter_team
from nutikas_live.rogaine.extensions import LOGINS_IN_USE
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.people import Person, Registration
from nutikas_live.rogaine.model.teams import Team, UserTeam
from nutikas_live.rogaine.public import public_board
from nutikas_live.rogaine.rules import names
from nutikas_live.rogaine.rules.entering import check_size, has_room, marks_of, why_entries_are_shut
from nutikas_live.rogaine.rules.people import from_text
from nutikas_live.rogaine.shapes.participant import UserTeamListItem
from nutikas_live.rogaine.shapes.requests import TeamRegistrationRequest
from nutikas_live.rogaine.store import holders
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import CONTESTS, topic
from nutikas_live.rogaine.store.people import IN_CONTEST, PEOPLE, of_team, save_registration
from nutikas_live.rogaine.store.teams import NAMELESS_TEAMS, PUBLIC_TEAMS, TEAMS, USER_TEAMS
from nutikas_live.storage import Tx

# Puts someone in a team, under the first name that a guest gave.
WayIn = Callable[[Tx, Caller, str], UserTeamListItem]


class WrongCode(NotFound):
    def __init__(self) -> None:
        super().__init__(N_("No team has this join code."))


class EnteredBefore(Conflict):
    def __init__(self) -> None:
        super().__init__(N_("A team with this name or these people has been entered already."))


@dataclass(frozen=True, slots=True)
class EntryLimits:
    """`pace` counts the teams that guests enter from `address`. NUTIKAS_RATE_LIMITS=off clears `enforced`."""

    pace: RateLimiter
    address: str
    enforced: bool


def as_new_guest(tx: Tx, name: str, way_in: WayIn, browser: str | None = None) -> tuple[Caller, UserTeamListItem]:
    """A refusal leaves no guest behind."""
    guest = guests.create_once(tx, name, browser) if browser else guests.create(tx, name)
    return guest, way_in(tx, guest, name)


def _add_member(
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
    user_team.joined_late, user_team.person_id = team.finish_dt is not None, person_id
    USER_TEAMS.insert(tx, user_team)
    if caller.is_guest:
        holders.add(tx, user_team.id, caller.id)
    if person_id is None:
        is_over = user_team.joined_late or CONTESTS.require(tx, team.contest_id).is_closed(tx.now)
        people.find_holder(tx, user_team, may_add=not (entering or is_over))
    members_changed(tx, team.id)
    return user_team


def _check_room_for_account(tx: Tx, account_id: str, contest_id: str) -> None:
    mine = "user_id = ? AND (SELECT contest_id FROM teams WHERE id = team_id) = ?"
    if USER_TEAMS.count(tx, mine, account_id, contest_id) >= limits.MAX_TEAMS_OF_AN_ACCOUNT:
        refusal = N_("One account has a limit of %(limit)s teams in a contest. Ask the organiser to enter the rest.")
        raise Conflict(refusal, limit=limits.MAX_TEAMS_OF_AN_ACCOUNT)


def _check_room_for_guest(tx: Tx, guest_id: str, contest_id: str) -> None:
    """A guest costs a stranger nothing, so all of them together get only a part of the contest."""
    entered = set(tx.all(str, f"SELECT id FROM user_teams WHERE entered_as_guest AND {IN_CONTEST}", contest_id))
    if sum(each.id in entered for each in holders.held_by(tx, guest_id)) >= limits.MAX_TEAMS_OF_A_GUEST:
        refusal = N_("Without an account you can enter %(limit)s teams in a contest. Create an account to enter more.")
        raise Conflict(refusal, limit=limits.MAX_TEAMS_OF_A_GUEST)
    if len(entered) >= limits.MAX_TEAMS_OF_ALL_GUESTS:
        refusal = N_("This contest has its limit of %(limit)s teams entered without an account. Create one to enter.")
        raise Conflict(refusal, limit=limits.MAX_TEAMS_OF_ALL_GUESTS)


def _people_entered(
    tx: Tx, caller: Caller, name: str, contest: Contest, request: TeamRegistrationRequest
) -> tuple[str, list[Person]]:
    """The team's list of names, and its people.

    A guest who lists only her mates is added to them, unless she is in another team already, as a teacher may be.
    """
    check_class(tx, contest.id, request.contest_class_id)
    contest_class = CLASSES.require(tx, request.contest_class_id)
    if request.people:
        entered = rosters.as_asked(tx, contest, "", [], request.people)
        text = names.joined(entered)
    else:
        text = request.team_members or ""
        entered = from_text("", text)
        is_left_out = caller.is_guest and not rosters.candidates(entered, [], name)
        if is_left_out and has_room(contest_class, len(entered)) and not in_contest(tx, caller.id, contest.id):
            entered.insert(0, Person(new_id(), "", name.replace(";", ",")))
            text = names.joined(entered)
    check_size(contest_class, len(entered), "people" if request.people else "teamMembers")
    return text, entered


def is_entered(tx: Tx, contest_id: str, entrant: str, request: TeamRegistrationRequest) -> bool:
    """Whether the contest has a team of this name, or of these people. It reads every team, so ask it on a reader.

    Where names are hidden, the answer must not confirm a guess at one. The organiser's list still marks the pair.
    """
    listed = [each.name for each in request.people] if request.people else names.split(request.team_members or "")
    marks = marks_of(request.team_name, listed) | marks_of(request.team_name, [entrant, *listed])
    others = (NAMELESS_TEAMS if public_board(tx, contest_id).hides_names else PUBLIC_TEAMS).where(
        tx, "contest_id = ?", contest_id
    )
    named = (each for each in others if each.name != f"#{each.number}")
    return any(not marks.isdisjoint(marks_of(each.name, names.split(each.member_names))) for each in named)


def enter(
    tx: Tx,
    caller: Caller,
    name: str,
    contest_id: str,
    request: TeamRegistrationRequest,
    bounds: EntryLimits,
    *,
    may_be_second: bool = False,
) -> UserTeamListItem:
    """An entry that `may_be_second` is refused, but only if nothing else is wrong with it."""
    contest = public_board(tx, contest_id).contest
    if refusal := why_entries_are_shut(contest, tx.now):
        raise Forbidden(refusal)
    member_names, entered = _people_entered(tx, caller, name, contest, request)
    if contest.terms_id and not request.agrees_to_terms:
        raise bad_field("agreesToTerms", N_("You must agree to the contest's terms to enter."))
    if bounds.enforced:
        (_check_room_for_guest if caller.is_guest else _check_room_for_account)(tx, caller.id, contest_id)
    if caller.is_guest:
        bounds.pace.check(bounds.address)
    if may_be_second:
        bounds.pace.count(bounds.address)  # Or it would tell a stranger, at no cost, who has entered.
        raise EnteredBefore
    team = enter_team(tx, contest_id, request.contest_class_id, request.team_name, member_names, entered=entered)
    if contest.terms_id:
        save_registration(tx, Registration(team.id, terms_id=contest.terms_id, agreed_at=tx.now))
    if caller.is_guest:
        bounds.pace.count(bounds.address)
    return list_item(tx, _add_member(tx, team, caller, name, entering=True), team)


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
        user_team = _add_member(tx, team, caller, name, person_id=person_id)
        tx.announce(topic(team.contest_id))
    elif user_team.revoked_at is not None:
        raise Forbidden(N_("An organiser has removed you from this team."))
    return list_item(tx, user_team, TEAMS.require(tx, team.id))


def add_lobby_guest(tx: Tx, team: Team, participant_id: str, name: str) -> UserTeam:
    team.from_lobby = True
    TEAMS.update(tx, team, only=("from_lobby",))
    return _add_member(tx, team, guests.create(tx, name, participant_id), name, participant_id=participant_id)


def hand_over(tx: Tx, guest_id: str, account_id: str) -> None:
    holders.hand_over(tx, guest_id, account_id)
    for team in TEAMS.among(tx, "id", {each.team_id for each in holders.held_by(tx, guest_id)}):
        tx.announce(topic(team.contest_id))  # For whatever follows the contest's members.
