"""What a team's revealed route leaves out: positions off the course, and the QR texts that the server made."""

import pytest

from tests.support.clock import at
from tests.support.console import Console
from tests.support.contest import HOUR, ORGANISER, Contest, queued
from tests.support.files import fetch
from tests.support.gps import SPOTS, park, place

HOME = 4000 - 3000j


def scan(code, time, spot=None):
    lat, lon = place(SPOTS[code] + 20j if spot is None else spot)
    return queued(code, time, lat=f"{lat:.5f}", lon=f"{lon:.5f}")


async def route(team):
    return (await team.contest.site.nobody.get(f"{team.contest.public}/teams/{team.id}"))["markings"]


async def placed(team):
    return {each["checkPointCPCode"]: bool(each["lat"] and each["lon"]) for each in await route(team)}


async def course(organiser, has_positions):
    if has_positions:
        return await park(organiser)
    contest = await Contest.create(organiser, {})
    for code in SPOTS:
        await contest.add_checkpoint(code, checkPointType={"S": 3, "F": 2}.get(code, 1), score=1)
    return contest


@pytest.mark.parametrize("others", [0, 1, 2])
@pytest.mark.parametrize("has_positions", [True, False])
async def test_a_scan_that_was_typed_at_home_has_no_public_position(organiser, clock, has_positions, others):
    contest = await course(organiser, has_positions)
    rivals = [await contest.team(f"Owls {number}") for number in range(others)]
    team = await contest.team()
    clock.advance(2000)
    await team.batch(scan("S", 0), scan("31", 100), scan("42", 200), scan("F", 900, HOME))
    await team.batch(scan("53", 300, HOME), scan("64", 2000, HOME))
    for rival in rivals:
        await rival.batch(scan("S", 0), scan("53", 100), scan("F", 300))
    clock.advance(6 * HOUR)
    assert await placed(team) == {"S": True, "31": True, "42": True, "53": False, "F": False, "64": False}
    for rival in rivals:
        assert await placed(rival) == {"S": True, "53": True, "F": True}
    page = f"/contests/{contest.id}/teams/{team.id}"
    texts = [str(await contest.site.nobody.get(path)) for path in (page, f"{page}/progress.json")]
    home = f"{place(HOME)[1]:.5f}"
    assert home in str(await team.markings())
    assert [home in text for text in texts] == [False, False]


async def test_a_scan_after_the_finish_has_no_public_position_even_if_it_is_counted(organiser, clock):
    team = await (await park(organiser)).team()
    clock.advance(900)
    await team.batch(scan("S", 0), scan("F", 100), scan("64", 900))
    await organiser.post(f"{ORGANISER}/markings/{(await team.markings())[-1]['id']}/count")
    clock.advance(6 * HOUR)
    assert (await placed(team), (await team.totals())[0]) == ({"S": True, "F": True, "64": False}, 6)


async def generated(contest, code="77"):
    await (await Console.of(contest)).submit("/check-points", "add", cpCode=code, checkPointType=1, score=7)
    return await text_of(contest, code)


async def text_of(contest, code):
    listed = await contest.organiser.get(f"{contest.path}/check-points")
    return next(each["cpid"] for each in listed if each["cpCode"] == code)


async def texts_after_the_close(contest, *texts):
    team = await contest.team("Foxes")
    await team.batch(*(queued("", time) | {"checkPointId": text} for time, text in enumerate(texts)))
    await contest.edit(openTo=at(len(texts)))
    contest.site.clock.advance(60)
    return [each["checkPointCPID"] for each in await route(team)]


async def test_a_typed_text_is_public_even_in_the_generated_form_and_a_generated_one_is_not(contest):
    secret = await generated(contest)
    await contest.add_checkpoint("88", cpid="CHECK-START", checkPointType=1, score=8)
    assert await texts_after_the_close(contest, "QR-S", secret, "CHECK-START") == ["QR-S", "", "CHECK-START"]


async def test_a_generated_text_stays_secret_when_it_is_typed_from_its_sheet_into_another_contest(organiser, contest):
    secret = (await generated(contest)).lower().replace("-", "")
    next_year = await Contest.create(organiser)
    await next_year.add_checkpoint("77", cpid=secret, checkPointType=1, score=7)
    assert await texts_after_the_close(next_year, "QR-S", secret) == ["QR-S", ""]


@pytest.mark.slow
async def test_an_import_keeps_secret_the_texts_that_it_or_another_server_generated(organiser, contest):
    file = b"code,points,qr text\n77,7,\n88,8,AB3DE-FG7HJ\n99,9,Old oak\n"
    await organiser.post(f"{contest.path}/check-points/import", data=file)
    texts = "QR-S", await text_of(contest, "77"), "AB3DE-FG7HJ", "Old oak"
    assert await texts_after_the_close(contest, *texts) == ["QR-S", "", "", "Old oak"]
    assert b"AB3DE-FG7HJ" in await fetch(organiser, f"{contest.path}/check-points.csv")


async def test_only_a_text_that_has_been_public_casts_doubt_on_a_scan_after_the_close(contest, clock):
    secret, team = await generated(contest), await contest.team("Foxes", "S")
    clock.advance(6 * HOUR)
    await team.batch(queued("31", 60), queued("", 90) | {"checkPointId": secret})
    assert {each["checkPointCPCode"]: each["afterReveal"] for each in await contest.held()} == {"31": True, "77": False}
