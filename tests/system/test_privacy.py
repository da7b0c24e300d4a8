"""Nothing private is in any public route, page, export, frame, log line or error. Nor is what a contest hides."""

import json
import logging
import re

import pytest

from nutikas_live.core.validation import parse_time
from nutikas_live.web.routes import ROUTES
from tests.support import pools
from tests.support.challenge import Challenge
from tests.support.clock import START, at
from tests.support.console import Console
from tests.support.contest import HOUR, Team, queued
from tests.support.gps import SPOTS, Tracker, gpx, metres_between, park, place, run, upload_track
from tests.support.guests import GUEST, code_of, join_as_guest
from tests.support.lobby import Lobby
from tests.support.relay import relayed
from tests.support.site import Person
from tests.support.tour import Tour, name, readable

pytestmark = pytest.mark.slow

HOME, HOME_ON_THE_MAP = 5000 + 2000j, 420 - 330j
PUPIL, LEAVER = "Pipi Pikksukk", "Lahkuja"
# The pupil's visits, at times that no other team has.
PUPILS_VISITS = {"31": 1067, "42": 1133}
# The park's positions as they are written anywhere: in pairs, or as a latitude and a longitude that follows it.
POSITION = re.compile(r"(58\.\d{3,})\D{1,24}(2[56]\.\d{3,})")


def at_spot(spot):
    return dict(zip(("lat", "lon"), (f"{each:.5f}" for each in place(spot)), strict=True))


async def foxes(contest, text):
    """Jüri drops out after the first checkpoint and drives home. Mari goes on, and types a scan at home afterwards."""
    code = await code_of(contest)
    mari, juri = await join_as_guest(contest, code), await join_as_guest(contest, code, "Jüri")
    trackers = await Tracker.of(mari), await Tracker.of(juri)
    driving = run("S", HOME, start=200, speed=30)
    await trackers[1].send([*run("S", "31", "S")[:-1], *driving[:-1], *run(HOME, 400, start=driving[-1][0])])
    await trackers[0].send(run("S", "31", "42", "53", "F", HOME_ON_THE_MAP, 100, every=30))
    await upload_track(juri, gpx([*run("S", "31", HOME_ON_THE_MAP)[:-1], *run(HOME_ON_THE_MAP, 400, start=353)]))
    times = {"S": 0, "31": 100, "42": 200, "F": 524}
    await mari.batch(*(queued(code, time, **at_spot(SPOTS[code])) for code, time in times.items()))
    await mari.batch(queued("", 300) | {"checkPointId": text}, queued("64", 750, **at_spot(HOME)))
    return mari, [code, *(each.path.rpartition("/")[2] for each in trackers)]


async def pupil(contest):
    lobby = await Lobby.create(contest.organiser, contest_class_id=contest.class_id)
    [guest] = await lobby.start_with(PUPIL)
    user_team_id = (await guest.me())["user_team_id"]
    team = Team(contest, guest, (await guest.get(f"/api/v1/userteams/{user_team_id}"))["teamId"], user_team_id)
    await (await Tracker.of(team)).send(run("S", "31", "42", start=1000, speed=4.5))
    await team.batch(*(queued(code, time, **at_spot(SPOTS[code])) for code, time in PUPILS_VISITS.items()))
    await guest.say(f"{PUPIL} is lost")
    contest.site.clock.advance(60)
    await lobby.end()
    return team, lobby


async def ended_challenge(contest):
    challenge = await Challenge.create(await contest.site.organiser(admin=True), goals={}, sourceContests=[contest.id])
    await challenge.join("Stays", person=await contest.site.user())
    leaver = await challenge.join(LEAVER, person=await contest.site.user())
    await challenge.admin.post(f"{challenge.admin_path}/end")
    assert LEAVER in str(await challenge.get("/snapshot"))
    await leaver.delete(f"{challenge.path}/leave")
    return challenge


async def walk(tour, readers, teams):
    """The text of every GET, whoever it is meant for, for each team. Also the first frames of each kind of socket."""
    contest, texts = tour.contest, {}
    queries = {"since": 1, "until": 2**52}
    for route in (each for each in tour.routes if each.method == "GET"):
        for team in teams if "team_id}" in route.path else teams[:1]:
            path = tour.path(route, team_id=team.id, user_team_id=team.user_team_id)
            replies = [await each.request("GET", path, params=query) for each in readers for query in ({}, queries)]
            assert all(reply.status < 500 for reply in replies), name(route)
            texts[name(route), team.id] = "".join([str(each.headers) + await readable(each) for each in replies])
    for query in "", "?since=1", "?patches=true":
        texts[f"socket{query}", ""] = json.dumps(await (await contest.spectator(query)).news())
    challenge = await contest.site.nobody.listen(f"/ws/challenges/{tour.ids['challenge_id']}")
    return texts | {("challenge's socket", ""): json.dumps(await challenge.news())}


async def walk_relay(relay, tour, readers):
    """The same on a relay, which must show nothing private even to an organiser."""
    contest, texts = tour.contest, {}
    await relay.until_current(contest)
    for route in relay.app[ROUTES]:
        for number, reader in enumerate(readers):
            replies = [
                await Person(relay).request("GET", tour.path(route), headers=reader.headers, params=query)
                for query in ({}, {"rows": 5, "q": "Pi"})
            ]
            assert all(reply.status < 500 for reply in replies), name(route)
            texts[f"relay {name(route)}", number] = "".join([str(x.headers) + await readable(x) for x in replies])
    for query in "", "?since=1", "?patches=true":
        socket = await relay.nobody.listen(f"/ws/contests/{contest.id}{query}")
        texts[f"relay socket{query}", ""] = json.dumps(await socket.news())
    return texts


@pytest.fixture
async def relay(start_site, tmp_path):
    async with relayed(start_site, tmp_path, access_log=True) as relay:
        yield relay


@pytest.fixture
def site(relay):
    return relay.site


def near_a_home(text):
    found = [(float(lat), float(lon)) for lat, lon in POSITION.findall(text)]
    return [each for each in found if min(metres_between(each, place(home)) for home in (HOME, HOME_ON_THE_MAP)) < 200]


async def test_nothing_private_is_public_before_or_after_the_close(site, relay, organiser, clock):
    contest = await park(organiser)
    await (await Console.of(contest)).submit("/check-points", "add", cpCode="77", checkPointType=1, score=7)
    [text] = [each["cpid"] for each in await organiser.get(f"{contest.path}/check-points") if each["cpCode"] == "77"]
    spectator = await contest.spectator("?patches=true")
    frames = [await spectator.news()]
    await relay.until_current(contest)
    team, secrets = await foxes(contest, text)
    child, lobby = await pupil(contest)
    challenge = await ended_challenge(contest)
    rival = await contest.team("Last", "S")
    while "Last" not in str(frames[-1]):
        frames.append(await spectator.news())

    ids = {"contest_id": contest.id, "class_id": contest.class_id, "challenge_id": challenge.id}
    tour = Tour(contest, team, rival, ids | {"session_id": lobby.id, "lobby_id": lobby.id})
    readers = site.nobody, rival.person, await rival.person.with_cookie()
    secrets += [text, text.replace("-", ""), *PUPIL.split(), LEAVER]
    secrets += [each["id"] for each in await child.markings()]
    # As a time of day, as a number, and as the time since the lobby's start.
    start = parse_time((await child.details())["startDT"]) - START
    for time in PUPILS_VISITS.values():
        secrets += [at(time)[11:19], f"[{START + time},", f"[{time - start},"]

    for closed in False, True:
        texts = await walk(tour, readers, [team, child]) | {("frames", ""): json.dumps(frames)}
        texts |= await walk_relay(relay, tour, [*readers, organiser, await organiser.with_cookie()])
        assert {where: found for where, t in texts.items() if (found := [each for each in secrets if each in t])} == {}
        assert {where: found for where, each in texts.items() if (found := near_a_home(each))} == {}
        searches = [await site.nobody.get(f"/contests/{contest.id}", params={"q": each}) for each in (PUPIL, "2")]
        assert [f'data-team="{child.id}"' in each for each in searches] == [False, True]

        # What should be public is, so the walk has looked in the right places.
        row = next(each for each in (await contest.results())["teams"] if each["id"] == child.id)
        assert (row["name"], row["memberNames"], row["finalScore"]) == ("#2", "", 7)
        for route in "/track", "":
            shown = texts[f"GET /api/v1/contests/{{contest_id}}/teams/{{team_id}}{route}", team.id]
            assert bool(POSITION.search(shown)) == closed
        for file, entry, tag in (
            ("results", "<TeamResult>", "Name"),
            ("results-routegadget", "<PersonResult>", "Family"),
        ):
            results = texts[f"GET /api/v1/contests/{{contest_id}}/{file}.xml", team.id].split(entry)[1:]
            has_splits = {re.search(f"<{tag}>(.*?)</{tag}>", each)[1]: "<SplitTime" in each for each in results}
            assert has_splits == {"Foxes": closed, "#2": False, "Last": False}
        showing = {key.rpartition("/")[2] for (key, _), t in texts.items() if "relay GET" in key and child.id in t}
        assert showing == {"results", "embed", "screen", "{contest_id}"}
        assert "Stays" in texts["GET /api/challenges/v1/challenges/{challenge_id}/snapshot", team.id]
        clock.advance(5 * HOUR)

    # Organisers keep it all.
    private = await walk(tour, [organiser, await organiser.with_cookie()], [team, child])
    assert all(any(each in seen for seen in private.values()) for each in (text, PUPIL, at(PUPILS_VISITS["31"])))
    assert any(map(near_a_home, private.values()))


# Words that no page holds by chance. The first team is named after its first person.
ILME = {"name": "Ilmerine Quaasik", "club": "Sookailu Selts", "country": "Ruritania", "sex": "W", "born": "1937-03-09"}
ILME |= {"federationId": "EOL-x48213", "phone": "+372 5550 1234", "email": "metsaema@example.net"}
ILME |= {"emergencyContact": "Vanaema Zelma, +372 5550 9876"}
UKU = ILME | {"name": "Ukuvald Xerxes", "sex": "M", "born": "1941-11-23", "phone": "+372 5550 4321"}
WAITING = ILME | {"name": "Ootaja Yrjand"}
NOTE, CARD = "Allergic to wasps", 8100978
DETAILS = ["1937-03", "09.03.1937", "1941-11", "x48213", "5550 1234", "5550 4321", "5550 9876", "3725550", "metsaema"]
DETAILS += ["Zelma", NOTE]
NAMES = ["Ilmerine", "Quaasik", "Ukuvald", "Xerxes", "Ootaja", "Yrjand", "Sookailu", "Ruritania", str(CARD)]
# Each is refused, and holds one of the `DETAILS`.
BAD_DETAILS = [
    {"born": "1937-03-99"},
    {"born": "2937-03-09", "email": "metsaema@example.net"},
    {"phone": "ask Zelma"},
    {"email": "metsaema at home"},
    {"sex": "Zelma"},
    {"federationId": "x48213" * 20},
    {"emergencyContact": {"name": "Zelma"}},
    {"emergencyContact": "Zelma\0"},
    {"name": "", "phone": "+372 5550 1234"},
]


async def peopled_tour(organiser):
    """Its team has a track, a card and duels, and its rival is yet to start. Also gives one who is only in the pool."""
    contest = await park(organiser)
    await contest.settings(publicEntries=True, trackingDelay=0, entryAsks=["born", "phone"])
    await contest.rules(everyMember={})
    team, rival = await contest.team("Quaasikute pere"), await contest.team("Ootaja")
    await team.person.put(f"/api/v1/userteams/{team.user_team_id}/people", {"people": [ILME, UKU]})
    await organiser.put(f"{rival.path}/people", {"people": [WAITING]})
    await team.edit(note=NOTE, paid=True)
    await organiser.put(f"{team.path}/si-cards", {"siCards": [{"number": CARD, "name": UKU["name"]}]})
    await (await Tracker.of(team)).send(run("S", "31", "42", start=-400))
    await team.batch(queued("S", -400), queued("31", -300))
    ids = {"contest_id": contest.id, "class_id": contest.class_id}
    tour = await Tour(contest, team, rival, ids).widen()
    friend = await contest.site.user("Pool", "Friend")
    code = (await team.person.post(f"{pools.API}/pools/{tour.ids['pool_id']}/invites", {}))["code"]
    await friend.post(f"{pools.API}/pools/join", {"code": code})
    return tour, friend


async def everything_public(relay, tour, friend):
    texts = await walk(tour, [relay.site.nobody, friend, await friend.with_cookie()], [tour.team, tour.rival])
    return texts | await walk_relay(relay, tour, [relay.site.nobody, tour.contest.organiser])


def holding(texts, secrets):
    return {where: found for where, text in texts.items() if (found := [each for each in secrets if each in text])}


async def stages(tour):
    """Racing, frozen with a copy made, and closed with the routes revealed."""
    contest, clock = tour.contest, tour.contest.site.clock
    yield "open"
    await contest.settings(freezeAt=at(clock.now() - START))
    await tour.team.scan("42")
    yield "frozen"
    clock.advance(5 * HOUR)
    await contest.settings(freezeAt=None)
    yield "closed"


async def refusals_of_bad_details(tour):
    contest, organiser, texts = tour.contest, tour.contest.organiser, {}
    entry = {"teamName": "Hares", "contestClassId": contest.class_id}
    ways = [
        (organiser, "PUT", f"{tour.rival.path}/people", {}),
        (tour.rival.person, "PUT", f"/api/v1/userteams/{tour.rival.user_team_id}/people", {}),
        (await contest.site.user(), "POST", f"{contest.public}/teams", entry),
        (contest.site.nobody, "POST", GUEST, entry | {"contestId": contest.id, "name": "Guest"}),
    ]
    for sender, method, path, body in ways:
        for bad in BAD_DETAILS:
            text = await sender.call(method, path, body | {"people": [WAITING | bad]}, expect=400)
            assert "people.0" in text["message"]
            texts[path, str(bad)] = str(text)
        cut_short = json.dumps(body | {"people": [WAITING]})[:-3]
        texts[path, "not JSON"] = str(await sender.call(method, path, data=cut_short, expect=400))
    texts["a long note", ""] = str(
        await organiser.put(tour.team.path, await tour.team.details() | {"note": NOTE * 999}, expect=400)
    )
    return texts


async def test_no_detail_of_a_person_is_public_or_logged_or_repeated_by_a_refusal(relay, organiser, caplog):
    caplog.set_level(logging.INFO)
    tour, friend = await peopled_tour(organiser)
    assert holding(await refusals_of_bad_details(tour), DETAILS) == {}
    async for stage in stages(tour):
        texts = await everything_public(relay, tour, friend)
        assert holding(texts, DETAILS) == {}, stage
        # What should be public is, so the walk has looked in the right places.
        for route in "/api/v1/contests/{contest_id}/teams/{team_id}", "/contests/{contest_id}/teams/{team_id}":
            assert all(ILME[each] in texts[f"GET {route}", tour.team.id] for each in ("name", "club", "country"))
        assert "Quaasikute pere" in texts["GET /pools/{pool_id}", tour.team.id]
        assert "Yrjand" in texts["GET /contests/{contest_id}/entries", tour.team.id]
    assert "GET /contests/{contest_id} 200" in caplog.text
    assert holding({"log": caplog.text}, DETAILS + NAMES) == {}
    own = str(await tour.team.details())
    assert all(each in own for each in (NOTE, *ILME.values()))


async def test_a_fault_while_details_are_stored_tells_none_of_them(contest, caplog):
    team = await contest.team("Foxes")
    fault = "CREATE TRIGGER fault BEFORE INSERT ON people BEGIN SELECT RAISE(ABORT, 'Broken'); END"
    await contest.site.db.write(lambda tx: tx.run(fault))
    reply = await contest.organiser.put(f"{team.path}/people", {"people": [ILME]}, expect=500)
    assert "Broken" in caplog.text
    assert holding({"log": caplog.text, "reply": str(reply)}, DETAILS + NAMES) == {}
    caplog.clear()


async def test_a_contest_that_hides_names_shows_none_anywhere(relay, organiser):
    tour, friend = await peopled_tour(organiser)
    contest, team = tour.contest, tour.team
    async for stage in stages(tour):
        # Names are shown first, so that every cache has them.
        await contest.settings(showNames=True)
        shown = holding(await everything_public(relay, tour, friend), NAMES)
        assert len(shown) > 20
        await contest.settings(showNames=False)
        texts = await everything_public(relay, tour, friend)
        assert holding(texts, NAMES + DETAILS) == {}, stage
        assert all(each.id in texts["GET /contests/{contest_id}/map", team.id] for each in (contest, team))
        for site in relay, relay.site:
            found = [
                await site.nobody.get(f"/contests/{contest.id}", params={"q": q}) for q in ("quaasik", "ukuv", "1")
            ]
            assert [f'data-team="{team.id}"' in each for each in found] == [False, False, True]

    # The team, its slip and its organisers keep the names.
    console, activation = await organiser.with_cookie(), await team.activation()
    pages = [f"/organiser/contests/{contest.id}/{each}" for each in ("teams", "results", "join-slips", "duels")]
    own = [await console.get(each) for each in pages]
    own += [await organiser.get(f"{contest.path}/teams.csv"), await (await contest.feed()).news(), activation]
    own += [await relay.site.nobody.get(f"/race/join/{activation['joinCode']}")]
    assert ["Quaasikute pere" in str(each) for each in own] == [True] * len(own)


async def test_an_unlisted_contest_is_on_no_page_but_its_own_and_those_are_marked(relay, organiser):
    tour, _ = await peopled_tour(organiser)
    contest, stranger = tour.contest, await relay.site.user()
    await contest.settings(unlisted=True)
    texts = await walk(tour, [relay.site.nobody, stranger, await stranger.with_cookie()], [tour.team])
    texts |= await walk_relay(relay, tour, [relay.site.nobody])
    telling = {route for route, _ in holding(texts, [contest.id, contest.fields["name"]])}
    assert {each for each in telling if "{contest_id}" not in each and "socket" not in each} == set()

    marked = 0
    for site in relay.site, relay:
        for route in (each for each in site.app[ROUTES] if each.method == "GET" and "{contest_id}" in each.path):
            reply = await site.nobody.request("GET", tour.path(route, team_id=tour.team.id))
            if reply.status == 200:
                marked += 1
                assert reply.headers.get("X-Robots-Tag") == "noindex", name(route)
                assert ('<meta name="robots"' in await readable(reply)) == (reply.content_type == "text/html")
    assert marked > 20
