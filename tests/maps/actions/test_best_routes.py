"""A team's route beside the best one found for the same distance."""

import pytest

from nutikas_live.maps.actions import best_routes
from tests.support.contest import HOUR, ORGANISER, queued
from tests.support.gps import park

pytestmark = pytest.mark.slow


def summary(route):
    return sorted(each["cpCode"] for each in route["checkPoints"]), route["score"]


async def test_it_is_secret_until_the_reveal_kept_across_a_restart_and_follows_the_course(
    site, organiser, clock, monkeypatch
):
    contest = await park(organiser)
    await organiser.delete(f"{ORGANISER}/check-points/{contest.checkpoints['64']['id']}")
    team = await contest.team()
    await organiser.post(f"{ORGANISER}/contest-classes/{contest.class_id}/start")
    await team.batch(queued("31", 100), queued("42", 200), queued("31", 300), queued("F", 400))
    path = f"{contest.public}/teams/{team.id}/best-route"
    await site.nobody.get(path, expect=404)

    clock.advance(5 * HOUR)
    reply = await site.nobody.get(path)
    assert (summary(reply["own"]), reply["own"]["metres"]) == ((["31", "31", "42", "F", "S"], 7), 1200)
    assert (summary(reply["bestFound"]), reply["bestFound"]["metres"]) == ((["31", "53", "F", "S"], 8), 1024)

    await site.restart()
    with monkeypatch.context() as patch:
        patch.setattr(best_routes, "in_process", None)
        assert await site.nobody.get(path) == reply
    await contest.rules(checkpoints=["31", "42"])
    assert summary((await site.nobody.get(path))["bestFound"]) == (["31", "42", "F", "S"], 7)
