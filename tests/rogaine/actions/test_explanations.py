from tests.support.clock import at
from tests.support.contest import HOUR, queued


def lines(explanation):
    assert sum(line["points"] for line in explanation["lines"]) == explanation["finalScore"]
    return [(line["kind"], line["points"], line["text"]) for line in explanation["lines"]]


async def test_every_visit_bonus_and_penalty_has_a_line(organiser, contest):
    await contest.edit(bonusTimeStart=at(0), bonusTimeEnd=at(300), bonusPerMarking=3)
    bog = {"name": "Bog", "codes": ["31", "W"], "points": 5}
    await contest.rules(checkpoints=["31", "53"], sets=[bog], required={"codes": ["53"], "penalty": 30})
    team = await contest.team()
    await team.run("31", "31", "42", "W")
    await team.batch(queued("53", -900), queued("F", HOUR + 61))
    await organiser.post(f"{team.path}/adjustments", {"points": 2, "reason": "Helped a rival"})
    await team.edit(finalScore=4)
    explanation = await team.explanation()
    assert lines(explanation) == [
        ("visit", 0, "Checkpoint 53: dated before the start"),
        ("visit", 0, "Start"),
        ("visit", 10, "Checkpoint 31"),
        ("bonus", 3, "31 within the bonus period"),
        ("visit", 0, "Checkpoint 31 again: an earlier visit counts"),
        ("visit", 0, "Checkpoint 42: gives no points in this class"),
        ("visit", 0, "Checkpoint W: gives no points"),
        ("visit", 0, "Finish"),
        ("set", 5, "Completed the set Bog"),
        ("missed", -30, "Required checkpoint 53 was missed"),
        ("late", -2, "Late by 0:01:01"),
        ("adjustment", 2, "The organisers' decision: Helped a rival"),
        ("floor", 12, "A total does not fall below 0"),
        ("typed", 4, "Typed in, or changed and not rescored"),
    ]
    assert [line["text"] for line in explanation["lines"] if line["countable"]] == [lines(explanation)[0][2]]


async def test_finishing_over_time_takes_everything(contest):
    team = await (await contest.team()).run("53", finish=2 * HOUR + 1)
    explanation = await team.explanation()
    assert (lines(explanation)[-1][0], explanation["finalScore"]) == ("overTime", 0)


async def test_the_team_sees_its_own_and_the_public_sees_it_with_the_routes_and_without_reasons(
    site, organiser, contest, clock
):
    team = await (await contest.team()).run("53", finish=HOUR)
    await organiser.post(f"{team.path}/adjustments", {"points": -2, "reason": "Crossed a garden"})
    own = await team.person.get(f"/api/v1/userteams/{team.user_team_id}/explanation")
    assert own == await team.explanation() == (await team.activation())["explanation"]
    path, page = f"{contest.public}/teams/{team.id}/explanation", f"/contests/{contest.id}/teams/{team.id}"
    await contest.settings(freezeAt=at(0))
    for _ in range(2):
        await site.nobody.get(path, expect=404)
        assert "Checkpoint 53" not in await site.nobody.get(page) + str(await site.nobody.get(f"{page}/progress.json"))
        clock.advance(6 * HOUR)
    await contest.settings(freezeAt=None)
    assert lines(await site.nobody.get(path)) == [*lines(own)[:-1], ("adjustment", -2, "The organisers' decision")]
    for shown in await site.nobody.get(page), str(await site.nobody.get(f"{page}/progress.json")):
        assert "Checkpoint 53" in shown
        assert "garden" not in shown


async def test_a_visit_that_does_not_count_is_left_out_of_the_splits(site, contest, clock):
    team = await (await contest.team()).run("53", finish=HOUR)
    await team.batch(queued("31", -900))
    clock.advance(6 * HOUR)
    progress = await site.nobody.get(f"/contests/{contest.id}/teams/{team.id}/progress.json")
    assert [split["code"] for split in progress["route"]["splits"]] == ["S", "53", "F"]
