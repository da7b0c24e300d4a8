from nutikas_live.maps.actions import erasing
from nutikas_live.rogaine.actions import purging
from tests.support import gps
from tests.support.contest import HOUR
from tests.support.erasing import entered, left_in_files, trail
from tests.support.guests import join_as_guest
from tests.support.tour import MARI

PRIVATE = [MARI[each] for each in ("born", "federationId", "phone", "email", "emergencyContact")]


async def test_private_details_and_positions_go_and_results_stay(site, organiser, clock):
    contest = await gps.park(organiser, gpsPunching=True)
    team = await entered(contest, "Foxes", MARI, note="Has asthma")
    tracker = await gps.Tracker.of(await join_as_guest(contest, team.code))
    await tracker.send(gps.run("S", "31", "42", 600 + 600j, every=20))
    clock.advance(6 * HOUR)
    before = await contest.results()
    assert (before["teams"][0]["score"], before["teams"][0]["categories"][0]["name"]) == (7, "WV")
    assert left_in_files(site, *PRIVATE, "asthma") == [*PRIVATE, "asthma"]

    assert await organiser.post(f"{contest.path}/purge") == {"overwritten": True}

    assert left_in_files(site, *PRIVATE, "asthma") == []
    assert site.db.peek(lambda tx: tx.rows("SELECT * FROM fixes")) == []
    [person] = (await team.details())["people"]
    assert (person["name"], person["club"], person["sex"]) == (MARI["name"], MARI["club"], None)
    dump = site.dump()
    await organiser.post(f"{contest.path}/purge")
    assert site.dump() == dump
    assert (await trail(contest))[0]["what"] == "contest.purge"
    await contest.settings(ages={"veteran": 45})
    await team.edit(name="Vixens")
    await team.edit(name="Foxes")
    await organiser.post(f"{contest.path}/rescore")
    assert (await contest.results())["teams"] == before["teams"]


async def test_it_takes_a_little_in_each_write_and_leaves_other_contests_alone(site, organiser, monkeypatch):
    contest, other = await gps.park(organiser), await gps.park(organiser)
    for each in contest, contest, contest, other:
        team = await entered(each, "Foxes", MARI)
        tracker = await gps.Tracker.of(await join_as_guest(each, team.code))
        await tracker.send([(second, 5j) for second in range(4)])
    monkeypatch.setattr(purging, "TEAMS_AT_ONCE", 1)
    monkeypatch.setattr(erasing, "FIXES_AT_ONCE", 3)
    left, sql = [], "SELECT (SELECT count(born) FROM people), (SELECT count(*) FROM fixes), sum(fixes) FROM trackers"
    write = site.db.write_and_rest

    async def counting(*args):
        left.extend(site.db.peek(lambda tx: tx.rows(sql)))
        return await write(*args)

    site.db.write_and_rest = counting
    await organiser.post(f"{contest.path}/purge")
    assert left == [(people, 16, 16) for people in (4, 3, 2)] + [(1, fixes, fixes) for fixes in (16, 13, 10, 7, 4)]


async def test_before_the_close_a_tracker_goes_on(organiser):
    contest = await gps.park(organiser)
    tracker = await gps.Tracker.of(await contest.team())
    await tracker.send([(0, 5j)])
    await organiser.post(f"{contest.path}/purge")
    assert await organiser.get(f"{contest.path}/positions") == []
    await tracker.send([(5, 9j)])
    assert len(await organiser.get(f"{contest.path}/positions")) == 1
