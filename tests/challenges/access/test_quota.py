from nutikas_live.challenges.access import quota
from tests.support.challenge import API, bearer, refusal
from tests.support.clock import START


async def test_health_has_no_envelope_and_counts_down(site):
    replies = [await site.nobody.request("GET", f"{API}/health") for _ in range(2)]
    assert (await replies[0].json())["status"] == "ok"
    assert set(await replies[0].json()) == {"status", "version"}
    assert [int(reply.headers["X-RateLimit-Remaining"]) for reply in replies] == [2999, 2998]
    assert (replies[1].headers["X-RateLimit-Limit"], replies[1].headers["X-RateLimit-Reset"]) == (
        "3000",
        str(START + 60),
    )


async def test_an_address_that_is_limited_locks_no_participant_out(site, challenge, clock, monkeypatch):
    device, other = await challenge.join("W1ABC"), await challenge.join("K2XYZ")
    monkeypatch.setattr(quota, "PER_ADDRESS", 2)
    monkeypatch.setattr(quota, "PER_TOKEN", 2)
    clock.advance(60)
    for person in (site.nobody, device):
        for _ in range(2):
            await challenge.get("", person)
        assert await refusal(person, "GET", challenge.path) == (429, "RATE_LIMITED")
    assert await refusal(bearer(site, "fd_made_up"), "GET", challenge.path) == (429, "RATE_LIMITED")
    await challenge.report(other, "A")
    clock.advance(45)
    reply = await device.request("GET", challenge.path)
    assert (reply.headers["Retry-After"], reply.headers["X-RateLimit-Remaining"]) == ("15", "0")
    clock.advance(15)
    await challenge.report(device, "A")


async def test_limits_can_be_switched_off(start_site, monkeypatch):
    monkeypatch.setattr(quota, "PER_ADDRESS", 1)
    site = await start_site(rate_limits=False)
    for _ in range(3):
        reply = await site.nobody.request("GET", f"{API}/health")
        assert (reply.status, reply.headers["X-RateLimit-Remaining"]) == (200, "1")


async def test_even_strays_get_the_envelope_and_the_headers(site, challenge):
    assert await refusal(site.nobody, "GET", f"{API}/nothing") == (404, "NOT_FOUND")
    assert await refusal(site.nobody, "PUT", f"{API}/health") == (405, "METHOD_NOT_ALLOWED")
    assert await refusal(site.nobody, "POST", f"{challenge.path}/join", data=b"{") == (400, "VALIDATION_ERROR")
    assert "X-RateLimit-Limit" in (await site.nobody.request("OPTIONS", challenge.path)).headers
    assert "X-RateLimit-Limit" not in (await site.nobody.request("GET", "/api/v1/contests")).headers


async def test_a_fault_of_the_server_tells_nothing_of_itself(site, challenge, caplog):
    await site.db.write(lambda tx: tx.run("ALTER TABLE challenge_badges RENAME TO lost"))
    assert await refusal(site.nobody, "GET", challenge.path) == (500, "INTERNAL_ERROR")
    assert "challenge_badges" not in str(await site.nobody.get(challenge.path, expect=500))
    caplog.clear()
