"""A contest under way, written straight into a database, and the scans to send to it."""

import random
import secrets
import time
from contextlib import closing
from dataclasses import dataclass

import jwt
import orjson

from nutikas_live.accounts.store import ORGANISATIONS, USERS, Organisation, User
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import iso
from nutikas_live.maps.store import trackers
from nutikas_live.rogaine.model.contests import Checkpoint, Contest, ContestClass, Kind
from nutikas_live.rogaine.model.decisions import SetBy, SetTime
from nutikas_live.rogaine.model.teams import Team, UserTeam
from nutikas_live.rogaine.model.visits import Fact, Outcome
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.decisions import SET_TIMES
from nutikas_live.rogaine.store.facts import FACTS
from nutikas_live.rogaine.store.teams import TEAMS, USER_TEAMS
from nutikas_live.storage.connection import Tx, connect
from nutikas_live.storage.migrate import migrate

SECRET = secrets.token_urlsafe(32)
CHECKPOINT_COUNT = 100
SYLLABLES = [
    first + vowel + last for first in "hjklmnprstv" for vowel in "aeiouäõü" for last in ("", "", "n", "s", "r")
]
# Scan number n is dated n seconds after this, which is how a frame tells which scans it holds.
FIRST_DT = int(time.time()) - 10 * 86400


def post(path, body, token=None):
    authorization = f"Authorization: Bearer {token}\r\n" if token else ""
    head = f"POST {path} HTTP/1.1\r\nHost: 127.0.0.1\r\n{authorization}Content-Type: application/json\r\n"
    return f"{head}Content-Length: {len(body)}\r\n\r\n".encode() + body


@dataclass
class Seeded:
    contest_id: str
    checkpoints: list[Checkpoint]
    phones: list[tuple[str, str]]
    visited: int
    names: list[str]
    last_marking: Fact | None
    organiser: str = ""

    def scans(self, count, path="/api/v1/markings"):
        """The teams take turns, and each goes to its next checkpoint, with a position."""
        requests = []
        for number in range(count):
            lap, team = divmod(number, len(self.phones))
            user_team_id, token = self.phones[team]
            to = self.checkpoints[(self.visited + lap + team) % CHECKPOINT_COUNT]
            scan = {"userTeamId": user_team_id, "checkPointId": to.cpid, "dt": iso(FIRST_DT + number)}
            requests.append(post(path, orjson.dumps(scan | {"lat": to.lat, "lon": to.lon}), token))
        return requests


def seed(path, teams=500, visited=0, old_markings=0, finished=0, alike=False, tracked=False, gps_punching=False):
    """`visited` is how many markings each team has already. `old_markings` belong to an earlier contest.

    `finished` is the share of the teams that are back, and so scan no more. Teams that are `alike` have one
    name with a number, and the same members. If they are `tracked`, team n has the tracker `token-n`.
    """
    migrate(path)
    with closing(connect(path, writable=True)) as connection:
        connection.execute("BEGIN")
        tx = Tx(connection, time.time())
        ORGANISATIONS.insert(tx, Organisation("club", "Club"))
        if old_markings:
            _contest(tx, 10_000, old_markings // 10_000)
        seeded = _contest(tx, teams, visited, finished, alike)
        tx.run("UPDATE contests SET gps_punching = ?", gps_punching)
        for number, (user_team_id, _) in enumerate(seeded.phones if tracked else ()):
            team_id = USER_TEAMS.require(tx, user_team_id).team_id
            trackers.add(tx, seeded.contest_id, team_id, user_team_id, None, f"token-{number}")
        USERS.insert(tx, organiser := User(new_id(), "organiser", "organiser", "Mari", "Mets", "", tx.now))
        tx.run("INSERT INTO organisers (organisation_id, user_id) VALUES ('club', ?)", organiser.id)
        seeded.organiser = jwt.encode({"sub": organiser.id, "exp": tx.now + 86400}, SECRET)
        connection.commit()
    return seeded


def _words(chance, count):
    """Invented, and as hard to compress as real names: hardly any comes twice."""
    return " ".join("".join(chance.choices(SYLLABLES, k=chance.choice((2, 3)))).title() for _ in range(count))


def _contest(tx, team_count, visited, finished=0, alike=False):
    chance = random.Random(1)
    first_names = [_words(chance, 1) for _ in range(300)]
    contest = Contest(new_id(), "club", "Championship", 0, 0, tx.now + 86400, revision=1)
    CONTESTS.insert(tx, contest)
    classes = [ContestClass(new_id(), contest.id, f"Class {n}", n, 86400, None, 60, 1) for n in range(5)]
    CLASSES.insert(tx, *classes)
    checkpoints = [
        Checkpoint(new_id(), contest.id, secrets.token_hex(5), str(n), Kind.REGULAR, n % 8 + 2, f"59.{n:03}", "24.700")
        for n in range(CHECKPOINT_COUNT)
    ]
    CHECKPOINTS.insert(tx, *checkpoints)
    phones, members, names, markings = [], [], [], [None]
    for number in range(team_count):
        user = User(user_id := new_id(), user_id, user_id, "Mari", "Mets", "", tx.now)
        team = Team(
            new_id(),
            contest.id,
            classes[number % 5].id,
            number + 1,
            _words(chance, 2),
            "; ".join(f"{chance.choice(first_names)} {_words(chance, 1)}" for _ in range(chance.choice((2, 2, 2, 3)))),
            new_id(),
            tx.now,
        )
        team.start_dt = FIRST_DT - 86400
        if chance.random() < finished:
            team.finish_dt = FIRST_DT - chance.randrange(7200)
        if alike:
            team.name, team.member_names = f"Forest Team {number:04}", "Mari Mets; Jüri Järv"
        names.append(team.name)
        laps = range(min(visited, CHECKPOINT_COUNT))
        team.score = team.final_score = sum(checkpoints[(lap + number) % CHECKPOINT_COUNT].score for lap in laps)
        members.append(UserTeam(new_id(), team.id, user.id))
        USERS.insert(tx, user)
        TEAMS.insert(tx, team)
        USER_TEAMS.insert(tx, members[-1])
        times = (kind for kind in (Kind.START, Kind.FINISH) if team.time_of(kind))
        SET_TIMES.insert(tx, *(SetTime(new_id(), team.id, kind, SetBy.TYPED, team.time_of(kind)) for kind in times))
        if team.finish_dt is None:
            phones.append((members[-1].id, jwt.encode({"sub": user.id, "exp": tx.now + 86400}, SECRET)))
    for lap in range(visited):
        dt = FIRST_DT - 86400 + 600 * lap
        markings = []
        for number, member in enumerate(members):
            at = checkpoints[(lap + number) % CHECKPOINT_COUNT]
            scan = dt, dt, dt, 0, at.lat, at.lon
            judged = {"outcome": Outcome.ACCEPTED, "counts": True, "score": at.score * (lap < CHECKPOINT_COUNT)}
            markings.append(Fact(new_id(), contest.id, member.team_id, at.id, member.id, *scan, **judged, revision=1))
        FACTS.insert(tx, *markings)
    return Seeded(contest.id, checkpoints, phones, visited, names, markings[-1])
