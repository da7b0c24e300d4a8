"""On data that nobody has edited, a rescore changes nothing."""

import asyncio
from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.clock import at
from tests.support.contest import COURSE, HOUR, ORGANISER, queued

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


async def play(contest, people, story, seen):
    """Two teams with two phones each, in a class of their own."""
    organiser, class_id = contest.organiser, await contest.add_class()
    teams = [await contest.team(class_id=class_id, person=people[0]) for _ in range(2)]
    teams += [await team.mate(people[1]) for team in teams]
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
        seen.update([details["status"], *(total for total in ("score", "bonus", "penalty") if details[total])])
    pages = [f"{contest.path}/markings?pageSize=100&teamId={team.id}" for team in teams[:2]]
    before = [await organiser.get(page) for page in pages]
    assert await organiser.post(f"{contest.path}/rescore") == {"teams": []}
    assert [await organiser.get(page) for page in pages] == before


async def test_a_rescore_changes_nothing_after_scans_batches_mass_starts_and_adjustments(site, contest):
    await contest.edit(bonusTimeStart=at(100), bonusTimeEnd=at(1200), bonusPerMarking=3)
    people, loop, seen = [await site.user(), await site.user()], asyncio.get_running_loop(), Counter()

    @settings(max_examples=50)
    @given(st.lists(steps, min_size=4, max_size=16))
    def check(story):
        asyncio.run_coroutine_threadsafe(play(contest, people, story, seen), loop).result()

    await asyncio.to_thread(check)
    assert seen.keys() >= {"accepted", "held", "rejected", "finished", "overTime", "score", "bonus", "penalty"}
