"""Until a contest reveals its routes, nothing that outsiders can read says where a checkpoint is or who has been."""

import json

import pytest

from tests.support.clock import at
from tests.support.contest import HOUR
from tests.support.tour import POSITION, Tour, name, readable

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
