"""A result follows from the scans alone, and not from how they reached the server."""

import asyncio
import random
from collections import Counter

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.support.clock import at
from tests.support.contest import COURSE, HOUR, ORGANISER, queued
from tests.support.strategies import class_rules

pytestmark = pytest.mark.slow

RESULT = ("startDT", "finishDT", "score", "bonus", "penalty", "finalScore", "status")

# On both sides of each limit: two minutes from a start or a finish, the bonus period, the time limit and the cut-off.
moments = st.sampled_from([-121, -120, 0, 30, 120, 121, 600, 1200, 1201, HOUR, HOUR + 100, HOUR + 400, 3 * HOUR])
scans = st.tuples(st.sampled_from([*COURSE, "S", "F", "nowhere"]), moments)
races = st.lists(scans, min_size=3, max_size=10).flatmap(
    lambda some: st.sampled_from([some, [*some, ("S", 0)], [*some, ("S", 0), ("F", HOUR + 100)]])
)


def uploads(race, chance):
    """Batches that hold every scan, some of them twice: under the same id, or under another as a second phone's."""
    sent = [queued(*scan) for scan in race]
    sent += chance.sample(sent, chance.randrange(3)) + [queued(*scan) for scan in chance.sample(race, 2)]
    chance.shuffle(sent)
    while sent:
        size = chance.choice([1, 1, 2, 5])
        yield chance.randrange(3), sent[:size]
        del sent[:size]


async def results(contest, people, rules, ways):
    await contest.rules(class_id := await contest.add_class(), **rules)
    found = []
    for way in ways:
        team = await contest.team(class_id=class_id, person=people[0])
        phones = [team, *[await team.mate(person) for person in people[1:]]]
        for phone, batch in way:
            await phones[phone].batch(*batch)
        details = await team.details()
        found.append({key: details[key] for key in RESULT})
    return found


async def test_any_order_split_and_repetition_over_three_phones_gives_the_same_result(site, contest, clock):
    await contest.edit(bonusTimeStart=at(100), bonusTimeEnd=at(1200), bonusPerMarking=3)
    clock.advance(4 * HOUR)
    people, loop, seen = [await site.user() for _ in range(3)], asyncio.get_running_loop(), Counter()

    @settings(max_examples=60)
    @example({}, [("31", 0), ("F", 600), ("42", 30)], random.Random(1))
    @example({}, [("S", 0), ("S", 600), ("31", 120), ("31", 30)], random.Random(2))
    @example({}, [("S", 0), ("42", 600), ("53", HOUR + 400), ("F", HOUR + 100), ("F", 3 * HOUR)], random.Random(3))
    @example({"required": {"codes": ["31"]}}, [("31", -121), ("S", 0), ("F", 0)], random.Random(4))
    @given(class_rules, races, st.randoms(use_true_random=True))
    def check(rules, race, chance):
        ways = [[(0, [queued(*scan) for scan in race])], *(list(uploads(race, chance)) for _ in range(2))]
        at_once, *others = asyncio.run_coroutine_threadsafe(results(contest, people, rules, ways), loop).result()
        assert others == [at_once] * 2
        seen.update([at_once["status"], *(key for key in RESULT if at_once[key])])

    await asyncio.to_thread(check)
    assert seen.keys() >= {*RESULT, "notStarted", "running", "finished", "missingCheckpoint"}


async def add_and_take_away(team, step, code, seconds):
    """Returns whether there was anything to take away."""
    organiser, known = team.contest.organiser, {each["id"] for each in await team.markings()}
    if step == "adjustment":
        made = await organiser.post(f"{team.path}/adjustments", {"points": seconds or 5, "reason": "Jury"})
        return await organiser.delete(f"{ORGANISER}/adjustments/{made['id']}")
    if step == "count":
        for marking in [each for each in await team.markings() if each["checkPointCPCode"] == code][-1:]:
            if (await organiser.request("POST", path := f"{ORGANISER}/markings/{marking['id']}/count")).ok:
                return await organiser.delete(path)
        return False
    [outcome] = (await team.batch(queued(code, seconds)))["scans"]
    if outcome["markingId"] not in (None, *known):
        return not await organiser.delete(f"{ORGANISER}/markings/{outcome['markingId']}?rescore=true")
    for held in await team.contest.held():
        if held["scanId"] == outcome["id"]:
            return await organiser.post(f"{ORGANISER}/held-scans/{held['id']}/reject")
    return False


async def test_adding_a_scan_or_a_decision_and_taking_it_away_changes_nothing(site, contest, clock):
    clock.advance(4 * HOUR)
    person, loop, undone = await site.user(), asyncio.get_running_loop(), Counter()
    stood = set()

    async def play(race, typed, steps):
        team = await contest.team(person=person)
        await team.batch(*(queued(*scan) for scan in race))
        edit = await contest.organiser.request("PUT", f"{team.path}?rescore=true", await team.details() | typed)
        stood.update(typed if edit.ok else ())  # A finish before the start is refused.
        before = await team.details()
        for step, scan in steps:
            undone[step] += bool(await add_and_take_away(team, step, *scan))
            after = await team.details()
            assert [after[key] for key in RESULT] == [before[key] for key in RESULT]

    typed = st.sampled_from([{}, {}, {"startDT": at(60)}, {"finishDT": at(HOUR)}])
    steps = st.lists(st.tuples(st.sampled_from(["scan", "scan", "count", "adjustment"]), scans), min_size=3, max_size=6)

    @settings(max_examples=30)
    @given(races, typed, steps)
    def check(race, typed, steps):
        asyncio.run_coroutine_threadsafe(play(race, typed, steps), loop).result()

    await asyncio.to_thread(check)
    assert all(undone[step] for step in ("scan", "count", "adjustment"))
    assert stood == {"startDT", "finishDT"}
