"""On data that nobody has edited, a rescore changes nothing, whatever the rules and however the scans came."""

import asyncio
from collections import Counter

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.support.clock import at
from tests.support.contest import COURSE, HOUR, ORGANISER, queued
from tests.support.strategies import class_rules

pytestmark = pytest.mark.slow

phones = st.integers(0, 3)
moments = st.sampled_from([-60, 0, 0, 100, 600, 1200, 1201, HOUR, HOUR + 1, HOUR + 900, 3 * HOUR])
scans = st.tuples(st.sampled_from([*COURSE, "31", "42", "nowhere"]), moments) | st.sampled_from(
    [("S", 0), ("S", 0), ("F", HOUR + 1), ("F", 3 * HOUR)]
)
steps = st.one_of(
    st.tuples(st.just("scan"), phones, scans),
    st.tuples(st.just("batch"), phones, st.lists(scans, min_size=1, max_size=6)),
    st.tuples(st.just("resend"), phones, st.none()),
    st.tuples(st.just("mass start"), phones, moments),
    st.tuples(st.just("adjust"), phones, st.sampled_from([-100, -7, 5])),
    st.tuples(st.just("withdraw"), phones, st.none()),
)

EVERY_KIND_OF_LINE = {"sets": [{"codes": ["31", "W"], "points": 7}], "required": {"codes": ["53"], "penalty": 15}}
EVERY_OUTCOME = [
    ("batch", 2, [("S", 600), ("nowhere", 600), ("F", HOUR + 1)]),
    ("batch", 1, [("S", 0), ("F", 3 * HOUR)]),
    ("adjust", 0, 5),
]


async def play(contest, people, rules, story, seen):
    """Two teams with two phones each, in a class of their own. One is already on its way."""
    organiser, class_id = contest.organiser, await contest.add_class()
    await contest.rules(class_id, **rules)
    teams = [await contest.team(class_id=class_id, person=people[0]) for _ in range(2)]
    teams += [await team.mate(people[1]) for team in teams]
    await teams[0].run("31", "W")
    sent, adjustments = [], []
    for action, phone, detail in story:
        team = teams[phone]
        if action == "scan":
            await team.scan(*detail)
        elif action in ("batch", "resend"):
            sent = [queued(*scan) for scan in detail] if detail else sent
            seen.update(scan["outcome"] for scan in (await team.batch(*sent))["scans"])
        elif action == "mass start":
            body = {"dt": at(detail), "except": [team.id] if phone > 1 else []}
            await organiser.post(f"{ORGANISER}/contest-classes/{class_id}/start", body)
        elif action == "adjust":
            adjustments.append(await organiser.post(f"{team.path}/adjustments", {"points": detail, "reason": "Jury"}))
        elif adjustments:
            await organiser.delete(f"{ORGANISER}/adjustments/{adjustments.pop(0)['id']}")
    for team in teams[:2]:
        details = await team.details()
        explanation = await team.explanation()
        assert (
            sum(line["points"] for line in explanation["lines"]) == explanation["finalScore"] == details["finalScore"]
        )
        seen.update(line["kind"] for line in explanation["lines"])
        seen.update([details["status"], *(total for total in ("score", "bonus", "penalty") if details[total])])
    pages = [f"{contest.path}/markings?pageSize=100&teamId={team.id}" for team in teams[:2]]
    before = [await organiser.get(page) for page in pages]
    assert await organiser.post(f"{contest.path}/rescore") == {"teams": []}
    assert [await organiser.get(page) for page in pages] == before


@pytest.mark.parametrize("mode", [{"serverClock": False}, {"serverClock": True}], ids=str)
async def test_the_live_totals_are_those_of_a_rescore_and_their_explanation_adds_up(site, contest, mode):
    await contest.settings(**mode)
    await contest.edit(bonusTimeStart=at(100), bonusTimeEnd=at(1200), bonusPerMarking=3)
    people, loop, seen = [await site.user(), await site.user()], asyncio.get_running_loop(), Counter()

    @settings(max_examples=50)
    @example(EVERY_KIND_OF_LINE, EVERY_OUTCOME)
    @given(class_rules, st.lists(steps, min_size=4, max_size=16))
    def check(rules, story):
        asyncio.run_coroutine_threadsafe(play(contest, people, rules, story, seen), loop).result()

    await asyncio.to_thread(check)
    assert seen.keys() >= {"accepted", "held", "rejected", "finished", "score", "bonus", "penalty", "set", "adjustment"}
    assert "typed" not in seen
    assert mode["serverClock"] or seen.keys() >= {"overTime", "late", "missed"}
