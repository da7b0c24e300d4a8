"""Goals that come from races, and those that fit none."""

import re

import pytest

from tests.support.challenge import ADMIN, BY_POINTS, CODES, Challenge, between, save_form
from tests.support.clock import at
from tests.support.contest import COURSE, HOUR, ORGANISER, Contest

HOME = "/admin/challenges"
OTHER_COURSE = {"S": COURSE["S"], "71": (1, 70, "59.4010"), "72": (1, 70, "59.4020")}


@pytest.fixture
async def visitor(admin):
    return await admin.with_cookie()


@pytest.fixture
async def autumn(organiser):
    return await Contest.create(organiser, OTHER_COURSE, name="Autumn")


async def confirm(visitor, path, *races, **fields):
    """The form must ask first, and save nothing until it is answered. Returns its question."""
    before = visitor.site.dump()
    asked = await save_form(visitor, path, *races, **fields)
    assert (asked.status, visitor.site.dump()) == (400, before)
    key = re.search(r'name="confirmed" value="(\w+)"', await asked.text())[1]
    assert (await save_form(visitor, path, *races, **fields, confirmed=key)).status == 303
    return await asked.text()


@pytest.mark.parametrize("in_form", [True, False])
async def test_a_race_and_a_checkpoint_that_are_added_later_earn(admin, visitor, contest, autumn, in_form):
    challenge = await Challenge.from_form(admin, visitor, HOME, contest)
    team = await contest.team("Foxes", "S", "31")
    await challenge.join("Mari", person=team.person)
    await autumn.team("Foxes", "S", "71", person=team.person)
    if in_form:
        path = f"{HOME}/{challenge.id}/edit"
        shown = re.search(r'name="goals".*?>(.*?)</textarea>', await visitor.get(path), re.DOTALL)[1]
        assert (await save_form(visitor, path, contest, autumn, goals=shown)).status == 303
    else:
        await challenge.edit(sourceContests=[contest.id, autumn.id])
    assert await challenge.caught_up() == [("Mari", 2)]
    await contest.add_checkpoint("64", score=6)
    await team.scan("64")
    assert await challenge.caught_up() == [("Mari", 3)]
    assert len(await challenge.goals()) == 6


async def test_a_hidden_race_gives_its_goals_once_it_is_public_and_nobody_completes_before(
    admin, contest, autumn, clock
):
    await autumn.edit(visibleFrom=at(HOUR))
    challenge = await Challenge.create(admin, goals={}, sourceContests=[contest.id, autumn.id])
    await challenge.badge()
    team = await contest.team("Foxes", "S", "31", "42", "53")
    await challenge.join("Mari", person=team.person)
    assert await challenge.caught_up() == [("Mari", 3)]
    assert (await challenge.get("/participation", team.person))["badges"] == []
    public = await challenge.all_that_is_public()
    assert [each for each in ("Autumn", autumn.checkpoints["71"]["id"], "QR-") if each in public] == []
    clock.advance(HOUR)
    await autumn.team("Foxes", "S", "71", "72", person=team.person)
    assert await challenge.caught_up() == [("Mari", 5)]
    assert len((await challenge.get("/participation", team.person))["badges"]) == 1
    assert "QR-" not in await challenge.all_that_is_public()


async def test_a_challenge_can_be_made_before_any_of_its_races_is_public(admin, contest, clock):
    await contest.edit(visibleFrom=at(60))
    challenge = await Challenge.create(admin, goals={}, sourceContests=[contest.id], scoring={"method": "percentage"})
    await challenge.join("Mari", person=(person := await admin.site.user()))
    assert (await challenge.get("/leaderboard"))["leaderboard"][0]["completedAt"] is None
    assert await challenge.board() == [("Mari", 0)]
    clock.advance(60)
    await contest.team("Foxes", "S", "31", person=person)
    assert await challenge.caught_up() == [("Mari", 33.33)]


async def test_a_share_of_goals_that_are_not_all_known_earns_a_badge_only_at_the_end(admin, contest, autumn):
    await autumn.edit(visibleFrom=at(HOUR), openFrom=at(HOUR))
    sources = [contest.id, autumn.id]
    challenge = await Challenge.create(admin, goals={}, sourceContests=sources, scoring={"method": "percentage"})
    await challenge.badge(tierId="half")
    mari = await challenge.join("Mari", person=(await contest.team("Foxes", "S", "31")).person)
    await contest.edit(openTo=at(0))
    assert (await challenge.caught_up(), (await challenge.get("/participation", mari))["badges"]) == (
        [("Mari", 33.33)],
        [],
    )
    await challenge.end()
    assert len((await challenge.get("/participation", mari))["badges"]) == 1


@pytest.mark.parametrize(("typed", "points"), [("", [10, 20, 30]), ("31\n42; 1\n53", [10, 1, 30])])
async def test_a_goal_is_worth_its_checkpoints_points_unless_it_has_its_own(admin, visitor, contest, typed, points):
    challenge = await Challenge.from_form(admin, visitor, HOME, contest, goals=typed)
    path = f"{HOME}/{challenge.id}/edit"
    shown = re.search(r'name="goals".*?>(.*?)</textarea>', await visitor.get(path), re.DOTALL)[1]
    assert (await save_form(visitor, path, contest, goals=shown, method="points")).status == 303
    assert await challenge.goals() == list(zip(("31", "42", "53"), points, strict=True))

    await contest.settings(freezeAt=at(0))
    checkpoint = contest.checkpoints["31"]
    await admin.put(f"{ORGANISER}/check-points/{checkpoint['id']}", checkpoint | {"score": 15})
    await contest.edit(name="Still frozen")
    assert (await challenge.goals())[0] == ("31", 10)
    await contest.settings(freezeAt=None)
    assert (await challenge.goals())[0] == ("31", 15)


async def test_the_form_refuses_what_can_earn_nothing_until_it_is_confirmed(admin, visitor, contest, autumn):
    past = await Contest.create(admin, name="Winter", openFrom=at(-9 * HOUR), openTo=at(-8 * HOUR))
    challenge = await Challenge.from_form(admin, visitor, HOME, contest, goals="31")
    path, fields = f"{HOME}/{challenge.id}", {"goals": "31\n13\nOld mill", "start": at(-HOUR)[:16]}
    question = await confirm(visitor, f"{path}/edit", contest, autumn, past, **fields)
    for page in question, await visitor.get(path):
        assert "nobody can reach them: 13, Old mill" in page
        assert "Autumn earns nothing" in page
        assert "Winter is outside" in page
    assert (await save_form(visitor, f"{path}/edit", contest, autumn, past, **fields, name="New")).status == 303
    page = await admin.site.nobody.get(challenge.page)
    assert [name in page for name in ("Spring Rogaine", "Autumn", "Winter")] == [True, False, False]


async def test_the_api_stores_an_unmatched_goal_and_says_so(admin, contest):
    configuration = {"goals": {"items": [*CODES["items"], {"id": "13"}]}, "sourceContests": [contest.id], **BY_POINTS}
    body = {"name": "Hunt", "type": "collection", "configuration": configuration | between(end=at(HOUR))}
    reply = await admin.post(f"{ADMIN}/challenges", body, expect=201)
    assert [each.rpartition(": ")[2] for each in reply["warnings"]] == ["13"]
    assert await Challenge(admin, reply["data"]["id"]).goals() == [("31", 10), ("42", 20), ("53", 30), ("13", None)]


@pytest.mark.parametrize(
    ("fields", "with_race", "question"),
    [
        ({"goals": "Goal B"}, False, "Participants who lose some: 1"),
        ({"kind": "cumulative", "targetValue": "5"}, False, "Participants who lose some: 2"),
        ({}, True, "Participants who lose some: 2"),
        ({"goals": "Goal A\nGoal B", "end": at(-60)[:16]}, False, "the challenge ends now"),
    ],
)
async def test_an_edit_that_cannot_be_undone_asks_first(visitor, challenge, contest, fields, with_race, question):
    await challenge.join("Mari", "A")
    await challenge.join("Jüri", "B")
    assert question in await confirm(visitor, f"{HOME}/{challenge.id}/edit", *[contest] * with_race, **fields)
