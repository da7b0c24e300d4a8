"""Flags inform the organiser, and never reject."""

from tests.support.clock import at
from tests.support.contest import ORGANISER, queued


async def flags(contest):
    """Oldest first."""
    return [each["flags"] for each in await contest.markings()][::-1]


async def test_an_honest_late_upload_of_regular_checkpoints_gets_none(contest, clock):
    team = await contest.team("Foxes", "S")
    clock.advance(3000)
    await team.scan("31", 2900)
    await team.batch(queued("53", 1500, lat="59.4501", lon="24.7001"), sentAt=at(3000))
    await team.batch(queued("42", 100))
    assert await flags(contest) == [[]] * 4


async def test_a_clock_over_two_minutes_out_is_flagged(contest, clock):
    team = await contest.team("Foxes", "S")
    clock.advance(1000)
    for place, error in enumerate((120, 121, -120, -121)):
        await team.batch(queued("31", place + 100), sentAt=at(1000 + error))
    await team.scan("31", 1120)
    await team.scan("31", 1121)
    assert await flags(contest) == [[], [], ["clock"], [], ["clock"], [], ["clock"]]


async def test_a_start_or_finish_received_over_two_minutes_late_is_flagged(contest):
    await (await contest.team()).batch(queued("S", -400), queued("F", -120), sentAt=at(0))
    await (await contest.team()).batch(queued("S", -300), queued("F", -121))
    assert await flags(contest) == [["delayed"], ["delayed"], ["delayed"], []]


async def test_an_organisers_entry_is_not_delayed(organiser, contest):
    team = await contest.team()
    await organiser.post(f"{team.path}/markings", {"checkPointId": contest.checkpoints["S"]["id"], "dt": at(-900)})
    await organiser.post(f"{team.path}/card", {"scans": [{"cpCode": "F", "dt": at(-500)}]})
    assert await flags(contest) == [[], []]


async def test_a_position_over_150_metres_away_is_flagged_and_still_scores(contest):
    team = await contest.team("Foxes", "S")
    await team.scan("31", 50, lat="59.4023", lon="24.7")  # 145 m north
    await team.scan("42", 100, lat="59.4034", lon="24.7")  # 156 m north
    assert await flags(contest) == [[], [], ["far"]]
    assert await team.totals() == (30, 0, 0, 30)


async def test_an_impossible_leg_is_flagged_until_its_time_is_corrected(organiser, contest):
    team = await contest.team("Foxes", "S")
    await team.scan("53", 60)  # 5.6 km from the start
    assert await flags(contest) == [[], ["fast"]]
    marking = (await contest.markings())[0]
    await organiser.put(f"{ORGANISER}/markings/{marking['id']}?rescore=true", marking | {"dt": at(1800)})
    assert await flags(contest) == [[], []]


async def test_the_feed_carries_the_flags(contest):
    team = await contest.team("Foxes", "S")
    feed = await contest.feed()
    await feed.news()
    await team.scan("53", 200, lat="0", lon="0")
    [marking] = (await feed.news())["data"]["markings"]
    assert marking == (await contest.markings())[0]
    assert marking["flags"] == ["clock", "far", "fast"]
