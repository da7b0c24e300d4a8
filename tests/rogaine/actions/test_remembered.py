"""The writer's memory of teams never shows in an answer."""

import pytest

from nutikas_live.rogaine.actions import remembered
from nutikas_live.rogaine.store import facts
from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER, queued


@pytest.fixture
def reads(monkeypatch):
    """The teams whose markings have been read from the database."""
    read, of_teams = [], facts.of_teams
    monkeypatch.setattr(facts, "of_teams", lambda tx, team_ids: read.extend(team_ids) or of_teams(tx, team_ids))
    return read


async def test_a_teams_markings_are_read_once_while_there_is_room(contest, reads, monkeypatch):
    foxes, owls = await contest.team("Foxes"), await contest.team("Owls")
    reads.clear()
    for code in ("S", "31", "42"):
        await foxes.scan(code)
        await owls.scan(code)
    assert reads == [foxes.id, owls.id]
    monkeypatch.setattr(remembered, "MOST_FACTS", 6)
    await owls.scan("53")
    assert len((await foxes.scan("53"))["result"]["markings"]) == 4
    assert reads == [foxes.id, owls.id, foxes.id]


async def test_a_scan_after_any_correction_is_answered_and_scored_as_from_the_database(contest, clock):
    organiser, team = contest.organiser, await contest.team("Foxes")
    clock.advance(HOUR)
    await team.run("31", "42")

    async def edit(query, **fields):
        marking = (await team.markings())[2]
        await organiser.put(f"{ORGANISER}/markings/{marking['id']}{query}", marking | fields)

    async def delete():
        await organiser.delete(f"{ORGANISER}/markings/{(await team.markings())[1]['id']}?rescore=true")

    checkpoint = contest.checkpoints["42"]
    for correct in (
        lambda: team.batch(queued("42", 100)),
        lambda: edit("", lat="59.0"),
        lambda: edit("?rescore=true", checkPointId=contest.checkpoints["W"]["id"]),
        delete,
        lambda: organiser.post(f"{team.path}/markings", {"checkPointId": contest.checkpoints["53"]["id"], "dt": at(9)}),
        lambda: organiser.post(f"{team.path}/adjustments", {"points": -4, "reason": "Lost a flag"}),
        lambda: organiser.put(f"{ORGANISER}/check-points/{checkpoint['id']}", checkpoint | {"score": 7}),
        lambda: team.edit("?rescore=true", startDT=at(500)),
        lambda: contest.rules(checkpoints=["31", "53"]),
    ):
        await correct()
        answered, stored = (await team.scan("42"))["result"], await team.activation()
        assert answered == {key: stored[key] for key in answered}
        assert (await organiser.post(f"{contest.path}/rescore?dryRun=true"))["teams"] == []
        await team.scan("W")
