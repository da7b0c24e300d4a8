"""A contest with one of everything, for the tests that walk every route."""

import io
import re
import zipfile
from dataclasses import dataclass

from nutikas_live.core.ids import new_id
from nutikas_live.maps.model.maps import Map, Tile
from nutikas_live.maps.store import maps
from nutikas_live.web.routes import ROUTES
from tests.support import pools
from tests.support.challenge import Challenge
from tests.support.clock import at
from tests.support.contest import CLASS, ORGANISER, Contest, Team, queued

PLACE = re.compile(r"\{(\w+)(?::(?:[^{}]|\{\d+\})*)?\}")

# Codes and positions that no page holds by chance.
COURSE = {
    "S": (3, 0, "58.71234"),
    "F": (2, 0, "58.71234"),
    "Kx31": (1, 10, "58.72345"),
    "Kx42": (1, 20, "58.73456"),
    "Kx53": (1, 30, "58.74567"),
}
POSITION = {"lat": "58.72399", "lon": "24.70187"}
TILE = Tile(9, 292, 152, b"The secret map")
MAP_CORNER = "58.76543"
MARI = {"name": "Mari Kask", "club": "Sookail", "country": "EST", "sex": "W", "born": "1984-03-09"}
MARI |= {"federationId": "EOL-48213", "phone": "+372 5550 1234", "email": "mari.kask@example.org"}
MARI |= {"emergencyContact": "Ema Aino, +372 5550 9876"}


def _add_map(tx, contest_id):
    """Straight into the database, which spares every tour a child process."""
    corners = f"[[{MAP_CORNER}, 24.6], [{MAP_CORNER}, 24.8], [58.7, 24.8], [58.7, 24.6]]"
    maps.MAPS.insert(tx, stored := Map(new_id(), corners, TILE.zoom, TILE.zoom))
    maps.add_tiles(tx, stored.id, [TILE])
    tx.run("UPDATE contests SET map_id = ? WHERE id = ?", stored.id, contest_id)


def pattern(route):
    """The route's path without the regular expressions in its places."""
    return PLACE.sub(r"{\1}", route.path)


def name(route):
    return f"{route.method} {pattern(route)}"


async def readable(reply):
    """A reply's body as text. Of a workbook, its sheets."""
    body = await reply.read()
    if body.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(body)) as workbook:
            body = b"".join(workbook.read(part) for part in workbook.namelist() if part.startswith("xl/"))
    return body.decode(errors="replace")


@dataclass
class Tour:
    """`team` is out on the course; `rival` has only entered. `ids` fill the places in paths."""

    contest: Contest
    team: Team
    rival: Team
    ids: dict

    @classmethod
    async def create(cls, organiser):
        contest = await Contest.create(organiser, COURSE)
        await contest.settings(publicEntries=True)
        team, rival = await contest.team("Foxes"), await contest.team("Owls")
        await team.batch(queued("S", -900), queued("Kx31", -300, **POSITION), queued("S", -600))
        adjustment = await organiser.post(f"{team.path}/adjustments", {"points": 2, "reason": "Stolen flag"})
        await organiser.put(f"{team.path}/categories", {"categories": ["XO"]})
        await contest.site.db.write(_add_map, contest.id)
        read = await organiser.post(f"{contest.path}/readouts", {"card": 8100977, "punches": []})
        ids = {
            "readout_id": read["id"],
            "contest_id": contest.id,
            "class_id": contest.class_id,
            "checkpoint_id": contest.checkpoints["Kx31"]["id"],
            "team_id": team.id,
            "user_team_id": team.user_team_id,
            "marking_id": (await contest.markings())[0]["id"],
            "held_scan_id": (await contest.held())[0]["id"],
            "adjustment_id": adjustment["id"],
            "person_id": (await rival.details())["people"][1]["id"],
            "name": "check-points.csv",
            **dict(zip(("zoom", "x", "y"), map(str, TILE[:3]), strict=True)),
        }
        return cls(contest, team, rival, ids)

    async def widen(self):
        """Adds a challenge and a pool of duels that follow the contest. Only `team`'s person is in either."""
        contest, person = self.contest, self.team.person
        admin = await contest.site.organiser(admin=True)
        challenge = await Challenge.create(admin, "cumulative", goals={"targetValue": 99}, sourceContests=[contest.id])
        await challenge.give_to(contest.fields["organisationId"])
        await challenge.join("Mari", person=person)
        duels = {"duels": [{"homeTeamId": self.team.id, "awayTeamId": self.rival.id}]}
        instance = await contest.organiser.post(f"{pools.API}/contests/{contest.id}/duels", duels)
        pool = await pools.Pool.create(person, instance["id"])
        self.ids |= {"challenge_id": challenge.id, "badge_id": await challenge.badge(), "callsign": "Mari"}
        self.ids |= {"instance_id": instance["id"], "pool_id": pool.id, "match_id": "d1"}
        return self

    @property
    def routes(self):
        return list(self.contest.site.app[ROUTES])

    def path(self, route, **ids):
        """A place that the tour has nothing for gets an id that names nothing."""
        known = self.ids | ids
        return PLACE.sub(lambda place: known.get(place[1]) or self.ids.setdefault(place[1], new_id()), route.path)

    async def bodies(self):
        """A body that is accepted, for each route of the rogaine API that takes JSON."""
        contest, team, ids = self.contest, self.team, self.ids
        in_contest, in_team = f"{ORGANISER}/contests/{{contest_id}}", f"{ORGANISER}/teams/{{team_id}}"
        header = contest.fields | {"bonusTimeStart": at(0), "bonusTimeEnd": at(9), "bonusPerMarking": 1}
        position = {"lat": "58.7", "lon": "25.9"}
        checkpoint = {"cpid": "Another", "cpCode": "64", "checkPointType": 1, "score": 6, **position}
        entry = {"name": "Hares", "memberNames": "Kati", "contestClassId": contest.class_id, "number": 9}
        entry |= {"startDT": at(0), "finishDT": at(9), "score": 3, "bonus": 2, "penalty": 1, "finalScore": 4}
        entry |= {"plannedStart": at(0), "note": "Pays at the desk", "paid": True}
        visit = {"checkPointId": ids["checkpoint_id"], "dt": at(5)}
        sender = {"userTeamId": team.user_team_id}
        settings = {"timeZone": "Europe/Tallinn", "freezeAt": at(99), "revealAt": at(99), "serverClock": True}
        rules = {"lateSteps": [{"after": 0, "unit": 60, "points": 2}], "lateUnits": "reached", "negative": True}
        rules |= {"checkpoints": ["Kx42"], "required": {"codes": ["Kx42"], "inOrder": True, "penalty": 5}}
        rules |= {"sets": [{"name": "Bog", "codes": ["Kx42"], "points": 5, "inOrder": True}], "ties": "shared"}
        rules |= {"clearBonus": {"unit": 60, "points": 1}, "everyMember": {"within": 60}}
        rules |= {"teamSize": {"least": 1, "most": 5}}
        person_id = (await team.details())["people"][1]["id"]
        punch = {"code": "31", "dt": at(4)}
        draw = {"first": at(60), "interval": 60, "order": "number", "keep": False}
        return {
            "POST /api/v1/contests/{contest_id}/teams": {
                "teamName": "Hares",
                "teamMembers": "Kati",
                "contestClassId": contest.class_id,
            },
            "POST /api/v1/userteams/join": {"code": (await self.rival.activation())["joinCode"]},
            "POST /api/v1/markings": {**sender, "checkPointId": "QR-Kx42", "dt": at(1)},
            "POST /api/v1/markings/batch": {**sender, "sentAt": at(0), "scans": [queued("Kx53", 2)]},
            f"POST {ORGANISER}/contests": header,
            f"PUT {in_contest}": header,
            f"PATCH {in_contest}/settings": settings
            | {"selfRegistration": True, "publicEntries": True}
            | {"gpsPunching": True, "gpsRadius": 20, "trackingDelay": 60}
            | {"entriesClose": at(999), "entryAsks": ["born"], "ages": {"on": "yearEnd", "veteran": 45}}
            | {"entryTerms": "At your own risk.", "unlisted": False, "showNames": True},
            "POST /api/v1/userteams/{user_team_id}/positions": {
                "positions": [{"dt": at(0), "lat": 58.7, "lon": 25.9, "accuracy": 8.5}]
            },
            f"POST {in_contest}/contest-classes": CLASS,
            f"PUT {ORGANISER}/contest-classes/{{class_id}}": CLASS,
            f"POST {ORGANISER}/contest-classes/{{class_id}}/start": {"dt": at(0), "except": [team.id]},
            f"POST {ORGANISER}/contest-classes/{{class_id}}/start/move": {"dt": at(-60), "from": at(0)},
            f"POST {ORGANISER}/contest-classes/{{class_id}}/start/draw": draw,
            f"PUT {ORGANISER}/contest-classes/{{class_id}}/rules": rules,
            f"PUT {ORGANISER}/user-teams/{{user_team_id}}/clock": {"clockError": 5},
            f"POST {in_contest}/check-points": checkpoint,
            f"PUT {ORGANISER}/check-points/{{checkpoint_id}}": checkpoint | {"cpid": "Changed"},
            f"POST {in_contest}/teams": entry,
            f"PUT {in_team}": entry | {"number": 8, "memberNames": "Mari; Jüri"},
            f"PUT {in_team}/status": {"status": "retired", "reason": "Ankle"},
            f"PUT {in_team}/categories": {"categories": ["XV"]},
            f"PUT {in_team}/base": {"atBase": True},
            f"PUT {in_team}/people": {"people": [MARI | {"id": person_id}]},
            "PUT /api/v1/userteams/{user_team_id}/people": {"people": [MARI]},
            f"PUT {ORGANISER}/user-teams/{{user_team_id}}/person": {"personId": person_id},
            f"POST {in_team}/user-teams": {"email": self.rival.person.email},
            f"POST {in_team}/markings": visit,
            f"POST {in_team}/adjustments": {"points": -1, "reason": "Jury"},
            f"PUT {in_team}/si-cards": {"siCards": [{"number": 8100978, "name": "Mari"}]},
            f"POST {in_contest}/readouts": {"card": 8100978, "start": at(0), "finish": at(9), "punches": [punch]},
            f"PUT {ORGANISER}/readouts/{{readout_id}}/team": {"teamId": self.rival.id},
            f"PUT {ORGANISER}/readouts/{{readout_id}}/old-punches": {"count": 0},
            f"POST {in_contest}/punches": {"punches": [punch | {"card": 8100978}]},
            f"PUT {in_contest}/roc-units": {"units": ["1234"]},
            f"PUT {ORGANISER}/check-points/{{checkpoint_id}}/stations": {"stations": [{"code": "131", "offset": 5}]},
            f"POST {in_team}/card": {"scans": [{"cpCode": "Kx42", "dt": at(3)}]},
            f"PUT {ORGANISER}/markings/{{marking_id}}": visit | sender | position | {"markingType": 1, "score": 1},
        }

    def caller(self, route):
        """Whoever the route is meant for."""
        if self._is_the_rivals(route):
            return self.rival.person
        return self.contest.organiser if "/organiser" in route.path else self.team.person

    def callers_path(self, route):
        return self.path(route, **{"user_team_id": self.rival.user_team_id} if self._is_the_rivals(route) else {})

    @staticmethod
    def _is_the_rivals(route):
        """A team changes its own people only until it starts."""
        return route.path.endswith("/{user_team_id}/people") and "/organiser" not in route.path
