"""Entering a new team oneself, with an account or as a guest."""

from dataclasses import dataclass

from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Conflict, Forbidden, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.rogaine import limits
from nutikas_live.rogaine.actions import rosters
from nutikas_live.rogaine.actions.entries import in_contest, list_item
from nutikas_live.rogaine.actions.joining import add_member
from nutikas_live.rogaine.actions.teams import check_class, enter_team
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.people import Person, Registration
from nutikas_live.rogaine.public import public_board
from nutikas_live.rogaine.rules import names
from nutikas_live.rogaine.rules.entering import check_size, has_room, marks_of, why_entries_are_shut
from nutikas_live.rogaine.rules.people import from_text
from nutikas_live.rogaine.shapes.participant import UserTeamListItem
from nutikas_live.rogaine.shapes.requests import TeamRegistrationRequest
from nutikas_live.rogaine.store import holders
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.people import save_registration
from nutikas_live.rogaine.store.teams import IN_CONTEST, NAMELESS_TEAMS, PUBLIC_TEAMS, USER_TEAMS
from nutikas_live.storage import Tx


class EnteredBefore(Conflict):
    def __init__(self) -> None:
        super().__init__(N_("A team with this name or these people has been entered already."))


@dataclass(frozen=True, slots=True)
class EntryLimits:
    """`pace` counts the teams that guests enter from `address`. NUTIKAS_RATE_LIMITS=off clears `enforced`."""

    pace: RateLimiter
    address: str
    enforced: bool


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
            entered.insert(0, Person(new_id(), "", names.as_one(name)))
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
    return list_item(tx, add_member(tx, team, caller, name, entering=True), team)
