"""Every route, tried as nobody, as a participant, and as an organiser of another organisation.

The table goes by method and path alone, so a route that declares the wrong access cannot agree with it by accident.
"""

import re

import pytest

from nutikas_live.core.ids import new_id
from nutikas_live.web.routes import ROUTES
from tests.support.guests import guest_in_browser, join_as_guest
from tests.support.site import Visitor, form_token_in
from tests.support.tour import Tour, name

SIGN_IN = "sent to sign in"
# Let in: the request may still be refused for what it holds, since it is sent empty.
IN = {200, 201, 204, 302, 303, 400, 409}
ANYONE = (IN, IN, IN)
# Public, but the tour has nothing for its path to name.
ANYONE_WITH_A_LINK = (IN | {404},) * 3
# Lobbies have roles of their own, which their tests try.
NOT_FOR_NOBODY = ({401, 403, SIGN_IN}, None, None)

# The first row that matches says what nobody, a participant of another team and a foreign organiser get.
TABLE = [
    (r"POST /api/v1/identity/(guest|account/(register|login|refreshTokenData))", ANYONE),
    (r"POST /api/v1/identity/account/logout", ({401}, IN, IN)),
    (r"GET /api/v1/contests(/{contest_id}(/entries|/results(\.csv|\.xlsx|\.xml)?|/teams/{team_id})?)?", ({200},) * 3),
    (r"GET /api/v1/contests/{contest_id}/entry-form", ({200},) * 3),
    (r"GET /api/v1/contests/{contest_id}/results-routegadget\.xml", ({200},) * 3),
    (r"GET /api/v1(/contests/{contest_id})?/userteams", ({401}, {200}, {200})),
    (r"GET /api/v1/userteams/{user_team_id}(/explanation)?", ({401}, {403}, {403})),
    (r"\w+ /api/v1/userteams/{user_team_id}/(track|tracker|positions|people)", ({401}, {403}, {403})),
    (r"(GET|POST) /api/v1/trackers/{token}(/nutikas\.properties)?", ANYONE_WITH_A_LINK),
    (r"GET /api/v1/contests/{contest_id}/teams/{team_id}/(explanation|track|best-route)", ANYONE_WITH_A_LINK),
    (r"GET (/api/v1)?/contests/{contest_id}/(positions|map|map\.json|map/tiles/.*)", ANYONE_WITH_A_LINK),
    (r"POST /api/v1/(contests/{contest_id}/teams|userteams/join|markings|markings/batch)", ({401}, {400}, {400})),
    (r"GET /api/v1/organiser/people", ({401}, {403}, {200})),
    (r"(GET|POST) /api/v1/organiser/(organisations|contests)", ({401}, {403}, IN)),
    (r"\w+ /(api/v1|ws)/organiser/[\w-]+/{\w+}.*", ({401}, {403}, {404})),
    (r"GET /ws/contests/{contest_id}", ANYONE),
    (r"GET /(healthz|openapi\.json|swagger|service-worker\.js|manifest\.webmanifest|favicon\.ico|)", ANYONE),
    (r"GET /(static/.*|language/{code})", ANYONE_WITH_A_LINK),
    (r"(GET|POST) /(login|logout|register)", ANYONE),
    (r"(GET|POST) /(setup|reset)/{token}", ANYONE_WITH_A_LINK),
    (r"(GET|POST) /(account(/password|/delete)?)", ({SIGN_IN}, IN, IN)),
    (r"(GET|POST) /race", ANYONE),
    (
        r"GET /contests/{contest_id}(/screen|/print|/embed|/entries|/enter|/duels|/teams/{team_id}(/progress\.json)?)?",
        ANYONE,
    ),
    (r"GET /contests/{contest_id}/(surroundings|missed)\.json", ANYONE),
    (r"GET /contest-digests\.json", ANYONE),
    (r"GET /contests/{contest_id}/replay\.json", ANYONE_WITH_A_LINK),
    (r"POST /contests/{contest_id}/enter", ANYONE),
    (r"(GET|POST) /race/join/{code}", ANYONE_WITH_A_LINK),
    (r"GET /race/join/{code}/qr\.svg", ({SIGN_IN}, IN | {404}, IN | {404})),
    (r"(GET|POST) /race/{user_team_id}/people", ({SIGN_IN}, {403}, {403})),
    (r"GET /(c/{cpid}|race/[^/]+)", ANYONE),
    (r"(GET|POST) /organiser/people", ({SIGN_IN}, {403}, IN)),
    (r"(GET|POST) /organiser(/challenges)?(/new)?", ({SIGN_IN}, {403}, IN)),
    (r"(GET|POST) /organiser/[\w-]+/{\w+}.*", ({SIGN_IN}, {403}, {404})),
    (r"(GET|POST) /admin(/.*)?", ({SIGN_IN}, {403}, {403})),
    (r"GET /metrics", ({401}, {403}, {403})),
    (r"POST /api/lobbies/(auth/login|auth/register|join)|(GET|POST) /join|GET /lobby/{team_id}", ANYONE_WITH_A_LINK),
    (r"\w+ /((api/|ws/)?lobbies|(ws/)?lobby)(/.*)?", NOT_FOR_NOBODY),
    (r"\w+ /api/(challenges/v1|predictions)/admin/.*", ({401}, {403}, {403})),
    (r"\w+ /api/challenges/v1/challenges/{challenge_id}/(progress|participation|leave)", ({401}, {403}, {403})),
    (r"(GET|POST) /challenges/{challenge_id}/(me|progress|leave)", ({403},) * 3),
    (r"GET /api/challenges/v1/challenges/{challenge_id}/snapshot|GET /challenges/join/{token}", ANYONE_WITH_A_LINK),
    (r"GET /api/challenges/v1/(health|badges/{badge_id}/image)", ANYONE),
    (r"\w+ /(api/challenges/v1/|ws/)?challenges(/{challenge_id}(/leaderboard|/join|/token)?)?", ANYONE),
    (r"POST /api/predictions/auth/(register|login)|GET /pools(/join)?", ANYONE),
    (r"\w+ /api/predictions/(me/pools|catalog/instances|pools|pools/join)", ({401}, IN, IN)),
    (r"\w+ /(api/predictions|ws)/pools/{pool_id}.*", ({401}, {403}, {403})),
    (r"\w+ /api/predictions/contests/{contest_id}/duels.*", ({401}, {403}, {404})),
    (r"\w+ /pools/(new|join)", ({SIGN_IN}, IN, IN)),
    (r"\w+ /pools/{pool_id}.*", ({SIGN_IN}, {403}, {403})),
]

# Where a request is read before its caller's rights are, it has to be a good one.
SCORE = {"homeGoals": 1, "awayGoals": 0}
GOOD = {
    "PUT /api/v1/userteams/{user_team_id}/people": {"people": [{"name": "Kati"}]},
    "PUT /api/predictions/pools/{pool_id}/picks/{match_id}": {"pick": {"type": "OUTCOME", "outcome": "HOME"}},
    "PUT /api/predictions/pools/{pool_id}/results/{match_id}": SCORE,
    "POST /api/predictions/pools/{pool_id}/results/{match_id}/withdraw": {"reason": "Wrong match"},
    "POST /api/predictions/contests/{contest_id}/duels": {"duels": [{"homeTeamId": new_id(), "awayTeamId": new_id()}]},
    "GET /pools/{pool_id}/match": {"match": "d1"},
    "POST /pools/{pool_id}/picks": SCORE,
}


def expected(route):
    return next((row for pattern, row in TABLE if re.fullmatch(pattern, name(route))), None)


async def outcome(tour, route, person, visitor):
    """An API gets the person's token, and a page their cookie and a good form token."""
    path, good = tour.path(route), GOOD.get(name(route))
    if path.startswith(("/api/", "/ws/", "/metrics")):
        reply = await person.request(route.method, path, good)
    elif route.method == "GET":
        reply = await visitor.request("GET", path, params=good)
    else:
        reply = await visitor.request(route.method, path, data={"csrf": visitor.token, **(good or {})})
    signing_in = reply.headers.get("Location", "").startswith("/login?")
    return SIGN_IN if signing_in else reply.status


async def with_browser(site, person):
    visitor = await person.with_cookie() if person.email else Visitor(site)
    visitor.token = form_token_in(await visitor.get("/" if person.email else "/login"))
    return person, visitor


async def test_the_table_covers_every_route(site):
    assert [name(route) for route in site.app[ROUTES] if expected(route) is None] == []


@pytest.mark.slow
async def test_every_route_lets_in_only_those_it_is_for(site, organiser):
    tour = await Tour.create(organiser)
    await tour.widen()
    people = site.nobody, tour.rival.person, await site.organiser("Bog Club")
    callers = [await with_browser(site, person) for person in people]
    before, wrong = site.dump(), []
    routes = [route for route in tour.routes if expected(route) and name(route) != "POST /logout"]
    for route in routes:
        for who, caller, allowed in zip(("nobody", "participant", "foreigner"), callers, expected(route), strict=True):
            if allowed and (got := await outcome(tour, route, *caller)) not in allowed:
                wrong.append(f"{name(route)} gave {who} {got}")
    assert not wrong, "\n".join(wrong)
    assert site.dump() == before


@pytest.mark.slow
async def test_a_guest_gets_nothing_that_nobody_does_but_racing(site, organiser):
    tour = await Tour.create(organiser)
    await tour.widen()
    code = (await tour.rival.activation())["joinCode"]
    visitor = await guest_in_browser(site, code)
    visitor.token = await visitor.form_token()
    guest, nobody = ((await join_as_guest(tour.contest, code)).person, visitor), await with_browser(site, site.nobody)
    refused, before, gained = {401, 403, SIGN_IN}, site.dump(), set()
    for route in tour.routes:
        if name(route) != "POST /logout" and await outcome(tour, route, *nobody) in refused:
            gained |= {name(route)} if await outcome(tour, route, *guest) not in refused else set()
    assert gained == {
        "POST /api/v1/identity/account/logout",
        "POST /api/v1/contests/{contest_id}/teams",
        "GET /api/v1/contests/{contest_id}/userteams",
        "GET /api/v1/userteams",
        "POST /api/v1/userteams/join",
        "POST /api/v1/markings",
        "POST /api/v1/markings/batch",
        "GET /race/join/{code}/qr.svg",
    }
    assert site.dump() == before


@pytest.mark.slow
async def test_what_a_foreign_organiser_does_not_find_is_there_for_its_own(site, organiser):
    tour = await Tour.create(organiser)
    await tour.widen()
    owner = await with_browser(site, organiser)
    hidden = [route for route in tour.routes if route.method == "GET" and (expected(route) or ANYONE)[2] == {404}]
    got = {name(route): await outcome(tour, route, *owner) for route in hidden}
    assert len(got) > 10
    assert {route: status for route, status in got.items() if status not in IN} == {}


async def test_a_hidden_contest_is_not_found_on_any_public_route(site, organiser):
    tour = await Tour.create(organiser)
    await tour.widen()
    await tour.contest.edit(visibleFrom="2027-01-01T00:00:00Z")
    nobody = await with_browser(site, site.nobody)
    public = [route for route in tour.routes if "{contest_id}" in route.path and 200 in (expected(route) or ANYONE)[0]]
    got = {name(route): await outcome(tour, route, *nobody) for route in public}
    assert len(got) > 4
    assert {route: status for route, status in got.items() if status != 404} == {}
    for path in "/", "/api/v1/contests":
        assert "Spring Rogaine" not in str(await site.nobody.get(path))
