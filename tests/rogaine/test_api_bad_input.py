"""Bad input gets a 4xx in the contract's shape and changes nothing, on every route of the API."""

import json
from typing import get_type_hints

import pytest

from tests.support.contest import ORGANISER
from tests.support.tour import Tour, name

BROKEN_BODIES = [
    b"{",
    b'{"name": "x",}',
    b"\xff\xfe\x00",
    b"null",
    b"[]",
    b'"text"',
    b"[" * 100_000,
    b'{"a":' * 2000 + b"1" + b"}" * 2000,
    b'{"padding": "' + b"x" * 300_000 + b'"}',
]
# Wrong for every field, and then for fields of one type.
WRONG = [float("nan"), float("inf"), 2**70, -(10**30), "\ud800", {"a": [1]}, [[[]]]]
WRONG_FOR = {str: [True], int: ["many", "NaN", 1.5, 2**31, True], bool: ["maybe", 2], list: ["text", 5], dict: [5]}
WRONG_FOR[float] = ["many", "NaN"]


@pytest.fixture
async def tour(organiser):
    return await Tour.create(organiser)


def api_routes(tour):
    return [route for route in tour.routes if route.path.startswith("/api/v1/") and "/identity/" not in route.path]


def json_routes(tour):
    return [route for route in api_routes(tour) if "body" in get_type_hints(route.handler)]


def spoiled(value):
    """Every copy of `value` in which one part, at any depth, is wrong."""
    parts = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, part in parts:
        for wrong in *WRONG, *WRONG_FOR[type(part)], *spoiled(part):
            copy = value.copy()
            copy[key] = wrong
            yield copy


async def assert_refused(reply, statuses, context):
    assert reply.status in statuses, (context, reply.status, await reply.text())
    error = await reply.json()
    assert error == {"status": reply.status, "error": error["error"], "message": error["error"]}
    assert error["error"]


async def test_the_bodies_that_get_spoiled_are_good_and_each_organisers_write_is_audited(organiser, tour):
    bodies = await tour.bodies()
    assert {name(route) for route in json_routes(tour)} == bodies.keys()
    # A team can be at the base only until the other bodies have finished it.
    for route in sorted(json_routes(tour), key=lambda route: not route.path.endswith("/base")):
        reply = await tour.caller(route).call(
            route.method, tour.callers_path(route), bodies[name(route)], route.status, params={"reason": name(route)}
        )
        assert reply.get("statusOk", True) or route.path.endswith("/{team_id}/markings")
        if route.path.startswith(ORGANISER) and reply.get("statusOk", True) and not route.path.endswith("/punches"):
            contest_id = reply["id"] if name(route) == f"POST {ORGANISER}/contests" else tour.contest.id
            trail = await organiser.get(f"{ORGANISER}/contests/{contest_id}/audit")
            assert trail["items"][0]["reason"] == name(route)


async def test_broken_bodies_and_wrong_values(site, tour):
    bodies, before = await tour.bodies(), site.dump()
    for route in json_routes(tour):
        wrong = [json.dumps(body).encode() for body in spoiled(bodies[name(route)])]
        assert wrong
        for body in BROKEN_BODIES + wrong:
            reply = await tour.caller(route).request(route.method, tour.callers_path(route), data=body)
            await assert_refused(reply, (400, 413), (name(route), body[:400]))
    assert site.dump() == before


async def test_an_oversize_body_of_unannounced_length(site, tour):
    async def endless():
        for _ in range(40):
            yield b" " * 10_000

    reply = await tour.team.person.request("POST", "/api/v1/markings", data=endless())
    await assert_refused(reply, (413,), "chunked")


async def test_bad_ids_in_paths(site, tour):
    bodies, before = await tour.bodies(), site.dump()
    for route in api_routes(tour):
        for bad in ("0", "%00", "%ED%A0%80", "' OR 1=1 --", "ä" * 36, "9" * 2000) if "{" in route.path else ():
            path = tour.path(route, **dict.fromkeys(tour.ids, bad))
            reply = await tour.caller(route).request(route.method, path, bodies.get(name(route)))
            await assert_refused(reply, (404,), (name(route), bad[:40]))
    assert site.dump() == before


async def test_bad_queries(site, organiser, tour):
    before, path = site.dump(), tour.contest.path
    for method, target in [
        *(("GET", f"{path}/{page}?{query}") for page in ("markings", "audit") for query in (
            "page=x", "page=1e99", f"page={2**70}", "pageSize=NaN", "teamId=0"
        )),
        ("POST", f"{path}/rescore?dryRun=maybe"),
        ("POST", f"{tour.team.path}/join-code?reason={'x' * 501}"),
        ("POST", f"{tour.team.path}/join-code?reason=%00"),
        ("DELETE", f"{ORGANISER}/markings/{tour.ids['marking_id']}?rescore=maybe"),
    ]:  # fmt: skip
        await assert_refused(await organiser.request(method, target), (400,), target)
    assert site.dump() == before


async def test_bad_tokens(site, tour):
    bodies, before = await tour.bodies(), site.dump()
    for route in (each for each in api_routes(tour) if "/trackers/" not in each.path):
        head, claims, signature = tour.caller(route).jwt.split(".")
        unsigned = f"eyJhbGciOiJub25lIn0.{claims}."
        for token in ("x", "ä.ö.ü", unsigned, f"{head}.{claims}.{signature[::-1]}") if route.method != "GET" else ():
            headers = {"Authorization": f"Bearer {token}"}
            reply = await site.nobody.request(route.method, tour.path(route), bodies.get(name(route)), headers)
            await assert_refused(reply, (401,), (name(route), token))
    assert site.dump() == before
