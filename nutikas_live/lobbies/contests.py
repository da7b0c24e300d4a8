"""All that a lobby does to a rogaine, and all that it adds to a rogaine's pages."""

from dataclasses import dataclass

from aiohttp import web

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.lobbies.model import Lobby, Participant
from nutikas_live.lobbies.store import PARTICIPANTS
from nutikas_live.rogaine.actions import audit, joining, permissions
from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.teams import audited, enter_team
from nutikas_live.rogaine.extensions import MESSAGES, TABS, UNACCOUNTED, Tab, TeamMessage
from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.rogaine.rules import safety
from nutikas_live.rogaine.shapes.public import progress
from nutikas_live.rogaine.store import classes
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change, organised_by
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB

DASHBOARD_MESSAGES = 200


@dataclass(frozen=True, slots=True)
class RaceClass:
    id: str
    name: str
    contest_id: str
    contest_name: str
    time_zone: str


@dataclass(frozen=True, slots=True)
class Result:
    points: int | None
    has_finished: bool


def setup(app: web.Application) -> None:
    MESSAGES.add(app[DB], _messages)
    UNACCOUNTED.add(app[DB], _still_out)
    app[TABS].append(Tab(N_("Lobbies"), "/lobbies?contest={contest_id}"))


def _messages(tx: Tx, contest_id: str) -> list[TeamMessage]:
    sql = """SELECT t.id, m.content, m.created_at FROM teams AS t
             JOIN lobby_participants AS p ON p.team_id = t.id
             JOIN lobby_messages AS m ON m.participant_id = p.id
             WHERE t.contest_id = ? ORDER BY m.rowid DESC LIMIT ?"""
    return tx.all(TeamMessage, sql, contest_id, DASHBOARD_MESSAGES)[::-1]


def _still_out(tx: Tx, contest_id: str) -> list[str]:
    guests = PARTICIPANTS.where(tx, "team_id IN (SELECT id FROM teams WHERE contest_id = ?)", contest_id)
    return [guest.team_id for guest in guests if guest.team_id and guest.is_still_out]


def choices(tx: Tx, instructor_id: str) -> list[RaceClass]:
    """The classes that a new lobby could race in."""
    return [
        RaceClass(each.id, each.name, contest.id, contest.name, contest.time_zone)
        for contest in organised_by(tx, instructor_id)
        if not contest.is_closed(tx.now)
        for each in classes.of_contest(tx, contest.id)
    ]


def check_own_class(tx: Tx, instructor_id: str, class_id: str) -> None:
    permissions.contest_class(tx, Actor(instructor_id), class_id)


def race_class(tx: Tx, lobby: Lobby) -> RaceClass | None:
    found = CLASSES.get(tx, lobby.class_id)
    if found is None:
        return None
    contest = CONTESTS.require(tx, found.contest_id)
    if contest.deleted_at is not None:
        return None
    return RaceClass(found.id, found.name, contest.id, contest.name, contest.time_zone)


def contest_of(tx: Tx, participant: Participant) -> str | None:
    team = TEAMS.get(tx, participant.team_id)
    return team.contest_id if team else None


def results(tx: Tx, participants: list[Participant]) -> dict[str | None, Result]:
    """By team. The page may be on a projector, so a frozen contest's points are left out."""
    teams = TEAMS.among(tx, "id", {each.team_id for each in participants})
    frozen = bool(teams) and CONTESTS.require(tx, teams[0].contest_id).is_frozen(tx.now)
    return {team.id: Result(None if frozen else team.final_score, team.finish_dt is not None) for team in teams}


def organised_revision(tx: Tx, lobby: Lobby) -> int | None:
    """The revision of the contest that the lobby has started in, for as long as its instructor organises it."""
    tied = race_class(tx, lobby)
    if tied is None or lobby.status == "lobby" or not permissions.owns(tx, Actor(lobby.instructor_id), tied.contest_id):
        return None
    return CONTESTS.require(tx, tied.contest_id).revision


def start_teams(tx: Tx, lobby: Lobby, participants: list[Participant]) -> None:
    """Makes a team of each participant, and starts them all at this moment."""
    if lobby.class_id is None:
        return
    tied = race_class(tx, lobby)
    if tied is None:
        raise Invalid(N_("This lobby's class has been deleted, so nobody could scan. Create a new lobby."))
    actor = Actor(lobby.instructor_id)
    if not permissions.owns(tx, actor, tied.contest_id):
        raise Invalid(N_("You no longer organise this lobby's contest."))
    if not CONTESTS.require(tx, tied.contest_id).is_open(tx.now):
        raise Invalid(N_("The contest is not open, so no scan would count. Change its times first."))
    for participant in participants:
        team = enter_team(tx, tied.contest_id, tied.id, participant.name, participant.name)
        user_team = joining.add_lobby_guest(tx, team, participant.id, participant.name)
        participant.team_id, participant.user_team_id = team.id, user_team.id
    PARTICIPANTS.update(tx, *participants, only=("team_id", "user_team_id"))
    ledger = _ledger(tx, participants)
    for state in ledger.states.values():
        state.set_time(Kind.START, tx.now)
        state.judge()
        audit.record(tx, actor, tied.contest_id, "team.create", None, audited(tx, state.team), state.team.id)
    ledger.save()


def stop_clocks(tx: Tx, lobby: Lobby, participants: list[Participant], moment: int) -> None:
    """Finishes the teams that are still out, and marks them for the safety list."""
    ledger = _ledger(tx, participants)
    for participant in participants:
        state = ledger.states.get(participant.team_id or "")
        if state is None or state.team.start_dt is None or state.team.finish_dt is not None:
            continue
        team, before = state.team, progress(state.team)
        participant.was_stopped = safety.is_out(team)
        # A lobby that is ended only after its contest has closed must not make everyone late.
        state.set_time(Kind.FINISH, max(state.team.start_dt, min(moment, state.contest.open_to)))
        state.judge()
        audit.record(tx, Actor(lobby.instructor_id), team.contest_id, "team.update", before, progress(team), team.id)
    ledger.save()
    PARTICIPANTS.update(tx, *participants, only=("was_stopped",))


def _ledger(tx: Tx, participants: list[Participant]) -> Ledger:
    return Ledger(tx, [each.team_id for each in participants if each.team_id])


def tell_organisers(tx: Tx, participant: Participant) -> None:
    """Has the dashboard read its messages and its safety list again."""
    if contest_id := contest_of(tx, participant):
        begin_change(tx, contest_id, notice=True)
