"""Until a contest reveals its routes, nothing that outsiders can read says where a checkpoint is or who has been."""

import json
from math import cos, radians

import pytest

from tests.support.clock import at
from tests.support.contest import HOUR
from tests.support.gps import METRES_IN_A_DEGREE, MIDDLE, Tracker, gpx, place, upload_track
from tests.support.tour import MAP_CORNER, POSITION, TILE, Tour, name, readable

pytestmark = pytest.mark.slow


def secrets_of(contest):
    secrets = [*POSITION.values()]
    for checkpoint in contest.checkpoints.values():
        secrets += [checkpoint["cpid"], checkpoint["id"], checkpoint["lat"][:7]]
    return [*secrets, *(code for code in contest.checkpoints if len(code) > 1)]


async def everything_readable(site, tour):
    """Every route that answers GET, whoever it is meant for, as nobody and as a rival with a token or a cookie."""
    readers = site.nobody, tour.rival.person, await tour.rival.person.with_cookie()
    texts = {}
    for route in tour.routes:
        if route.method == "GET":
            replies = [await reader.request("GET", tour.path(route)) for reader in readers]
            assert all(reply.status < 500 for reply in replies), name(route)
            text = "".join([str(reply.headers) + await readable(reply) for reply in replies])
            texts[name(route)] = (
                text.replace(tour.ids["checkpoint_id"], "") if "{checkpoint_id}" in route.path else text
            )
    texts["snapshot"] = json.dumps(await (await tour.contest.spectator()).news())
    return texts


def spot_of(checkpoint):
    lat, lon = (float(checkpoint[name]) - middle for name, middle in zip(("lat", "lon"), MIDDLE, strict=True))
    return METRES_IN_A_DEGREE * complex(lon * cos(radians(MIDDLE[0])), lat)


def leaks(texts, secrets):
    return {where: found for where, text in texts.items() if (found := [each for each in secrets if each in text])}


@pytest.mark.parametrize(
    ("settings", "wait"),
    [({}, 5 * HOUR - 1), ({"revealAt": at(6 * HOUR)}, 6 * HOUR - 1), ({"freezeAt": at(HOUR)}, 9 * HOUR)],
    ids=["open", "closed before revealAt", "closed but frozen"],
)
async def test_no_public_route_page_or_frame_holds_a_text_a_visit_or_a_position(site, organiser, clock, settings, wait):
    tour = await Tour.create(organiser)
    await tour.widen()
    contest = tour.contest
    await contest.settings(**settings)
    spectator = await contest.spectator()
    await spectator.news()
    await tour.team.scan("Kx42", **POSITION)
    update = await spectator.news()
    assert update["data"]["markings"][0].keys() == {"id", "teamId", "teamName", "dt", "score", "checkPointType"}
    await contest.team("Home already", "S", "Kx53", "F")
    clock.advance(wait)

    texts = await everything_readable(site, tour) | {"update": json.dumps(update)}
    never = [(await tour.team.details())["joinCode"], tour.team.person.email, "Stolen flag"]
    assert "Foxes" in texts["GET /contests/{contest_id}"]
    assert leaks(texts, secrets_of(contest) + never) == {}

    # The same search does find them once they are public.
    await contest.settings(freezeAt=None)
    clock.advance(1)
    texts = await everything_readable(site, tour)
    found = leaks(texts, secrets_of(contest))["GET /api/v1/contests/{contest_id}/teams/{team_id}"]
    assert {"QR-Kx31", "Kx31", POSITION["lon"]} <= set(found)
    assert leaks(texts, never) == {}


@pytest.mark.parametrize("frozen", [False, True], ids=["open", "frozen"])
async def test_no_map_track_or_position_is_public_that_the_organiser_has_not_chosen_to_show(
    site, organiser, clock, frozen
):
    tour = await Tour.create(organiser)
    await tour.widen()
    contest, tracker, spectator = tour.contest, await Tracker.of(tour.team), await tour.contest.spectator()
    # The team started at -900, and was at Kx31 at -300. Each fix has a longitude that no page holds by chance.
    times = {"at home": -1000, "shown": -100, "recent": -20, "file": -200, "after the freeze": 30, "going home": 3000}
    visited = spot_of(contest.checkpoints["Kx31"])
    fixes = {what: (time, visited + 20 + 13 * number) for number, (what, time) in enumerate(times.items())}
    marks = {what: f"{place(point)[1]:.6f}"[:8] for what, (_, point) in fixes.items()}
    marks |= {"map": MAP_CORNER, "tile": TILE.image.decode(), "course": "58.73456", "address": tracker.path[-20:]}

    async def found():
        texts = leaks(await everything_readable(site, tour) | {"frame": str(await spectator.news())}, marks.values())
        return {what for what, mark in marks.items() if any(mark in each for each in texts.values())}

    await spectator.news()
    await upload_track(tour.team, gpx([fixes["at home"], fixes["file"], fixes["going home"]]))
    await tracker.send([fixes["at home"], fixes["shown"], fixes["recent"]])
    clock.advance(1)
    await contest.settings(freezeAt=at(1) if frozen else None)
    if frozen:
        await tracker.send([fixes["after the freeze"]])
        clock.advance(6 * HOUR)
        await spectator.news()
    assert await found() == set()

    await contest.settings(trackingDelay=60)
    assert await found() == {"map", "tile", "course", "shown"}
    await contest.settings(trackingDelay=None)
    assert await found() == set()

    await tour.team.edit("?rescore=true", finishDT=at(0))
    await tracker.send([fixes["going home"]])
    clock.advance(6 * HOUR)
    await contest.settings(freezeAt=None)
    assert await found() == {"map", "tile", "course", "file"}
