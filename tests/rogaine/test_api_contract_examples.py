"""The walks through a race that the participant's and the organiser's contracts give, with their own figures."""

from tests.support.clock import at
from tests.support.contest import ORGANISER, Contest


async def test_a_race_and_its_corrections(site, organiser, clock):
    contest = await Contest.create(organiser, {})
    await contest.edit(openFrom="2026-05-07T08:00:00Z", openTo="2026-05-07T18:00:00Z")
    hard = await contest.add_class(name="Hard", duration=7200, maxDuration=14400, overDurationPenalty=2)
    for code, cpid, kind, score in (
        ("S", "START", 3, 0),
        ("F", "FINISH", 2, 0),
        ("1", "CP-1", 1, 10),
        ("2", "CP-2", 1, 20),
    ):
        await contest.add_checkpoint(code, cpid=f"OPEN-{cpid}", checkPointType=kind, score=score)
    team, on_paper = await contest.team("Foo Bar", class_id=hard), await contest.team("On paper")

    async def scan(team, cpid):
        reply = await team.scan("", checkPointId=f"OPEN-{cpid}")
        return reply["statusOk"], reply["statusCode"], reply["result"] and reply["result"]["finalScore"]

    replies = [await scan(team, cpid) for cpid in ("START", "START", "CP-1", "CP-1", "CP-9", "CP-2")]
    assert replies == [(True, 0, 0), (False, 4, None), (True, 0, 10), (True, 0, 10), (False, 1, None), (True, 0, 30)]
    await scan(on_paper, "START")
    clock.advance(7200 + 61)
    assert [await scan(team, cpid) for cpid in ("FINISH", "CP-1")] == [(True, 3, 26), (False, 3, None)]
    assert (await site.nobody.get(f"{contest.public}/teams/{team.id}"))["markings"] == []

    clock.set("2026-05-07T18:00:00Z")
    assert len((await site.nobody.get(f"{contest.public}/teams/{team.id}"))["markings"]) == 5
    # This time is 55 minutes before the team's start.
    visit = {"checkPointId": contest.checkpoints["1"]["id"], "dt": "2026-05-07T08:05:00Z"}
    assert (await organiser.post(f"{on_paper.path}/markings", visit))["result"]["finalScore"] == 10
    marking = (await on_paper.markings())[0]
    edit = {"dt": at(60), "score": 20, "checkPointId": contest.checkpoints["2"]["id"]}
    await organiser.put(f"{ORGANISER}/markings/{marking['id']}", marking | edit)
    assert await on_paper.totals() == (10, 0, 0, 10)
    await on_paper.edit(score=30, finalScore=30)
    await organiser.delete(f"{ORGANISER}/markings/{marking['id']}")
    assert await on_paper.totals() == (30, 0, 0, 30)
