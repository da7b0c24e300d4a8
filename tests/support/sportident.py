"""Cards, reads and radio punches, and the samples of real ones."""

import json

from nutikas_live.core.validation import iso, parse_time
from tests.support.clock import at
from tests.support.contest import ORGANISER, Team
from tests.support.shared_data import shared_file

MARI, JURI = 8_000_001, 8_000_002


def sample(name):
    return json.loads(shared_file(f"sportident/{name}.json").read_text(encoding="utf-8"))


def read_time(card):
    """A time in UTC, ten minutes after the last that a sample card holds."""
    last = next(each for each in (card["finish"], *(time for _, time in card["punches"][::-1]), card["check"]) if each)
    return iso(parse_time("2026-05-07T00:00:00Z") + last + 600)


def memory(number=MARI, punches=(), start=None, finish=None, weekday=4):
    """A SIAC's, in hex. Times are seconds of the day, which is a Thursday as in the tests' clock."""

    def record(code, time):
        return bytes([weekday << 1 | time // 43200, code]) + (time % 43200).to_bytes(2)

    data = bytearray(b"\xee" * 1024)
    data[4:8], data[22], data[24], data[25:28] = b"\xea" * 4, len(punches), 15, number.to_bytes(3)
    for place, code, time in [
        (12, 1, start),
        (16, 2, finish),
        *((512 + 4 * n, *each) for n, each in enumerate(punches)),
    ]:
        if time is not None:
            data[place : place + 4] = record(code, time)
    return data.hex()


async def give(team, *numbers, expect=200, **more):
    names = {MARI: "Mari", JURI: "Jüri"}
    body = {"siCards": [{"number": each, "name": names.get(each)} for each in numbers], **more}
    return await team.contest.organiser.put(f"{team.path}/si-cards", body, expect=expect)


async def card_team(contest, *numbers, name="Foxes", **fields):
    """Entered by the organiser, so it has no phone."""
    entry = {"name": name, "memberNames": "Mari; Jüri", "contestClassId": contest.class_id} | fields
    team = Team(contest, None, (await contest.organiser.post(f"{contest.path}/teams", entry))["id"], None)
    await give(team, *numbers)
    return team


async def read(contest, card, *punches, start=0, finish=None):
    """Each punch is a code and seconds from the beginning of the test."""
    times = {name: None if time is None else at(time) for name, time in (("start", start), ("finish", finish))}
    body = {"card": card, **times, "punches": [{"code": code, "dt": at(time)} for code, time in punches]}
    return await contest.organiser.post(f"{contest.path}/readouts", body)


async def read_memory(contest, hex_digits, read_at=None, expect=200):
    body = {"memory": hex_digits, "readAt": read_at}
    return await contest.organiser.post(f"{contest.path}/readouts", body, expect=expect)


async def radio(contest, *punches):
    """Each is a card, a code and seconds."""
    body = {"punches": [{"card": card, "code": code, "dt": at(time)} for card, code, time in punches]}
    return await contest.organiser.post(f"{contest.path}/punches", body)


async def reads(contest):
    return await contest.organiser.get(f"{contest.path}/readouts")


async def set_stations(contest, code, *stations, expect=200):
    """Each is a code and an offset."""
    body = {"stations": [{"code": each, "offset": offset} for each, offset in stations]}
    path = f"{ORGANISER}/check-points/{contest.checkpoints[code]['id']}/stations"
    return await contest.organiser.put(path, body, expect=expect)


async def result(team):
    details = await team.details()
    return details["finalScore"], details["startDT"], details["finishDT"]


async def visits(team):
    return [(each["checkPointCPCode"], parse_time(each["dt"]) - parse_time(at(0))) for each in await team.markings()]
