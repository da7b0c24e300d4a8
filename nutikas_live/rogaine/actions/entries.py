"""A participant's own teams: entering one, joining one, and reading how it stands."""

import hashlib
from gettext import NullTranslations

from nutikas_live.core.errors import Conflict, Forbidden, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id, typed_code
from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.core.validation import iso, iso_or_none
from nutikas_live.rogaine.actions.ledger import load_race
from nutikas_live.rogaine.actions.teams import enter_team
from nutikas_live.rogaine.model import Kind, Outcome, Team, UserTeam
from nutikas_live.rogaine.public import Board, public_board
from nutikas_live.rogaine.rules.course import tidy
from nutikas_live.rogaine.rules.ranking import status_of
from nutikas_live.rogaine.shapes.participant import MyTeam, UserTeamDetails, UserTeamListItem, user_team_item
from nutikas_live.rogaine.shapes.public import raced_class
from nutikas_live.rogaine.shapes.requests import TeamRegistrationRequest
from nutikas_live.rogaine.shapes.rules_in_words import in_words
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import CONTESTS, topic
from nutikas_live.rogaine.store.teams import TEAMS, USER_TEAMS, has_guest, members_of_team
from nutikas_live.storage import Tx


def _item(tx: Tx, user_team: UserTeam, team: Team) -> UserTeamListItem:
    return user_team_item(user_team.id, team, CLASSES.require(tx, team.class_id))


def register(tx: Tx, user_id: str, contest_id: str, request: TeamRegistrationRequest, limit: int) -> UserTeamListItem:
    if not public_board(tx, contest_id).contest.self_registration:
        raise Forbidden(N_("The organiser enters the teams of this contest. Ask them for your team's join code."))
    in_this_contest = "user_id = ? AND (SELECT contest_id FROM teams WHERE id = team_id) = ?"
    if USER_TEAMS.count(tx, in_this_contest, user_id, contest_id) >= limit:
        refusal = N_("One account has a limit of %(limit)s teams in a contest. Ask the organiser to enter the rest.")
        raise Conflict(refusal, limit=limit)
    team = enter_team(tx, contest_id, request.contest_class_id, request.team_name, request.team_members)
    user_team = UserTeam(new_id(), team.id, user_id)
    USER_TEAMS.insert(tx, user_team)
    return _item(tx, user_team, team)


def team_with_code(tx: Tx, user_id: str, code: str, guesses: RateLimiter) -> Team:
    guesses.check(user_id)
    team = TEAMS.first(tx, "join_code = ?", typed_code(code))
    # A guest's team is theirs alone: nobody may join it, and so see where they have been.
    if team is None or has_guest(tx, team.id):
        guesses.count(user_id)
        raise NotFound(N_("No team has this join code."))
    public_board(tx, team.contest_id)
    return team


def join(tx: Tx, user_id: str, code: str, guesses: RateLimiter) -> UserTeamListItem:
    """Joining twice changes nothing."""
    team = team_with_code(tx, user_id, code, guesses)
    user_team = USER_TEAMS.first(tx, "user_id = ? AND team_id = ?", user_id, team.id)
    if user_team is None:
        user_team = UserTeam(new_id(), team.id, user_id)
        USER_TEAMS.insert(tx, user_team)
        tx.announce(topic(team.contest_id))
    elif user_team.revoked_at is not None:
        raise Forbidden(N_("An organiser has removed you from this team."))
    return _item(tx, user_team, team)


def _memberships(tx: Tx, user_id: str) -> list[tuple[UserTeam, Team]]:
    user_teams = USER_TEAMS.where(tx, "user_id = ? AND revoked_at IS NULL ORDER BY rowid", user_id)
    teams = TEAMS.by_key(tx, {user_team.team_id for user_team in user_teams})
    return [(user_team, teams[user_team.team_id]) for user_team in user_teams]


def in_contest(tx: Tx, user_id: str, contest_id: str) -> list[UserTeamListItem]:
    public_board(tx, contest_id)
    return [
        _item(tx, user_team, team) for user_team, team in _memberships(tx, user_id) if team.contest_id == contest_id
    ]


def in_all_contests(tx: Tx, user_id: str) -> list[MyTeam]:
    """The newest contest first. A hidden contest's teams are left out."""
    entries = [
        (CONTESTS.require(tx, team.contest_id), user_team, team) for user_team, team in _memberships(tx, user_id)
    ]
    return [
        {**_item(tx, user_team, team), "contestId": contest.id, "contestName": contest.name}
        for contest, user_team, team in sorted(entries, key=lambda entry: -entry[0].open_from)
        if contest.is_visible(tx.now)
    ]


def held_user_team(tx: Tx, holder_id: str, user_team_id: str) -> UserTeam:
    user_team = USER_TEAMS.get(tx, user_team_id)
    if (
        user_team is None
        or CONTESTS.require(tx, TEAMS.require(tx, user_team.team_id).contest_id).deleted_at is not None
    ):
        raise NotFound(N_("Team not found."))
    if not user_team.is_held_by(holder_id):
        raise Forbidden(N_("This team is not yours."))
    return user_team


def finish_hash(salt: str, text: str) -> str:
    """Lets a phone with no signal recognise a finish without being told its text."""
    return hashlib.sha256((salt + tidy(text).lower()).encode()).hexdigest()


def details(tx: Tx, holder_id: str, user_team_id: str, words: NullTranslations) -> UserTeamDetails:
    """A team sees its own true score, but only the rank that the public sees."""
    user_team = held_user_team(tx, holder_id, user_team_id)
    _, race = load_race(tx, user_team.team_id)
    contest, team = race.contest, race.team
    board = Board(contest, tx.now, is_public=True)
    standing = board.standing(tx, team.id)
    members = [member for member in members_of_team(tx, team.id) if member.revoked_at is None]
    finishes = [checkpoint for checkpoint in race.course.by_id.values() if checkpoint.kind == Kind.FINISH]
    return {
        **race.activation(user_team_id),
        "teamId": team.id,
        "number": team.number,
        "rank": standing.rank if standing else None,
        "status": status_of(team, race.contest_class, contest.is_closed(tx.now)),
        "deadline": iso_or_none(None if team.start_dt is None else team.start_dt + race.contest_class.duration),
        "openFrom": iso(contest.open_from),
        "openTo": iso(contest.open_to),
        "timeZone": contest.time_zone,
        "frozen": board.frozen,
        "contestClass": raced_class(race.contest_class),
        "joinCode": "" if user_team.guest_id else team.join_code,
        "memberNames": team.member_names,
        "members": [{"name": member.name or None, "isYou": member.id == user_team_id} for member in members],
        "heldScans": sum(sent.told_outcome == Outcome.HELD for sent in race.sent),
        "scanOutcomes": dict(sorted((sent.scan_id, sent.told_outcome) for sent in race.sent if sent.scan_id)),
        "finishSalt": user_team_id,
        "finishHashes": sorted(finish_hash(user_team_id, finish.cpid) for finish in finishes),
        "rules": in_words(race.rulebook, words),
        "explanation": race.explained(words),
    }
