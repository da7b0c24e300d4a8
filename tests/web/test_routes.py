"""What the core does with any request, whichever route it is for."""

import asyncio
import gzip
import re

import pytest

from nutikas_live.core.ids import new_id
from nutikas_live.web.assets import asset_url
from nutikas_live.web.routes import ROUTES
from tests.support.site import IDENTITY


async def raw_status(site, request):
    reader, writer = await asyncio.open_connection("127.0.0.1", site.settings.port)
    writer.write(request)
    status = int((await reader.readline()).split()[1])
    writer.close()
    return status


@pytest.mark.parametrize("odd", [b"\xff\xfe", b"%ff%00", b"%ed%a0%80", b"9" * 40], ids=repr)
@pytest.mark.slow
async def test_odd_bytes_in_a_path_a_query_or_a_header_never_give_a_500(site, odd, caplog):
    admin = await site.organiser(admin=True)
    cookie = (await admin.with_cookie()).headers["Cookie"]
    signed_in = f"Host: test\r\nAuthorization: Bearer {admin.jwt}\r\nCookie: {cookie}\r\n".encode()
    names = ("Host", "Origin", "X-Participant-Token", "X-Forwarded-For", "If-None-Match", "Accept-Language")
    garbled = b"".join(name.encode() + b": " + odd + b"\r\n" for name in names)
    garbled += b"Authorization: Bearer " + odd + b"\r\nCookie: nutikas_login=" + odd + b"\r\n"
    query = b"?" + b"&".join(name + b"=" + odd for name in (b"q", b"next", b"code", b"page", b"since", b"contest"))
    crashed = set()
    for route in site.app[ROUTES]:
        odd_path, plain_path = (re.sub(rb"\{[^}]*\}", value, route.path.encode()) for value in (odd, new_id().encode()))
        for target, headers in ((odd_path, signed_in), (plain_path + query, signed_in), (plain_path, garbled)):
            if await raw_status(site, b"%s %s HTTP/1.1\r\n%s\r\n" % (route.method.encode(), target, headers)) >= 500:
                crashed.add(f"{route.method} {route.path}")
    assert not crashed
    caplog.clear()  # aiohttp logs each request line that it refuses to parse.


async def test_the_size_limit_holds_for_a_streamed_or_compressed_body(site):
    async def endless():
        for _ in range(300):
            yield b" " * 1024

    await site.nobody.post(f"{IDENTITY}/login", data=endless(), expect=413)
    packed = {"headers": {"Content-Encoding": "gzip"}}
    await site.nobody.post(f"{IDENTITY}/login", data=gzip.compress(b" " * 2**24), expect=413, **packed)


async def test_cors_can_be_limited_to_named_origins(start_site):
    site = await start_site(cors_origins="https://club.example.org")
    for origin, allowed in (("https://club.example.org",) * 2, ("https://other.example.org", None)):
        reply = await site.nobody.request("GET", "/api/v1/contests", headers={"Origin": origin})
        assert reply.headers.get("Access-Control-Allow-Origin") == allowed


async def test_a_page_denies_by_default_and_shares_nothing_with_other_origins(site):
    headers = (await site.nobody.request("GET", "/no-such-page", headers={"Origin": "https://example.org"})).headers
    assert headers["Content-Security-Policy"].startswith("default-src 'none'; script-src 'self';")
    assert headers["Referrer-Policy"] == "same-origin"
    assert "Access-Control-Allow-Origin" not in headers


async def test_only_the_current_version_of_an_asset_is_kept_for_good(site):
    assert "immutable" in (await site.nobody.request("GET", asset_url("css/base.css"))).headers["Cache-Control"]
    assert (await site.nobody.request("GET", "/static/older/css/base.css")).headers["Cache-Control"] == "no-cache"
    await site.nobody.get("/static/older/..%2Fpyproject.toml", expect=404)


async def test_unchanged_results_are_304_until_a_scan_or_the_close(contest, clock):
    team = await contest.team("Foxes", "S")

    async def poll(tag):
        reply = await contest.site.nobody.request("GET", f"{contest.public}/results", headers={"If-None-Match": tag})
        return reply.status, reply.headers["ETag"]

    _, first = await poll('"none"')
    await contest.team("Not started")
    assert await poll(first) == (304, first)
    await team.scan("31")
    status, second = await poll(first)
    clock.set(contest.fields["openTo"])
    assert (status, (await poll(second))[0]) == (200, 200)
