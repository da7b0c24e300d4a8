"""A contest that only its address leads to. tests/system/test_privacy.py walks every route."""

import pytest

from nutikas_live.core.ids import new_id
from tests.support import pools
from tests.support.challenge import Challenge
from tests.support.clock import at
from tests.support.contest import HOUR, Contest
from tests.support.guests import code_of, join_as_guest
from tests.support.relay import relayed


async def test_it_leaves_the_lists_and_comes_back_and_its_racers_keep_it(site, contest):
    code, team = await code_of(contest), await contest.team("Owls", "S")
    racer = await team.person.with_cookie()
    for unlisted in True, False:
        await contest.settings(unlisted=unlisted)
        assert [contest.id in str(await site.nobody.get(path)) for path in ("/", "/api/v1/contests")] == [
            not unlisted
        ] * 2
        for path in f"/contests/{contest.id}", f"{contest.public}/results".upper():
            assert ("X-Robots-Tag" in (await site.nobody.request("GET", path)).headers) == unlisted
        assert "Spring Rogaine" in await racer.get("/race")
        await join_as_guest(contest, code)
        await contest.team(f"Entered while {unlisted}")


async def test_a_hidden_one_is_refused_like_an_id_that_names_nothing(site, contest):
    await contest.settings(unlisted=True)
    await contest.edit(visibleFrom=at(HOUR))
    reply = await site.nobody.request("GET", f"{contest.public}/results")
    assert (reply.status, reply.headers.get("X-Robots-Tag")) == (404, None)


async def test_its_duels_are_offered_only_from_its_own_page(site, contest):
    await contest.settings(unlisted=True)
    home, away = await contest.team("Foxes"), await contest.team("Owls")
    duels = {"duels": [{"homeTeamId": home.id, "awayTeamId": away.id}]}
    instance_id = (await contest.organiser.post(f"{pools.API}/contests/{contest.id}/duels", duels))["id"]
    visitor = await home.person.with_cookie()
    assert instance_id not in await visitor.get("/pools/new")
    assert f'value="{instance_id}"' in await visitor.get(f"/pools/new?instance={instance_id}")
    await pools.Pool.create(home.person, instance_id)


async def test_a_challenge_counts_it_without_naming_it_and_an_edit_keeps_it(site, organiser, contest):
    other = await Contest.create(organiser, name="Open day")
    admin = await site.organiser(admin=True)
    challenge = await Challenge.create(admin, goals={}, sourceContests=[contest.id, other.id])
    await contest.settings(unlisted=True)
    assert {name for name, _ in await challenge.goals()} >= {"2026-05-07: 31", "Open day: 31"}
    public = await challenge.all_that_is_public()
    assert [each in public for each in (contest.id, "Spring Rogaine", other.id)] == [False, False, True]
    assert (await challenge.edit(maxParticipants=9))["configuration"]["sourceContests"] == [contest.id, other.id]


@pytest.mark.slow
async def test_a_relay_serves_it_as_the_server_does_and_asks_about_no_made_up_id(start_site, tmp_path):
    async with relayed(start_site, tmp_path) as relay:
        contest = await Contest.create(await relay.site.organiser())
        await contest.team("Mari", "S")
        for unlisted in True, False:
            await contest.settings(unlisted=unlisted, showNames=not unlisted)
            await relay.until_current(contest)
            for path in (
                f"{contest.public}/results",
                *(f"/contests/{contest.id}/{each}" for each in ("embed", "screen")),
            ):
                headers = {"Host": "live.example.org"}
                ours, theirs = [await each.nobody.request("GET", path, headers=headers) for each in (relay, relay.site)]
                assert await ours.text() == await theirs.text()
                assert dict(ours.headers) | {"Date": ""} == dict(theirs.headers) | {"Date": ""}
                assert ("X-Robots-Tag" in ours.headers) == unlisted
        [digest] = await relay.site.nobody.get("/contest-digests.json")
        before = await relay.asked_of_the_server()
        for made_up in digest, *(new_id() for _ in range(20)):
            await relay.nobody.get(f"/api/v1/contests/{made_up}/results", expect=404)
        assert await relay.asked_of_the_server() == before
