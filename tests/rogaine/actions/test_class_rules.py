"""The rules of a class, through whole races. The time limit is an hour."""

import pytest

from tests.support.contest import CLASS, HOUR, ORGANISER
from tests.support.lateness import BIKE

LINE = {"codes": ["31", "42", "53"], "inOrder": True}


@pytest.fixture
def raced(contest):
    async def race(*codes, finish=HOUR, **team):
        return await (await contest.team(**team)).run(*codes, finish=finish)

    return race


async def rules_of(contest):
    return await contest.organiser.get(f"{ORGANISER}/contest-classes/{contest.class_id}/rules")


async def places(contest):
    return [(row["name"], row["rank"], row["status"]) for row in (await contest.results())["teams"]]


async def test_a_put_replaces_all_rules_and_rescores_only_its_class(organiser, contest, raced):
    team = await raced("53", finish=HOUR + 450)
    other = await raced("53", finish=HOUR + 450, class_id=await contest.add_class(name="Other"))
    assert await rules_of(contest) == {}
    assert await contest.rules(**BIKE) == BIKE == await rules_of(contest)
    assert (await team.totals(), await other.totals()) == ((30, 0, 11, 19), (30, 0, 8, 22))
    await organiser.put(f"{ORGANISER}/contest-classes/{contest.class_id}?rescore=true", CLASS | {"name": "Long"})
    assert (await rules_of(contest), await team.totals()) == (BIKE, (30, 0, 11, 19))
    await contest.rules(lateUnits="completed")
    assert await team.totals() == (30, 0, 7, 23)
    await contest.rules()
    assert await team.totals() == (30, 0, 8, 22)


async def test_a_total_falls_below_zero_only_if_the_class_says_so(contest, raced):
    team = await raced("31", finish=HOUR + 900, name="Late")
    await raced(name="Empty")
    assert await team.totals() == (10, 0, 15, 0)
    await contest.rules(negative=True)
    assert await team.totals() == (10, 0, 15, -5)
    assert await places(contest) == [("Empty", 1, "finished"), ("Late", 2, "finished")]


async def test_only_the_checkpoints_of_the_class_earn_points_or_the_periods_bonus(contest, raced):
    await contest.edit(bonusTimeStart="2026-01-01T00:00:00Z", bonusTimeEnd="2027-01-01T00:00:00Z", bonusPerMarking=3)
    await contest.rules(checkpoints=["31", "42"])
    assert await (await raced("31", "53")).totals() == (10, 3, 0, 13)


async def test_each_required_checkpoint_that_is_missed_costs_at_the_finish(contest, raced):
    await contest.rules(required={"codes": ["31", "42", "W"], "penalty": 4})
    team = await raced("53", "W", finish=None)
    assert await team.totals() == (30, 0, 0, 30)
    await team.scan("F", HOUR)
    assert (await team.totals(), await places(contest)) == ((30, 0, 8, 22), [("Foxes", 1, "finished")])


async def test_a_line_course_places_only_those_who_followed_it(organiser, contest, raced):
    await contest.rules(required=LINE)
    await raced("42", "31", "W", "42", "53", name="Detour")
    swapped = await raced("42", "31", "53", finish=1800, name="Swapped")
    assert await places(contest) == [("Swapped", None, "missingCheckpoint"), ("Detour", 1, "finished")]
    assert await swapped.totals() == (60, 0, 0, 60)
    await organiser.post(f"{swapped.path}/card", {"scans": [{"cpCode": "42", "dt": "2026-05-07T09:12:00Z"}]})
    assert await places(contest) == [("Swapped", 1, "finished"), ("Detour", 2, "finished")]


async def test_an_edit_that_keeps_the_totals_changes_the_status_at_once(organiser, contest, raced):
    await contest.rules(required={"codes": ["W"]})
    moved, edited = await raced(finish=None, name="Moved"), await raced("W", name="Edited")
    assert (await moved.edit(finishDT="2026-05-07T09:30:00Z"))["status"] == "missingCheckpoint"
    assert (await moved.edit(contestClassId=await contest.add_class(name="Plain")))["status"] == "finished"
    await organiser.delete(f"{ORGANISER}/markings/{(await edited.markings())[1]['id']}")
    assert (await edited.details())["status"] == "missingCheckpoint"


async def test_a_set_adds_to_the_bonus_as_soon_as_it_is_complete(contest, raced):
    await contest.rules(sets=[{"codes": ["31", "42"], "points": 5}, LINE | {"name": "Ridge", "points": 100}])
    routes = ("31",), ("42", "31"), ("42", "31", "53"), ("31", "42", "53", "31", "42")
    assert [(await (await raced(*route, finish=None)).totals())[1] for route in routes] == [0, 5, 5, 105]


async def test_clearing_the_course_pays_for_each_full_unit_left(organiser, contest, raced):
    await contest.rules(clearBonus={"unit": 60, "points": 2})
    cleared, short = await raced("31", "42", "53", finish=HOUR - 179), await raced("31", "42", finish=1800)
    assert (await cleared.totals(), await short.totals()) == ((60, 4, 0, 64), (30, 0, 0, 30))
    stolen = contest.checkpoints["53"]
    await organiser.put(f"{ORGANISER}/check-points/{stolen['id']}?rescore=true", stolen | {"score": 0})
    assert await short.totals() == (30, 60, 0, 90)


async def test_with_shared_places_times_break_no_tie(contest, raced):
    await contest.rules(ties="shared")
    for name, code, finish in ("Slow", "53", HOUR), ("Fast", "53", 900), ("Third", "31", 600):
        await raced(code, finish=finish, name=name)
    assert [place[:2] for place in await places(contest)] == [("Fast", 1), ("Slow", 1), ("Third", 3)]


@pytest.mark.parametrize(
    ("rules", "error"),
    [
        ({"lateSteps": [{"after": 60, "unit": 60, "points": 1}] * 2}, "lateSteps: "),
        ({"lateSteps": [{"after": 0, "unit": 0, "points": 1}]}, "lateSteps.0.unit: "),
        ({"lateSteps": [{"after": -1, "unit": 60, "points": 1}]}, "lateSteps.0.after: "),
        ({"lateSteps": [{"after": 0, "unit": 60, "points": 2**70}]}, "lateSteps.0.points: "),
        ({"lateUnits": "rounded"}, "lateUnits: "),
        ({"negative": "perhaps"}, "negative: "),
        ({"checkpoints": []}, "checkpoints: "),
        ({"checkpoints": ["31", "99"]}, "checkpoints.1: No checkpoint has the code 99."),
        ({"required": {"codes": ["F"]}}, "required.codes.0: F is a start or a finish."),
        ({"required": {"codes": ["31"], "penalty": -1}}, "required.penalty: "),
        ({"required": {"inOrder": True}}, "required.codes: "),
        ({"sets": [{"codes": ["31", "42", "31"], "points": 5}]}, "sets.0.codes: 31 is there twice."),
        ({"sets": [{"codes": ["31"], "points": 0}]}, "sets.0.points: "),
        ({"clearBonus": {"unit": 0, "points": 1}}, "clearBonus.unit: "),
        ({"lateStep": []}, "lateStep: There is no such field."),
        ({"required": {"codes": ["31"], "ordered": True}}, "required.ordered: There is no such field."),
        ({"ties": "coin"}, "ties: "),
        ({"everyMember": {"within": -1}}, "everyMember.within: "),
    ],
)
async def test_rules_that_make_no_sense_name_their_field_and_change_nothing(site, contest, rules, error):
    await contest.rules(negative=True)
    before = site.dump()
    assert (await contest.rules(expect=400, **rules))["error"].startswith(error)
    assert site.dump() == before


async def test_rules_follow_a_checkpoints_new_code_and_keep_it_from_being_lost(organiser, contest):
    await contest.rules(required=LINE, checkpoints=["42"])
    checkpoint = contest.checkpoints["42"]
    path = f"{ORGANISER}/check-points/{checkpoint['id']}"
    await organiser.put(path, checkpoint | {"cpCode": "44"})
    assert await rules_of(contest) == {"required": LINE | {"codes": ["31", "44", "53"]}, "checkpoints": ["44"]}
    await organiser.put(path, checkpoint | {"cpCode": "44", "checkPointType": 2}, expect=409)
    assert "rules" in (await organiser.delete(path, expect=409))["error"]


async def test_a_team_reads_its_rules_as_sentences_in_its_language(contest):
    await contest.rules(**BIKE, sets=[{"name": "Bog", "codes": ["31", "42"], "points": 5}])
    team = await contest.team()
    rules = (await team.activation())["rules"]
    assert [sentence.replace("\u00a0", " ") for sentence in rules["sentences"]] == [
        "The time limit is 1 h.",
        "Being late costs 1 point for every started minute.",
        "Beyond 5 min late, it costs 2 points for every started minute.",
        "Beyond 10 min late, it costs 5 points for every started minute.",
        "Beyond 15 min late, it costs 10 points for every started minute.",
        "A team that takes longer than 2 h gets 0 points and no place.",
        "Bog: Visit all of 31, 42 for a bonus of 5 points.",
        "On equal points, the faster team is ahead.",
    ]
    assert [tuple(cost.values()) for cost in rules["lateCosts"]] == [(1, 1), (5, 5), (10, 15), (30, 190)]
    in_estonian = await team.person.get(f"/api/v1/userteams/{team.user_team_id}", headers={"Accept-Language": "et"})
    assert in_estonian["rules"]["sentences"][0].startswith("Kontrollaeg")
