"""The recipes in docs/deploy.md, run as they are written."""

import asyncio
import json
import re
import shutil
import subprocess

import aiohttp
import pytest

from nutikas_live.web.assets import asset_url
from tests.support.caddy import CADDYFILE, adapted, caddy
from tests.support.process import ROOT, RedisServer, Running, free_port
from tests.support.site import IDENTITY, PATIENCE, Site
from tests.support.tools import require_tool

pytestmark = pytest.mark.slow


async def log_while_the_server_is_down(site, contest, tmp_path, caddyfile):
    async with caddy(tmp_path, port := free_port(), site.settings.port, caddyfile) as process:
        url = f"http://127.0.0.1:{port}"
        async with site.session.ws_connect(f"{url}/ws/contests/{contest.id}") as socket:
            assert (await socket.receive_json(timeout=PATIENCE))["type"] == "snapshot"
        await site.stop()
        for path, headers in [
            ("/c/secret-text", {}),
            ("/race/join/secret-code", {}),
            ("/ws/organiser/contests/1?access_token=secret-jwt", {}),
            ("/api/v1/markings", {"X-Participant-Token": "secret-guest"}),
            ("/static/app.js", {"Referer": f"{url}/c/secret-referer"}),
        ]:
            async with site.session.get(url + path, headers=headers) as reply:
                assert reply.status == 502
        await site.start()
        process.terminate()
        return (await process.stdout.read()).decode()


async def test_caddy_logs_that_the_server_is_down_and_no_secret(site, contest, tmp_path):
    unfiltered = await log_while_the_server_is_down(site, contest, tmp_path, CADDYFILE[CADDYFILE.index("{$") :])
    assert len(set(re.findall(r"secret-\w+", unfiltered))) == 5
    log = await log_while_the_server_is_down(site, contest, tmp_path, CADDYFILE)
    assert ("connection refused" in log, "secret" in log) == (True, False)


def test_caddy_gives_up_on_silent_connections(tmp_path):
    server = adapted(tmp_path, CADDYFILE, {})["apps"]["http"]["servers"]["srv0"]
    assert [server[f"{name}_timeout"] / 1e9 for name in ("read_header", "read", "idle")] == [10, 7200, 120]


@pytest.mark.parametrize(("env_file", "has_ipv6"), [("", True), ("NUTIKAS_IPV6=false", False)])
def test_under_compose_caddy_has_ipv6_so_that_docker_relays_no_visitor(tmp_path, env_file, has_ipv6):
    """With no subnet named, a Docker that is too old to keep visitors' addresses refuses the network."""
    shutil.copy(ROOT / "compose.yaml", tmp_path)
    (tmp_path / ".env").write_text(env_file)
    program = require_tool("docker-compose", "docker")
    compose = [program] if program.endswith("compose") else [program, "compose"]
    config = json.loads(subprocess.check_output([*compose, "config", "--format", "json"], cwd=tmp_path))
    [name] = config["services"]["caddy"]["networks"]
    network = config["networks"][name]
    assert (network.get("enable_ipv6"), network.get("ipam", {}).get("config")) == (has_ipv6, None)
    assert [each for each in config["services"]["caddy"]["ports"] if "host_ip" in each] == []
    assert "ports" not in config["services"]["nutikas"]


async def test_behind_composes_proxies_an_ipv6_network_shares_a_limit_and_its_neighbour_does_not(tmp_path, clock):
    [proxies] = re.findall(r"NUTIKAS_TRUSTED_PROXIES: (.*)", (ROOT / "compose.yaml").read_text())

    async def try_from(visitor, caddy_address="172.18.0.3"):
        body, hops = {"email": "mari@example.org", "password": "wrong"}, f"{visitor}, {caddy_address}"
        return (await site.nobody.request("POST", f"{IDENTITY}/login", body, {"X-Forwarded-For": hops})).status

    async with Site(tmp_path, clock, trusted_proxies=f"127.0.0.1,{proxies}") as site:
        assert [await try_from(f"2001:db8:0:1::{host}") for host in range(9)] == [400] * 8 + [429]
        assert await try_from("2001:db8:0:1:ffff::1", "fd3a:1c:77::3") == 429
        assert await try_from("2001:db8:0:2::1") == 400
        assert [await try_from(f"::ffff:198.51.100.{host}") for host in range(9)] == [400] * 9


async def until_health(relay, status, words):
    async with asyncio.timeout(PATIENCE):
        while words not in await (reply := await relay.nobody.request("GET", "/healthz")).text():
            pass
    assert reply.status == status


async def expect_relayed(site, contest, relay, proxy):
    """What a crowd asks for comes from the relay, and all else from the server."""
    page, signed_in = f"/contests/{contest.id}", (await contest.organiser.with_cookie()).headers
    results = f"{contest.public}/results"
    for path in page, asset_url("css/base.css"), f"{page}/print", results, f"{results.upper()}/", f"{results}.xml":
        async with site.session.get(proxy + path) as reply:
            assert (reply.status, "Sign out" in await reply.text()) == (200, False)
    for path in page, f"{page}/embed?rows=3", f"{page}/screen":
        async with site.session.get(proxy + path, headers=signed_in) as reply:
            assert (reply.status, "Sign out" in await reply.text()) == (200, path == page)
    figures = await relay.nobody.get("/metrics", headers={"Authorization": "Bearer figures"})
    assert dict(re.findall(r'route="GET (/[acs][^"]+)",status="200"} (\d+)', figures)) == {
        "/api/v1/contests/{contest_id}/results": "2",
        "/contests/{contest_id}": "1",
        "/contests/{contest_id}/embed": "1",
        "/contests/{contest_id}/screen": "1",
        "/static/{version}/{name:.+}": "1",
    }


async def test_a_relay_that_is_sent_to_itself_says_so_and_one_sent_to_the_server_works(site, contest, tmp_path):
    [block] = re.findall(r"```caddyfile\n(.*?)```", (ROOT / "docs" / "deploy.md").read_text(), re.DOTALL)
    await (broker := RedisServer(tmp_path)).start()
    port = free_port()
    try:
        for upstream in f"http://127.0.0.1:{port}", site.url:
            async with Running(
                tmp_path,
                "relay",
                "--upstream",
                upstream,
                "--broker",
                broker.url,
                env={"NUTIKAS_METRICS_TOKEN": "figures"},
            ) as relay:
                caddyfile = CADDYFILE[: CADDYFILE.index("{$")] + re.sub(r"10\.0\.0\.\d", "127.0.0.1", block)
                async with caddy(tmp_path, port, site.settings.port, caddyfile.replace("8081", relay.port)):
                    connecting = site.session.ws_connect(f"http://127.0.0.1:{port}/ws/contests/{contest.id}")
                    if upstream == site.url:
                        async with connecting as socket:
                            assert (await socket.receive_json(timeout=PATIENCE))["type"] == "snapshot"
                        await expect_relayed(site, contest, relay, f"http://127.0.0.1:{port}")
                        await until_health(relay, 200, '"upstream":true')
                    else:
                        await until_health(relay, 503, "leads to a relay")
                        assert relay.log_path.read_text().count("Give --upstream the server's own address") == 1
                        with pytest.raises(aiohttp.WSServerHandshakeError, match="503"):
                            await connecting
    finally:
        await broker.kill()
