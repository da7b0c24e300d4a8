import asyncio
import threading

from nutikas_live.storage import writer
from nutikas_live.web.readers import MAX_WAITING, READERS


async def test_readers_past_the_bound_get_a_quick_503_while_scans_and_shared_pages_go_on(contest):
    site, team, page = contest.site, await contest.team("Foxes", "S"), f"/contests/{contest.id}"
    await site.nobody.get(page)
    async with site.app[READERS].turn():
        searches = [asyncio.create_task(site.nobody.request("GET", f"{page}?q={n}")) for n in range(MAX_WAITING)]
        refused = await next(asyncio.as_completed(searches))
        assert (refused.status, refused.headers["Retry-After"]) == (503, "2")
        assert "Try again in 2 s" in await refused.text()
        assert "Foxes" in await site.nobody.get(page)
        assert (await team.scan("31"))["statusOk"]
    assert sorted(reply.status for reply in await asyncio.gather(*searches)) == [200] * (MAX_WAITING - 1) + [503]


async def test_a_reader_waits_for_the_write_that_is_under_way(site, monkeypatch):
    monkeypatch.setattr(writer, "PRIORITY_SECONDS", 3600)
    release = threading.Event()
    writing = asyncio.create_task(site.db.write(lambda tx: release.wait()))
    reading = asyncio.create_task(site.app[READERS].give_way())
    try:
        await site.nobody.get("/api/v1/contests")
        assert not reading.done()
    finally:
        release.set()
    await asyncio.gather(writing, reading)


async def test_a_write_that_takes_long_does_not_stop_the_pages(contest):
    release = threading.Event()
    writing = asyncio.create_task(contest.site.db.write(lambda tx: release.wait()))
    try:
        assert "Spring Rogaine" in await contest.site.nobody.get(f"/contests/{contest.id}")
    finally:
        release.set()
    await writing
