"""The writer's memory of teams never shows in an answer."""

import sqlite3
from contextlib import closing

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


async def test_a_reply_lists_the_markings_as_stored_in_whatever_order_their_times_come(contest, clock):
    team = await contest.team("Foxes", "S")
    clock.advance(HOUR)
    for times in ([300], [300], [100], [400, 350], [500, 50], [500], [600, 600]):
        answered = await team.batch(*(queued(code, dt) for code, dt in zip(("31", "42"), times, strict=False)))
        assert answered["result"]["markings"] == (await team.activation())["markings"]


async def test_a_flood_of_scans_goes_by_what_another_program_has_written_since(site, contest):
    team = await contest.team("Foxes", "S", "31")
    with closing(sqlite3.connect(site.settings.db, isolation_level=None)) as other:
        other.execute("UPDATE teams SET name = 'Owls'")
        assert (await team.scan("42"))["result"]["teamName"] == "Owls"
        other.execute("UPDATE users SET disabled = 1")
    scan = {"userTeamId": team.user_team_id, "checkPointId": "QR-53"}
    assert (await team.person.request("POST", "/api/v1/markings", scan)).status == 401
