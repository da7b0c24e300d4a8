from dataclasses import dataclass

import pytest

from nutikas_live.predictions.actions.settling import CORRECTED
from nutikas_live.predictions.store import RESULTS
from nutikas_live.predictions.tasks import FOLLOWER
from nutikas_live.rogaine.store.contests import delete_with_everything
from tests.support.clock import at
from tests.support.contest import ORGANISER, Contest
from tests.support.corrections import Halted, set_value
from tests.support.pools import API, HOUR, Pool, move, ms, points


@dataclass
class Race:
    """Opens in an hour and closes an hour later. Duel d1 is the first two teams', d2 the next two's, and so on."""

    contest: Contest
    teams: list
    path: str
    pool: Pool = None

    async def settled(self):
        await self.contest.site.app[FOLLOWER].task.idle.wait()

    async def set_time(self, seconds):
        await self.settled()
        self.contest.site.clock.set(at(seconds))
        await self.settled()

    async def run(self, *routes):
        await self.set_time(HOUR)
        for team, route in zip(self.teams, routes, strict=False):
            for code in route.split():
                await team.scan(code)

    async def history(self, match_id="d1"):
        await self.settled()
        return await self.pool.history(match_id)

    async def adjust(self, place, points, reason):
        await self.contest.organiser.post(f"{self.teams[place].path}/adjustments", {"points": points, "reason": reason})
        await self.settled()


def duel(home, away):
    return {"homeTeamId": home.id, "awayTeamId": away.id}


@pytest.fixture
async def race(organiser, host):
    contest = await Contest.create(organiser, openFrom=at(HOUR), openTo=at(2 * HOUR))
    teams = [await contest.team(name) for name in ("Foxes", "Hares", "Owls", "Wolves", "Bears", "Moles")]
    race = Race(contest, teams, f"{API}/contests/{contest.id}/duels")
    published = await organiser.post(race.path, {"duels": list(map(duel, teams[::2], teams[1::2]))}, expect=201)
    race.pool = await Pool.create(host, published["id"])
    return race


async def test_published_duels_are_an_active_instance_that_takes_outcomes(race, organiser, host):
    [listed] = await host.get(f"{API}/catalog/instances")
    assert (listed["name"], await organiser.get(race.path)) == ("Spring Rogaine", [listed])
    overview = await host.get(f"{race.pool.path}/overview")
    first = overview["matches"][0]
    assert (first["homeTeam"]["name"], first["awayTeam"]["name"], first["kickoffUtc"]) == ("Foxes", "Hares", ms(HOUR))
    assert overview["permissions"] == {"canManageResults": False, "canInvite": True}
    await race.pool.pick(host, "d1", (1, 0), expect=400)
    await race.pool.pick(host, "d1", "HOME")
    await race.pool.publish("d1", 1, 0, expect=409)
    await organiser.post(f"{race.path}/{listed['id']}/complete")
    assert await host.get(f"{API}/catalog/instances") == []


async def test_only_the_contests_organisers_pair_and_only_its_own_teams(site, race, organiser, contest):
    foxes, hares, *_ = race.teams
    stranger = await site.organiser("Another Club")
    await stranger.post(race.path, {"duels": [duel(foxes, hares)]}, expect=404)
    await stranger.get(race.path, expect=404)
    await organiser.post(f"{API}/contests/{contest.id}/duels/{race.pool.instance_id}/complete", expect=404)
    outsider = await contest.team("Outsiders")
    for duels in ([], [duel(foxes, foxes)], [duel(foxes, outsider)], [duel(foxes, hares), duel(hares, foxes)]):
        assert list((await organiser.post(race.path, {"duels": duels}, expect=400))["details"]["fieldErrors"]) == [
            "duels"
        ]


async def test_the_kickoff_moves_with_the_opening(race, host):
    listener = await host.listen(race.pool.socket)
    await listener.news()
    await race.contest.edit(openFrom=at(600))
    assert (await race.pool.pick(host, "d1", "HOME", expect=409))["error"] == "DEADLINE_PASSED"
    assert (await listener.news())["data"]["matches"][0]["deadlineUtc"] == ms(0)
    await race.contest.edit(openFrom=at(1800))
    await race.pool.pick(host, "d1", "HOME")
    matches = (await host.get(race.pool.path))["tournamentInstance"]["dataJson"]["matches"]
    assert {match["kickoffUtc"] for match in matches} == {ms(1800)}


async def test_results_reach_every_pool_by_themselves_at_the_close(race, host):
    other = await Pool.create(host, race.pool.instance_id)
    await race.pool.pick(host, "d1", "HOME")
    await race.run("S 42 F", "S 31 F", "S 31 F", "S 42 F", "S 31 F", "S 31 F")
    await race.set_time(2 * HOUR - 1)
    assert await race.history() == []
    listener = await host.listen(race.pool.socket)
    await listener.news()
    await race.set_time(2 * HOUR)
    assert points((await listener.news())["data"]["leaderboard"]) == [("Hele Host", 3)]
    for pool in (race.pool, other, await Pool.create(host, race.pool.instance_id)):
        assert [await pool.history(key) for key in ("d1", "d2", "d3")] == [
            [(1, 0, None)],
            [(0, 1, None)],
            [(0, 0, None)],
        ]


async def test_a_ranked_team_beats_an_unranked_one_and_two_unranked_draw(race):
    await race.run("S 53", "S F", "S 31 F", "", "S 53", "")
    await race.set_time(2 * HOUR)
    assert [(await race.history(key))[0][:2] for key in ("d1", "d2", "d3")] == [(0, 1), (1, 0), (0, 0)]


async def test_on_equal_points_the_faster_team_wins(race):
    await race.run("S 31", "S 31 F")
    await race.set_time(HOUR + 1)
    await race.teams[0].scan("F")
    await race.set_time(2 * HOUR)
    assert await race.history() == [(0, 1, None)]


async def test_a_freeze_holds_results_and_corrections_back_until_the_thaw(race):
    await race.contest.settings(freezeAt=at(HOUR + 60))
    await race.run("S 42 F", "S 31 F")
    await race.set_time(2 * HOUR)
    assert await race.history() == []
    await race.contest.settings(freezeAt=None)
    assert await race.history() == [(1, 0, None)]
    await race.contest.settings(freezeAt=at(2 * HOUR))
    await race.adjust(1, 50, "Protest upheld")
    assert await race.history() == [(1, 0, None)]
    await race.contest.settings(freezeAt=None)
    assert await race.history() == [(1, 0, None), (0, 1, CORRECTED)]


async def test_a_correction_becomes_an_erratum_without_the_organisers_reason(race, organiser, host):
    await race.pool.pick(host, "d1", "AWAY")
    await race.run("S 42 F", "S 31 F", "S 42 F", "S 31 F")
    await race.set_time(2 * HOUR)
    await race.adjust(1, 1, "Too little to matter")
    await race.adjust(0, -15, "Crossed a field")
    assert await race.history() == [(1, 0, None), (0, 1, CORRECTED)]
    assert await race.pool.points() == [("Hele Host", 3)]
    await organiser.put(f"{race.teams[1].path}/status", {"status": "disqualified", "reason": "Took a bus"})
    assert (await race.history())[2:] == [(1, 0, CORRECTED)]
    await organiser.put(f"{race.teams[1].path}/status", {"status": None})
    assert (await race.history())[3:] == [(0, 1, CORRECTED)]
    assert await race.history("d2") == [(1, 0, None)]


async def test_a_contest_wide_correction_keeps_its_reason_secret_too(race, organiser):
    await race.run("S 42 F", "S 31 F")
    await race.set_time(2 * HOUR)
    checkpoint = race.contest.checkpoints["42"]
    await organiser.put(
        f"{ORGANISER}/check-points/{checkpoint['id']}?rescore=true&reason=Stolen", checkpoint | {"score": 0}
    )
    assert await race.history() == [(1, 0, None), (0, 1, CORRECTED)]


async def test_picks_that_were_shown_stay_locked_when_the_opening_moves(site, race, host):
    empty = await Pool.create(host, race.pool.instance_id)
    await race.pool.pick(host, "d1", "HOME")
    await race.set_time(HOUR - 600)
    await host.get(f"{race.pool.path}/matches/d1/picks")
    for opening in 3 * HOUR, 4 * HOUR:
        await race.contest.edit(openFrom=at(opening), openTo=at(5 * HOUR))
        await race.pool.pick(host, "d1", "AWAY", expect=409)
        await race.settled()
        await site.restart()
        [match, *_] = await host.get(f"{race.pool.path}/matches")
        assert (match["isLocked"], match["deadlineUtc"], match["kickoffUtc"]) == (True, ms(HOUR - 600), ms(opening))
    await empty.pick(host, "d1", "AWAY")


async def test_picks_that_nobody_has_seen_follow_the_opening(race, host):
    await race.pool.pick(host, "d1", "HOME")
    await race.set_time(HOUR - 601)
    await race.contest.edit(openFrom=at(HOUR + 900))
    await race.set_time(HOUR)
    await race.pool.pick(host, "d1", "AWAY")


async def test_a_close_while_the_server_was_down_is_caught_up_once(site, race, clock):
    await race.run("S 42 F", "S 31 F")
    await site.stop()
    clock.set(at(2 * HOUR))
    await site.start()
    assert await race.history() == [(1, 0, None)]
    await site.restart()
    assert await race.history() == [(1, 0, None)]


async def test_a_scan_costs_no_extra_write(site, race):
    await race.run("S")
    await race.settled()
    commits = site.db.writer.commits
    await race.teams[0].scan("31")
    await race.settled()
    assert site.db.writer.commits == commits + 1


async def test_an_archived_instance_gets_no_results(race, admin):
    await move(admin, race.pool.instance_id, "complete", "archive")
    await race.set_time(2 * HOUR)
    assert await race.history() == []


async def test_duels_are_as_hidden_as_their_contest(site, race, host):
    await race.contest.edit(visibleFrom=at(60))
    assert await host.get(f"{API}/catalog/instances") == []
    await host.post(f"{API}/pools", {"tournamentInstanceId": race.pool.instance_id, "name": "Early"}, expect=404)
    await site.nobody.get(f"/contests/{race.contest.id}/duels", expect=404)
    await race.set_time(2 * HOUR)
    assert await race.history() == [(0, 0, None)]


async def test_a_pool_outlives_its_teams_and_its_contest(site, race, organiser, host):
    await organiser.delete(race.teams[0].path)
    assert (await host.get(f"{race.pool.path}/overview"))["matches"][0]["homeTeam"]["name"] == "Foxes"
    await race.contest.edit(openFrom=at(1800))
    await race.settled()
    await site.db.write(delete_with_everything, race.contest.id)
    await race.settled()
    assert await host.get(f"{API}/catalog/instances") == []
    assert (await host.get(f"{race.pool.path}/matches"))[0]["kickoffUtc"] == ms(1800)
    await race.pool.publish("d1", 1, 0)


async def test_the_contests_page_links_to_its_duels(site, race, contest):
    link = f"/contests/{race.contest.id}/duels"
    assert f'href="{link}"' in await site.nobody.get(f"/contests/{race.contest.id}")
    assert "/duels" not in await site.nobody.get(f"/contests/{contest.id}")
    assert f"/pools/new?instance={race.pool.instance_id}" in await site.nobody.get(link)
    await race.run("S 42 F")
    await race.set_time(2 * HOUR)
    assert "<b>1–0</b>" in await site.nobody.get(link)


async def test_a_duel_is_not_settled_on_half_of_a_large_correction(site, race, monkeypatch):
    await race.run("S 31 F", "S 31 53 F")
    # Both gain 50, so only while the first has and the second has not is the first ahead.
    correction = await Halted.begin(site, monkeypatch, set_value(race.contest, "31", 60))
    site.clock.set(at(2 * HOUR))
    await site.nobody.get("/")
    assert site.db.peek(RESULTS.count, "true") == 0
    await correction.end()
    assert await race.history() == [(0, 1, None)]
