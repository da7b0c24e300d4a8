"""Hiding people's names while spectators are watching. tests/system/test_privacy.py walks every route."""

import pytest
from playwright.async_api import expect

from nutikas_live.live.upstream import unreachable
from nutikas_live.server.relay import RELAY
from tests.support.clock import at
from tests.support.contest import ORGANISER, Contest, queued
from tests.support.files import upload
from tests.support.lobby import Lobby
from tests.support.relay import relayed
from tests.support.spectating import expect_names, watch
from tests.support.tour import MARI
from tests.support.watcher import Watcher


def names(teams):
    return sorted((team["name"], team["memberNames"]) for team in teams)


SHOWN = [("Foxes", "Mari; Jüri"), ("Mari and friend", "Mari; Jüri")]
HIDDEN = [("#2", ""), ("Foxes", "")]


async def two_teams(contest):
    return await contest.team("Foxes", "S", "31"), await contest.team("Mari and friend", "S", "42")


@pytest.mark.parametrize("frozen", [False, True])
@pytest.mark.parametrize("wishes", ["", "patches=true"])
async def test_an_open_socket_and_one_that_comes_back_follow_the_setting(contest, frozen, wishes):
    _, personal = await two_teams(contest)
    if frozen:
        await contest.settings(freezeAt=at(0))
        await personal.scan("53")
    watcher = Watcher(contest, wishes)
    await watcher.connect()
    before = watcher.seq
    for setting, expected in (False, HIDDEN), (False, HIDDEN), (True, SHOWN):
        await contest.settings(showNames=setting)
        await watcher.until_equal_to_snapshot()
        back = await (await contest.spectator(f"?since={before}")).news()
        assert back["type"] == "snapshot"
        assert names(watcher.teams.values()) == names(back["data"]["teams"]) == expected
        for markings in watcher.recent, back["data"]["markings"]:
            assert {each["teamName"] for each in markings} == {name for name, _ in expected}


@pytest.mark.slow
async def test_a_team_with_no_members_may_be_one_pupil_and_goes_by_its_number(contest):
    await contest.settings(showNames=False)
    await upload(contest, "teams", "Number,Team\n1,Mari Kaskk\n2,Foxes\n")
    await upload(contest, "teams", "Number,Team\n1,Mari Kask\n2,Foxes\n")
    for team in await contest.organiser.get(f"{contest.path}/teams"):
        await contest.organiser.put(f"{ORGANISER}/teams/{team['id']}", team | {"startDT": at(0)})
    assert names((await contest.results())["teams"]) == [("#1", ""), ("#2", "")]
    await upload(contest, "teams", "Number,Team,Members\n2,Foxes,Jüri; Kati\n")
    assert names((await contest.results())["teams"]) == [("#1", ""), ("Foxes", "")]


async def test_a_team_that_a_new_mate_turns_out_to_be_named_after_goes_by_its_number(contest):
    await contest.settings(showNames=False)
    team = await contest.team("Järve pere", "S")
    assert names((await contest.results())["teams"]) == [("Järve pere", "")]
    spectator = await contest.spectator()
    await spectator.news()
    await contest.organiser.put(f"{team.path}/people", {"people": [{"name": "Jüri Järv"}]})
    assert names((await spectator.news())["data"]["teams"]) == [("#1", "")]
    await team.scan("31")
    assert [each["teamName"] for each in (await spectator.news())["data"]["markings"]] == ["#1"]


async def test_a_teams_people_are_listed_with_only_their_club_and_country(site, contest):
    team = await contest.team("Foxes")
    await contest.organiser.put(f"{team.path}/people", {"people": [MARI, {"name": "Jüri"}]})
    lobby = await Lobby.create(contest.organiser, contest_class_id=contest.class_id)
    await lobby.start_with("Pipi")
    [pupil] = (await contest.results())["teams"]

    async def people(team_id):
        return (await site.nobody.get(f"{contest.public}/teams/{team_id}"))["people"]

    assert await people(team.id) == [
        {"name": "Mari Kask", "club": "Sookail", "country": "EST"},
        {"name": "Jüri", "club": None, "country": None},
    ]
    assert await people(pupil["id"]) == []
    await contest.settings(showNames=False)
    assert await people(team.id) == []


async def test_open_pages_lose_the_names_without_a_reload(browser, contest):
    await contest.settings(publicEntries=True)
    _, personal = await two_teams(contest)
    waiting = await contest.team("Mari alone")
    await contest.organiser.put(f"{personal.path}/people", {"people": [MARI]})
    home = f"/contests/{contest.id}"
    paths = home, f"{home}/screen", f"{home}/teams/{personal.id}", f"{home}/teams/{waiting.id}"
    pages = [await watch(browser, each) for each in paths]
    await expect(pages[2].locator("#people li")).to_have_text(["Mari Kask Sookail · EST"])
    await expect(pages[0].locator("#expected")).to_contain_text("Mari alone")
    await contest.settings(showNames=False)
    await expect_names(pages[0], "#2", "Foxes")
    for page in pages:
        await expect(page.locator("body")).not_to_contain_text("Mari")
        assert "Mari" not in await page.title()


@pytest.mark.slow
async def test_a_relay_keeps_no_name_for_those_who_come_back_or_while_its_server_is_slow(start_site, tmp_path):
    async with relayed(start_site, tmp_path) as relay:
        contest = await Contest.create(await relay.site.organiser())
        await contest.settings(publicEntries=True)
        _, personal = await two_teams(contest)
        await contest.team("Mari alone")
        page, socket = f"/contests/{contest.id}", f"/ws/contests/{contest.id}"
        spectator = await relay.nobody.listen(socket)
        since = (await spectator.news())["seq"]
        await personal.batch(*(queued("31", second) for second in range(1, 80)))
        await relay.until_current(contest)
        assert "Mari alone" in await relay.nobody.get(page)
        await contest.settings(showNames=False)
        while (frame := await spectator.news())["type"] != "snapshot":
            pass
        frames = [frame] + [
            await (await relay.nobody.listen(f"{socket}?since={since}{more}")).news()
            for more in ("", "&markings=latest")
        ]
        assert [names(each["data"]["teams"]) for each in frames] == [HIDDEN] * 3
        assert "Mari" not in str(frames)

        async def unanswered(path):
            raise unreachable()

        relay.app[RELAY].upstream.get = unanswered
        assert "Mari" not in await relay.nobody.get(page)
