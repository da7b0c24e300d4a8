"""The demo's read-out desk: a class that has just run on SPORTident cards, and a simulated station to read them in."""

import random
from collections.abc import Sequence
from dataclasses import dataclass

from aiohttp import web

from nutikas_live.core.validation import iso, local, parse_time
from nutikas_live.demo import invented
from nutikas_live.demo.race import HEAD_START, ORGANISER, ZONE
from nutikas_live.demo.stage import Stage
from nutikas_live.rogaine.extensions import PANELS
from nutikas_live.sportident.model import DAY, HALF_DAY
from nutikas_live.sportident.rules.card_times import wall_of, weekday_of
from nutikas_live.sportident.rules.si_memory import BLOCK
from nutikas_live.web.pages import add_globals

CLASS = {"name": "Cards 20 min", "orderNr": 9, "duration": 1200, "overDurationUnit": 60, "overDurationPenalty": 2}
TEAMS = {
    "Kuusikud": ("Maarja", "Priit"),
    "Quick Beeps": ("Helen", "Tom"),
    "Mustikad": ("Triin", "Andres"),
    "Second Wind": ("Ines", "Lars"),
    "Sammalhabe": ("Kaisa", "Mihkel", "Leo"),
    "Last Minute": ("Nora", "Ants"),
}
FIRST_CARD = 8_400_101
# The first team has read out already, one has a hired card that the office has not noted, and one came in late.
READ_ALREADY, WITH_HIRED_CARD, LATE = "Kuusikud", "Mustikad", "Last Minute"
_FINISH_STATION = 2


@dataclass(frozen=True, slots=True)
class Card:
    contest_id: str
    number: int
    label: str
    memory: str


def setup(app: web.Application) -> list[Card]:
    """Returns the list of the cards that the simulated station offers, for `prepare` to fill."""
    cards: list[Card] = []
    app[PANELS]["desk"].append("demo/station.html")
    add_globals(app, demo_cards=cards)
    return cards


def _record(code: int, dt: int) -> bytes:
    afternoon, seconds = divmod(wall_of(dt, ZONE) % DAY, HALF_DAY)
    return bytes([weekday_of(dt, ZONE) << 1 | afternoon, code]) + seconds.to_bytes(2)


def memory_of(number: int, punches: Sequence[tuple[int, int]], finish: int) -> str:
    """A SIAC's, in hex. Each punch is a code and a time."""
    memory = bytearray(b"\xee" * 8 * BLOCK)
    memory[4:8], memory[16:20] = b"\xea" * 4, _record(_FINISH_STATION, finish)
    memory[22], memory[24], memory[25:28] = len(punches), 15, number.to_bytes(3)
    memory[4 * BLOCK : 4 * BLOCK + 4 * len(punches)] = b"".join(_record(*punch) for punch in punches)
    return memory.hex()


async def prepare(stage: Stage, offered: list[Card]) -> dict[str, str]:
    """Returns the link to print: a label, and a path."""
    call, contest_id, chance = stage.organiser.call, stage.live.contest_id, random.Random(2026)
    base, number, radio = f"{ORGANISER}/contests/{contest_id}", FIRST_CARD, []
    start = parse_time((await call("GET", base))["openFrom"])
    class_id = (await call("POST", f"{base}/contest-classes", CLASS))["id"]
    await call("PUT", f"{ORGANISER}/contest-classes/{class_id}/rules", {"everyMember": {"within": 60}})
    for name, members in TEAMS.items():
        entry = {"name": name, "memberNames": ", ".join(members), "contestClassId": class_id, "startDT": iso(start)}
        team_id, cards = (await call("POST", f"{base}/teams", entry))["id"], []
        people = invented.people(random.Random(name), local(start, ZONE).year, members)
        await call("PUT", f"{ORGANISER}/teams/{team_id}/people", {"people": people})
        *route, (elapsed, _) = invented.route(chance, stage.live.spots, 1140)
        elapsed = 1290 if name == LATE else elapsed
        for member in members:
            punches = [(int(spot.code), start + seconds + chance.randrange(9)) for seconds, spot in route]
            memory = memory_of(number, punches, start + min(elapsed + chance.randrange(9, 20), HEAD_START))
            offered.append(Card(contest_id, number, f"{member} · {name}", memory))
            radio += [{"card": number, "code": code, "dt": iso(dt)} for code, dt in punches[1::4]]
            cards.append({"number": number, "name": member})
            number += 1
        given = cards[:-1] if name == WITH_HIRED_CARD else cards
        await call("PUT", f"{ORGANISER}/teams/{team_id}/si-cards", {"siCards": given})
    await call("POST", f"{base}/punches", {"punches": radio})
    for _ in TEAMS[READ_ALREADY]:
        await call("POST", f"{base}/readouts", {"memory": offered.pop(0).memory})
    return {"Read-out desk": f"/organiser/contests/{contest_id}/sportident"}
