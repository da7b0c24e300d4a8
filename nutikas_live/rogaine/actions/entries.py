"""A participant's own teams, and how each stands."""

import hashlib
from gettext import NullTranslations

from nutikas_live.accounts import guests
from nutikas_live.core.errors import Forbidden, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import iso, iso_or_none
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.extensions import CLOCK_STOPS
from nutikas_live.rogaine.model.contests import Contest, Kind
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import Team, UserTeam
from nutikas_live.rogaine.model.visits import Outcome
from nutikas_live.rogaine.public import Board, board_if_public, public_board
from nutikas_live.rogaine.rules import safety
from nutikas_live.rogaine.rules.course import tidy
from nutikas_live.rogaine.rules.entering import why_people_are_fixed
from nutikas_live.rogaine.rules.ranking import status_of
from nutikas_live.rogaine.shapes.participant import (
    MyTeam,
    UserTeamDetails,
    UserTeamListItem,
    placed_checkpoints,
    user_team_item,
)
from nutikas_live.rogaine.shapes.people import person_items
from nutikas_live.rogaine.shapes.public import raced_class
from nutikas_live.rogaine.shapes.rules_in_words import in_words
from nutikas_live.rogaine.store import holders, people
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.teams import TEAMS, USER_TEAMS, members_of_team
from nutikas_live.storage import Tx


def list_item(tx: Tx, user_team: UserTeam, team: Team) -> UserTeamListItem:
    return user_team_item(user_team.id, team, CLASSES.require(tx, team.class_id))


def _memberships(tx: Tx, user_id: str) -> list[tuple[UserTeam, Team]]:
    """One for each team, although an account that has taken a guest over may be in a team twice."""
    in_team: dict[str, UserTeam] = {}
    for user_team in holders.held_by(tx, user_id):
        if user_team.revoked_at is None:
            in_team.setdefault(user_team.team_id, user_team)
    teams = TEAMS.by_key(tx, in_team)
    return [(user_team, teams[team_id]) for team_id, user_team in in_team.items()]


def in_contest(tx: Tx, user_id: str, contest_id: str) -> list[UserTeamListItem]:
    public_board(tx, contest_id)
    return [
        list_item(tx, user_team, team) for user_team, team in _memberships(tx, user_id) if team.contest_id == contest_id
    ]


def in_all_contests(tx: Tx, user_id: str) -> list[MyTeam]:
    """The newest contest first. A hidden contest's teams are left out."""
    entries = [
        (CONTESTS.require(tx, team.contest_id), user_team, team) for user_team, team in _memberships(tx, user_id)
    ]
    return [
        {**list_item(tx, user_team, team), "contestId": contest.id, "contestName": contest.name}
        for contest, user_team, team in sorted(entries, key=lambda entry: -entry[0].open_from)
        if contest.is_visible(tx.now)
    ]


def shut_out_of(tx: Tx, user_id: str) -> list[tuple[UserTeam, Team]]:
    """The teams that an organiser has shut this login out of, in contests that the public can see."""
    held = [(each, TEAMS.require(tx, each.team_id)) for each in holders.held_by(tx, user_id) if each.revoked_at]
    return [(each, team) for each, team in held if board_if_public(tx, team.contest_id)]


def held_user_team(tx: Tx, holder_id: str, user_team_id: str, *, even_if_shut_out: bool = False) -> UserTeam:
    user_team = USER_TEAMS.get(tx, user_team_id)
    if (
        user_team is None
        or CONTESTS.require(tx, TEAMS.require(tx, user_team.team_id).contest_id).deleted_at is not None
    ):
        raise NotFound(N_("Team not found."))
    if not (
        holders.holds(tx, user_team, holder_id) if even_if_shut_out else holders.usable(tx, [(user_team, holder_id)])
    ):
        raise Forbidden(N_("This team is not yours."))
    return user_team


def people_seen_by(tx: Tx, holder_id: str, user_team: UserTeam, team: Team, contest: Contest) -> list[Person]:
    """A phone that joined after the finish or the close may only have found the slip, and gets no private detail."""
    own, end = people.of_team(tx, team.id), min(contest.open_to, team.finish_dt or contest.open_to)
    is_late = user_team.joined_late or (holders.joined_at(tx, user_team.id, holder_id) or end) > end
    return [each.without_private_details() for each in own] if is_late else own


def finish_hash(salt: str, text: str) -> str:
    """Lets a phone with no signal recognise a finish without being told its text."""
    return hashlib.sha256((salt + tidy(text).lower()).encode()).hexdigest()


def details(tx: Tx, holder_id: str, user_team_id: str, words: NullTranslations) -> UserTeamDetails:
    """A team sees its own true score, but only the rank that the public sees."""
    user_team = held_user_team(tx, holder_id, user_team_id)
    _, state = load_team(tx, user_team.team_id)
    contest, team = state.contest, state.team
    board = Board(contest, tx.now, is_public=True)
    standing = board.standing(tx, team.id)
    members = [member for member in members_of_team(tx, team.id) if member.revoked_at is None]
    course, stop = state.course.by_id.values(), dict(CLOCK_STOPS.gather(tx, [team.id])).get(team.id)
    return {
        **state.activation(user_team_id),
        "teamId": team.id,
        "number": team.number,
        "rank": standing.rank if standing else None,
        "status": status_of(team, state.contest_class, contest.is_closed(tx.now)),
        "plannedStart": iso_or_none(team.planned_start),
        "deadline": iso_or_none(safety.due_back(team, safety.NO_SIGNS, state.contest_class, stop)),
        "stopsAt": iso_or_none(stop),
        "openFrom": iso(contest.open_from),
        "openTo": iso(contest.open_to),
        "timeZone": contest.time_zone,
        "frozen": board.frozen,
        "contestClass": raced_class(state.contest_class),
        "joinCode": "" if user_team.guest_id else team.join_code,
        "isGuest": user_team.user_id != holder_id and bool(guests.unclaimed(tx, [holder_id])),
        "memberNames": team.member_names,
        "members": [{"name": member.name or None, "isYou": member.id == user_team_id} for member in members],
        "people": person_items(team, people_seen_by(tx, holder_id, user_team, team, contest), members),
        "personId": user_team.person_id,
        "canChangePeople": why_people_are_fixed(user_team, team, contest, tx.now) is None,
        "heldScans": sum(sent.told_outcome == Outcome.HELD for sent in state.facts),
        "scanOutcomes": dict(sorted((sent.scan_id, sent.told_outcome) for sent in state.facts if sent.scan_id)),
        "finishSalt": user_team_id,
        "finishHashes": sorted(finish_hash(user_team_id, each.cpid) for each in course if each.kind == Kind.FINISH),
        "rules": in_words(state.rulebook, words),
        "explanation": state.explained(words),
        "gps": {"radius": contest.gps_radius, "checkPoints": placed_checkpoints(course)}
        if contest.gps_punching
        else None,
    }
