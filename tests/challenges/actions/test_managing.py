"""Organisers manage their own club's challenges, and nothing else."""

import re

import pytest

from nutikas_live.web.routes import ROUTES
from tests.support.challenge import Challenge, bearer, refusal, save_form
from tests.support.clock import at
from tests.support.contest import HOUR, Contest

HOME = "/organiser/challenges"


@pytest.fixture
async def club(organiser):
    return await organiser.with_cookie()


@pytest.fixture
async def rival(site):
    return await site.organiser("Bog Club")


async def test_an_organiser_makes_runs_and_ends_a_challenge_over_their_own_race(site, admin, club, contest, clock):
    assert f'href="{HOME}"' in await club.get("/challenges")
    assert 'name="organisationId"' not in await club.get(f"{HOME}/new")
    challenge = await Challenge.from_form(admin, club, HOME, contest)
    path = f"{HOME}/{challenge.id}"
    await challenge.join("Mari", person=(await contest.team("Foxes", "S", "31")).person)
    colleague = await (await site.organiser()).with_cookie()
    for page in HOME, challenge.page:
        assert f'href="{path}"' in await colleague.get(page)
    assert (await save_form(colleague, f"{path}/edit", contest, name="Ours")).status == 303
    assert "Ours" in await (await admin.with_cookie()).get("/admin/challenges")
    clock.advance(5 * HOUR)
    assert (await club.submit(f"{path}/end")).headers["Location"] == path
    assert (await challenge.get("/snapshot"))["finalStandings"] == [{"rank": 1, "callsign": "Mari", "score": 1}]
    assert (await club.submit(f"{path}/delete")).headers["Location"] == HOME
    await site.nobody.get(challenge.page, expect=404)


async def test_another_clubs_challenge_and_the_servers_are_not_found(site, admin, club, rival, challenge):
    theirs = await Challenge.from_form(admin, await rival.with_cookie(), HOME, goals="A", name="Bog hunt")
    own = await Challenge.from_form(admin, club, HOME, goals="A")
    routes = [route for route in site.app[ROUTES] if route.path.startswith(HOME + "/{")]
    assert len(routes) > 9
    assert re.findall(rf'href="{HOME}/([\w-]{{36}})"', await club.get(HOME)) == [own.id]
    for other in theirs, challenge:
        await other.join("Mari")
        ids = {"challenge_id": other.id, "badge_id": await other.badge(), "token": (await other.invite())["token"]}
        before = site.dump()
        for route in routes:
            path, fields = route.path.format(**ids), {"callsign": "Mari", "action": "remove"}
            reply = await (club.submit(path, fields) if route.method == "POST" else club.request("GET", path))
            assert reply.status == 404, path
        for tail in f"badges/{ids['badge_id']}/delete", f"invites/{ids['token']}/delete":
            assert (await club.submit(f"{HOME}/{own.id}/{tail}")).status == 404
        assert site.dump() == before
        assert "Manage this challenge" not in await club.get(other.page)


async def test_another_clubs_race_is_neither_offered_nor_taken(site, admin, club, contest, rival):
    public = await Contest.create(rival, name="Bog Rogaine")
    draft = await Contest.create(rival, name="Bog Surprise", visibleFrom=at(HOUR))
    own = await Challenge.from_form(admin, club, HOME, contest)
    before = site.dump()
    for path in f"{HOME}/new", f"{HOME}/{own.id}/edit":
        for race in public, draft:
            reply = await save_form(club, path, race, goals="99")
            assert (reply.status, "Bog" in await reply.text()) == (400, False)
    assert (
        await save_form(club, f"{HOME}/new", goals="A", organisationId=draft.fields["organisationId"])
    ).status == 400
    assert (await save_form(club, f"{HOME}/new", goals="A", organisationId="")).status == 400
    assert site.dump() == before

    await own.edit(sourceContests=[contest.id, draft.id])
    assert (await save_form(club, f"{HOME}/{own.id}/edit", contest)).status == 303
    assert (await own.get())["configuration"]["sourceContests"] == [contest.id, draft.id]
    assert "Bog" not in await club.get(f"{HOME}/{own.id}") + await club.get(f"{HOME}/{own.id}/edit")


async def test_an_organisers_hand_on_tokens_reaches_only_their_own_challenge(site, admin, club, challenge):
    own = await Challenge.from_form(admin, club, HOME, goals="A")
    device = await challenge.join("Mari", "A")
    await own.join("Mari", person=device)
    path = f"{HOME}/{own.id}/participants"
    await club.submit(path, {"callsign": "Mari", "action": "revoke"})
    assert await refusal(device, "GET", f"{own.path}/progress") == (403, "NOT_PARTICIPATING")
    assert (await challenge.get("/progress", device))["score"] == 1

    page = await (await club.submit(path, {"callsign": "Mari", "action": "issue"})).text()
    issued, third = bearer(site, re.search(r"fd_[\w-]+", page)[0]), await Challenge.create(admin)
    await third.join("Mari", person=issued)
    assert await refusal(issued, "GET", f"{third.path}/progress") == (403, "NOT_PARTICIPATING")


async def test_an_admin_hands_a_challenge_to_a_club_and_takes_it_back(admin, club, contest):
    visitor = await admin.with_cookie()
    challenge = await Challenge.from_form(admin, visitor, "/admin/challenges", contest)
    statuses = []
    for owner in contest.fields["organisationId"], "":
        await save_form(visitor, f"/admin{challenge.page}/edit", contest, organisationId=owner)
        await challenge.edit(maxParticipants=5)
        statuses.append((await club.request("GET", f"{HOME}/{challenge.id}")).status)
    assert statuses == [200, 404]
