"""All that a lobby does to a rogaine, and all that it adds to a rogaine's pages."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from aiohttp import web

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.lobbies.model import Lobby, Participant
from nutikas_live.lobbies.store import LOBBIES, PARTICIPANTS
from nutikas_live.rogaine.actions import audit, joining, permissions
from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.teams import audited, enter_team
from nutikas_live.rogaine.extensions import (
    AUDIT_TITLES,
    CLOCK_STOPS,
    ERASE,
    MESSAGES,
    OTHER_NAMES,
    TABS,
    TEAM_LINKS,
    UNACCOUNTED,
    Tab,
    TeamMessage,
)
from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.rogaine.model.decisions import SetBy, SetTime
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.rules import safety
from nutikas_live.rogaine.rules.erasing import Erasure, Named
from nutikas_live.rogaine.rules.mentions import NEUTRAL, Mentions
from nutikas_live.rogaine.shapes.public import progress
from nutikas_live.rogaine.store import classes, sightings
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change, organised_by
from nutikas_live.rogaine.store.teams import IN_CONTEST, TEAMS
from nutikas_live.storage import Tx, json_list
from nutikas_live.web.app_keys import DB
from nutikas_live.web.pages import Link

__all__ = ["NEUTRAL", "Erasure", "Mentions", "Named"]

DASHBOARD_MESSAGES = 200

_AUDIT_TITLES = {"team.handBack": N_("Place in the lobby handed back"), "team.notBack": N_("Check-in undone")}
_LOBBIES_OF_TEAMS = """teams AS t JOIN lobby_participants AS p ON p.team_id = t.id
                       JOIN lobbies AS l ON l.id = p.lobby_id WHERE t.id IN (SELECT value FROM json_each(?))"""


@dataclass(frozen=True, slots=True)
class RaceClass:
    id: str
    name: str
    contest_id: str
    contest_name: str
    time_zone: str


@dataclass(frozen=True, slots=True)
class Result:
    """`held` scans wait for an organiser, and `too_late` ones were made after the team's clock had stopped."""

    number: int
    points: int | None
    has_finished: bool
    held: int
    too_late: int


def setup(app: web.Application) -> None:
    MESSAGES.add(app[DB], _messages)
    UNACCOUNTED.add(app[DB], _still_out)
    CLOCK_STOPS.add(app[DB], _clock_stops)
    TEAM_LINKS.add(app[DB], _links)
    AUDIT_TITLES.add(app[DB], lambda tx: _AUDIT_TITLES)
    app[TABS].append(Tab(N_("Lobbies"), "/lobbies?contest={contest_id}"))


def join_erasures(
    app: web.Application, names: Callable[[Tx, str], list[Named]], erase: Callable[[Tx, Erasure], None]
) -> None:
    OTHER_NAMES.add(app[DB], names)
    ERASE.add(app[DB], erase)


def lobbies_of(tx: Tx, contest_id: str) -> list[Lobby]:
    """Also one whose class is gone, while it has a team in the contest."""
    racing = "SELECT lobby_id FROM lobby_participants JOIN teams ON teams.id = team_id WHERE contest_id = ?1"
    return LOBBIES.where(
        tx, f"class_id IN (SELECT id FROM classes WHERE contest_id = ?1) OR id IN ({racing})", contest_id
    )


def _messages(tx: Tx, contest_id: str) -> list[TeamMessage]:
    sql = """SELECT t.id, m.content, m.created_at FROM teams AS t
             JOIN lobby_participants AS p ON p.team_id = t.id
             JOIN lobby_messages AS m ON m.participant_id = p.id
             WHERE t.contest_id = ? ORDER BY m.rowid DESC LIMIT ?"""
    return tx.all(TeamMessage, sql, contest_id, DASHBOARD_MESSAGES)[::-1]


def _still_out(tx: Tx, contest_id: str) -> list[str]:
    guests = PARTICIPANTS.where(tx, IN_CONTEST, contest_id)
    return [guest.team_id for guest in guests if guest.team_id and guest.is_still_out]


def _clock_stops(tx: Tx, team_ids: Collection[str]) -> list[tuple[str, int]]:
    """A team whose finish an organiser has taken away after the end is no longer bound by its lobby."""
    sql = f"""SELECT t.id, coalesce(l.ended_at, l.started_at + l.duration) AS stop FROM {_LOBBIES_OF_TEAMS}
              AND stop IS NOT NULL AND (l.ended_at IS NULL OR t.finish_dt IS NOT NULL)"""
    return tx.rows(sql, json_list(team_ids))


def _links(tx: Tx, team_ids: Collection[str]) -> list[tuple[str, Link]]:
    rows = tx.rows(f"SELECT t.id, l.id FROM {_LOBBIES_OF_TEAMS}", json_list(team_ids))
    return [(team_id, Link(N_("Open its lobby"), f"/lobbies/{lobby_id}")) for team_id, lobby_id in rows]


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
    """If its class is gone because the teams were moved out of it, the class of the first of them."""
    moved_to = "id IN (SELECT class_id FROM teams JOIN lobby_participants ON team_id = teams.id WHERE lobby_id = ?)"
    found = CLASSES.get(tx, lobby.class_id) or CLASSES.first(tx, moved_to, lobby.id)
    if found is None:
        return None
    contest = CONTESTS.require(tx, found.contest_id)
    if contest.deleted_at is not None:
        return None
    return RaceClass(found.id, found.name, contest.id, contest.name, contest.time_zone)


def organises(tx: Tx, user_id: str, lobby: Lobby) -> bool:
    tied = race_class(tx, lobby)
    return tied is not None and permissions.owns(tx, Actor(user_id), tied.contest_id)


def lobbies_of_colleagues(tx: Tx, user_id: str) -> list[Lobby]:
    """Other people's lobbies that have teams in the contests that the user organises, newest first."""
    racing = """SELECT p.lobby_id FROM lobby_participants AS p JOIN teams AS t ON t.id = p.team_id
                WHERE t.contest_id IN (SELECT value FROM json_each(?))"""
    own = json_list(each.id for each in organised_by(tx, user_id))
    return LOBBIES.where(tx, f"instructor_id IS NOT ? AND id IN ({racing}) ORDER BY rowid DESC", user_id, own)


def number_of(tx: Tx, participant: Participant) -> int | None:
    team = TEAMS.get(tx, participant.team_id)
    return team.number if team else None


def contest_of(tx: Tx, participant: Participant) -> str | None:
    team = TEAMS.get(tx, participant.team_id)
    return team.contest_id if team else None


def _teams(tx: Tx, participants: list[Participant]) -> list[Team]:
    return TEAMS.among(tx, "id", {each.team_id for each in participants})


def results(tx: Tx, participants: list[Participant]) -> dict[str | None, Result]:
    """By team. The page may be on a projector, so a frozen contest's points are left out."""
    teams = _teams(tx, participants)
    frozen = bool(teams) and CONTESTS.require(tx, teams[0].contest_id).is_frozen(tx.now)
    sql = """SELECT t.id, count(*) FILTER (WHERE f.outcome = 'held'),
                    count(*) FILTER (WHERE f.outcome = 'accepted' AND NOT f.counts AND f.dt > t.finish_dt)
             FROM teams AS t LEFT JOIN facts AS f ON f.team_id = t.id
             WHERE t.id IN (SELECT value FROM json_each(?)) GROUP BY t.id"""
    uncounted = {row[0]: row[1:] for row in tx.rows(sql, json_list(team.id for team in teams))}
    return {
        team.id: Result(
            team.number, None if frozen else team.final_score, team.finish_dt is not None, *uncounted[team.id]
        )
        for team in teams
    }


def race_revision(tx: Tx, lobby: Lobby) -> int | None:
    """The revision of the contest that the lobby has started in."""
    tied = race_class(tx, lobby)
    return None if tied is None or lobby.status == "lobby" else CONTESTS.require(tx, tied.contest_id).revision


def start_teams(tx: Tx, lobby: Lobby, participants: list[Participant]) -> None:
    """Makes a team of each participant, and starts them all at this moment."""
    if lobby.class_id is None:
        return
    tied = race_class(tx, lobby)
    if tied is None:
        raise Invalid(N_("This lobby's class has been deleted, so nobody could scan. Create a new lobby."))
    if lobby.instructor_id is None or not organises(tx, lobby.instructor_id, lobby):
        raise Invalid(N_("You no longer organise this lobby's contest."))
    if not CONTESTS.require(tx, tied.contest_id).is_open(tx.now):
        raise Invalid(N_("The contest is not open, so no scan would count. Change its times first."))
    for participant in participants:
        pupil = Person(new_id(), "", participant.name)
        team = enter_team(tx, tied.contest_id, tied.id, pupil.name, pupil.name, entered=[pupil])
        user_team = joining.add_lobby_guest(tx, team, participant.id, participant.name)
        participant.team_id, participant.user_team_id = team.id, user_team.id
    PARTICIPANTS.update(tx, *participants, only=("team_id", "user_team_id"))
    ledger, actor = _ledger(tx, participants), Actor(lobby.instructor_id)
    for state in ledger.states.values():
        state.set_time(Kind.START, tx.now)
        state.judge()
        audit.record(tx, actor, tied.contest_id, "team.create", None, audited(tx, state.team), state.team.id)
    ledger.save()


def stop_clocks(tx: Tx, user_id: str | None, participants: list[Participant], moment: int) -> None:
    """Finishes the teams that are still out, and marks them for the safety list."""
    ledger, actor = _ledger(tx, participants), Actor(user_id) if user_id else None
    for participant in participants:
        state = ledger.states.get(participant.team_id or "")
        if state is None or state.team.start_dt is None or state.team.finish_dt is not None:
            continue
        team, before = state.team, progress(state.team)
        participant.was_stopped = safety.is_out(team)
        # A lobby that is ended only after its contest has closed must not make everyone late.
        stop = max(state.team.start_dt, min(moment, state.contest.open_to))
        state.decide(SetTime(new_id(), team.id, Kind.FINISH, SetBy.TYPED, stop, at_latest=True))
        state.judge()
        audit.record(tx, actor, team.contest_id, "team.update", before, progress(team), team.id)
    ledger.save()
    PARTICIPANTS.update(tx, *participants, only=("was_stopped",))


def _ledger(tx: Tx, participants: list[Participant]) -> Ledger:
    return Ledger(tx, [each.team_id for each in participants if each.team_id])


def is_anyone_out(tx: Tx, lobby: Lobby, participants: list[Participant]) -> bool:
    """By the contest's own safety list, which also has those who have scanned since their finish or lost it."""
    tied = race_class(tx, lobby)
    if tied is None:
        return False
    signs, teams = sightings.signs_of_life(tx, tied.contest_id), _teams(tx, participants)
    return any(safety.is_out(team, signs.get(team.id, safety.NO_SIGNS)) for team in teams)


def record_check_in(tx: Tx, user_id: str, participant: Participant) -> None:
    """The team is back too, or a scan that it made after the end would keep it on the safety list."""
    if team := TEAMS.get(tx, participant.team_id):
        tell_organisers(tx, participant)
        team.back_at = participant.checked_in_at
        TEAMS.update(tx, team, only=("back_at",))
        action = "team.notBack" if participant.is_still_out else "team.back"
        audit.record(tx, Actor(user_id), team.contest_id, action, None, None, team.id)


def record_hand_back(tx: Tx, user_id: str, participant: Participant) -> None:
    if contest_id := contest_of(tx, participant):
        audit.record(tx, Actor(user_id), contest_id, "team.handBack", None, None, participant.team_id)


def tell_organisers(tx: Tx, participant: Participant) -> None:
    """Has the dashboard read its messages and its safety list again."""
    if contest_id := contest_of(tx, participant):
        begin_change(tx, contest_id, notice=True)
