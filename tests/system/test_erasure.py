"""A person with one of everything is erased, and nothing is left of them in the database's files or in any reply."""

import pytest

from nutikas_live.maps.model.tracks import MILLION
from tests.support import gps, pools
from tests.support.clock import at
from tests.support.contest import ORGANISER, Contest, queued
from tests.support.erasing import change_people, entered, erase, left_in, left_in_files, trail
from tests.support.files import upload
from tests.support.guests import join_as_guest
from tests.support.lobby import Lobby
from tests.support.relay import relayed
from tests.support.sportident import MARI, read
from tests.support.tour import Tour, readable

NAME, TYPO = "Õnnela Zvirbule", "Õnela Zwirbulle"
DETAILS = {"club": "Quagmire OK", "country": "Ruritania", "sex": "W", "born": "1984-03-09"}
DETAILS |= {"federationId": "EOL-48213", "phone": "+372 5550 1234", "email": "oz84@example.net"}
DETAILS |= {"emergencyContact": "Ema Gunhild, +372 5550 9876"}
MATE = {"name": "Jüri Järv", "sex": "M", "born": "1980", "phone": "+372 5111 2222"}
POSITION = {"lat": "58.7234917", "lon": "24.7001873"}
FIX = 2345.6 + 1234.5j
TRACES = ["nnela", "Õnela", "Zvirbul", "Zwirbul", "Gunhild", "5550 1234", "55501234", "5550 9876", "my knee hurts"]
TRACES += [value for value in (*DETAILS.values(), *POSITION.values()) if value != "W"]


async def every_reply(tour, *callers):
    replies = []
    for route in tour.routes:
        if route.method == "GET" and not route.path.startswith(("/ws/", "/static", "/openapi", "/swagger")):
            for caller in callers:
                replies.append(await readable(await caller.request("GET", tour.path(route))))
    return "".join(replies)


async def result(team):
    details = await team.details()
    kept = ("score", "finalScore", "rank", "startDT", "finishDT", "status", "categories")
    return [details[each] for each in kept], len(details["people"]), len(await team.markings())


@pytest.mark.slow
async def test_no_trace_is_left(site, organiser, clock):
    tour = await (await Tour.create(organiser)).widen()
    contest, why = tour.contest, {"reason": f"{NAME} asked, on 55501234"}
    team = await entered(contest, "Zvirbules & Jüri", DETAILS | {"name": TYPO}, MATE, number=7)
    await change_people(team, {"name": NAME}, {})
    await organiser.put(f"{team.path}/si-cards", {"siCards": [{"number": MARI, "name": "Zvirbule Õnnela"}]})
    await upload(contest, "teams", f"Number,Team,Members\n7,Team Zvirbule,{NAME}; Jüri Järv\n")
    await team.edit(note=f"Õnnela pays later: {DETAILS['email']}")
    phone = await join_as_guest(contest, team.code, "Õnnela")
    await phone.batch(queued("S", -900), queued("Kx31", -600, **POSITION))
    await read(contest, MARI, ("Kx42", -400), start=None)
    marking = (await team.markings())[1]
    moved = {"checkPointId": marking["checkPointId"], "userTeamId": phone.user_team_id, "dt": at(-590), **POSITION}
    await organiser.put(f"{ORGANISER}/markings/{marking['id']}", moved, params=why)
    await gps.upload_track(phone, gps.gpx(gps.run("S", "31", start=-900)))
    tracker = await gps.Tracker.of(phone)
    await tracker.send([(0, FIX)])
    [packed] = site.db.peek(lambda tx: tx.rows("SELECT packed FROM track_files"))[0]
    fix = b"".join(round(each * MILLION).to_bytes(4) for each in gps.place(FIX))
    await organiser.post(f"{team.path}/adjustments", {"points": 3, "reason": "Zvirbule helped a runner"})
    await organiser.post(f"{tour.team.path}/adjustments", {"points": 1, "reason": f"Waited for {NAME}"})
    await organiser.put(f"{tour.rival.path}/status", {"status": "retired", "reason": f"Drove {NAME} home"})
    await organiser.patch(f"{contest.path}/settings", {"trackingDelay": 0}, params=why)
    duels = {"name": f"Who beats {NAME}?", "duels": [{"homeTeamId": team.id, "awayTeamId": tour.team.id}]}
    instance = await organiser.post(f"{pools.API}/contests/{contest.id}/duels", duels)
    pool = await pools.Pool.create(organiser, instance["id"])
    lobby = await Lobby.create(organiser, contest_class_id=contest.class_id)
    await (await lobby.join(NAME)).leave()
    pupil, friend = await lobby.start_with(NAME, "Kati")
    await pupil.say("my knee hurts")
    await friend.say("Õnnela is slow")
    await contest.settings(freezeAt=at(1))
    clock.advance(2)
    await phone.scan("Kx53", **POSITION)
    tour.ids |= {"team_id": team.id, "user_team_id": phone.user_team_id, "pool_id": pool.id}
    tour.ids |= {"instance_id": instance["id"], "lobby_id": lobby.id, "session_id": lobby.id}
    callers = site.nobody, organiser, await organiser.with_cookie(), phone.person
    traces, before = [*TRACES, packed[:40], fix], await result(team)
    assert left_in_files(site, *traces) == traces
    assert left_in(await every_reply(tour, *callers), *TRACES) == TRACES
    spectator = await contest.spectator()
    assert left_in(await spectator.frame(), NAME)

    assert await erase(organiser, NAME, **why) == {"overwritten": True}
    assert await erase(organiser, NAME) == {"overwritten": True}  # The lobby made a team of its own for her.

    assert left_in_files(site, *traces) == []
    assert left_in(await every_reply(tour, *callers), *TRACES) == []
    frame = await spectator.news()
    assert (frame["type"], left_in(frame, *TRACES)) == ("snapshot", [])
    assert await result(team) == before
    assert before[0][-1][0]["name"] == "XV"
    details = await team.details()
    assert (details["name"], details["memberNames"]) == ("Team Erased", "Erased; Jüri Järv")
    assert details["people"][1]["phone"] == MATE["phone"]
    assert [each["what"] for each in await trail(contest)][:2] == ["person.erase"] * 2
    assert (await organiser.post(f"{contest.path}/rescore"))["teams"] == []
    await gps.upload_track(phone, gps.gpx(gps.run("S", "31", start=-900)), expect=403)


@pytest.mark.slow
async def test_a_relay_forgets_them_during_a_freeze(start_site, tmp_path, clock):
    async with relayed(start_site, tmp_path) as relay:
        contest = await Contest.create(await relay.site.organiser())
        team = await entered(contest, NAME, NAME)
        phone = await join_as_guest(contest, team.code, NAME)
        await phone.scan("S")
        await contest.settings(freezeAt=at(1))
        clock.advance(2)
        await phone.scan("31")
        await relay.until_current(contest, ticking=True)
        socket = f"/ws/contests/{contest.id}"
        spectator = await relay.nobody.listen(socket)
        first = await spectator.frame()
        assert left_in(first, NAME)

        await erase(contest.organiser, NAME)

        await relay.until_current(contest)
        shown = [await spectator.news(), await relay.nobody.get(f"{contest.public}/results")]
        shown += [await (await relay.nobody.listen(socket + query)).frame() for query in ("", f"?since={first['seq']}")]
        assert [(left_in(each, *TRACES), "Erased" in str(each)) for each in shown] == [([], True)] * 4
