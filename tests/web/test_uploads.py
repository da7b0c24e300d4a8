"""Slow uploads, many at once, and a disk with no room."""

import asyncio
import errno
import shutil
import tempfile

import pytest

from nutikas_live.web import spool, uploads
from nutikas_live.web.bodies import MAX_JSON_BYTES
from nutikas_live.web.spool import BLOCK_BYTES, LEAST_BYTES, SPOOL
from tests.support.console import Console
from tests.support.gps import Tracker, gpx, kmz, multipart, own, park, picture, run, upload_map, upload_track
from tests.support.site import PATIENCE

pytestmark = pytest.mark.slow

TRACK = gpx(run("S", "31"))
PADDED = TRACK + b"\n" * 8 * BLOCK_BYTES
GIB = 2**30


@pytest.fixture
async def team(organiser):
    return await (await park(organiser)).team()


class Slow:
    """An upload that sends only as much as it is told to."""

    @classmethod
    async def begin(cls, person, path, body=PADDED, address="198.51.100.1"):
        self = cls()
        self.site, self.rest = person.site, body
        self.reader, self.writer = await asyncio.open_connection("127.0.0.1", self.site.settings.port)
        self.site.cleanup.callback(self.writer.close)
        headers = person.headers | {"Host": "test", "Content-Length": len(body), "X-Forwarded-For": address}
        lines = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
        self.writer.write(f"POST {path} HTTP/1.1\r\n{lines}\r\n".encode())
        await self.send(100)
        return self

    async def send(self, size):
        """By the time that a later request is answered, the server has read it."""
        self.writer.write(self.rest[:size])
        self.rest = self.rest[size:]
        await self.site.nobody.get("/healthz")

    async def status(self):
        return int((await asyncio.wait_for(self.reader.readline(), PATIENCE)).split()[1])

    async def finish(self):
        await self.send(len(self.rest))
        return await self.status()


def files_left(site):
    return list(site.settings.db.parent.glob("*-upload-*"))


def leave_free(monkeypatch, size):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: (100 * GIB, 0, size))


async def test_slow_uploads_keep_nobody_out_and_are_taken_in_the_end(site, team):
    slow = [await Slow.begin(team.person, own(team, "track")) for _ in range(8)]
    assert (await asyncio.wait_for(upload_track(await team.mate(), TRACK), PATIENCE))["metres"] == 300
    assert await slow[-1].finish() == 200
    assert len(files_left(site)) == 7
    for each in slow:
        each.writer.close()
    async with asyncio.timeout(PATIENCE):
        while site.app[SPOOL].held:
            await site.nobody.get("/healthz")
    assert files_left(site) == []


async def test_with_no_room_left_the_stillest_upload_of_the_address_that_has_most_makes_way(team, monkeypatch):
    monkeypatch.setattr(spool, "MAX_SPOOLED_BYTES", 3 * LEAST_BYTES)
    honest = await Slow.begin(team.person, own(team, "track"), address="203.0.113.9")
    moving, still = [await Slow.begin(team.person, own(team, "track"), address=f"2001:db8::{n}") for n in (1, 2)]
    await moving.send(BLOCK_BYTES)
    await upload_track(team, TRACK)
    assert (await still.status(), await moving.finish(), await honest.finish()) == (503, 200, 200)


async def test_one_persons_slow_imports_wait_for_each_other_and_for_nobody_else(site, team):
    path, table = f"{team.contest.path}/check-points/import", b"Code,Points\n77,7\n" + b"\n" * MAX_JSON_BYTES
    slow = [await Slow.begin(team.contest.organiser, path, table) for _ in range(uploads.AT_ONCE + uploads.WAITING + 1)]
    assert await slow[-1].status() == 503
    assert (await (await site.organiser()).post(path, data=table))["created"] == 1
    assert await slow[0].finish() == 200


async def test_the_last_of_the_disk_is_kept_for_scans(site, team, monkeypatch):
    contest, tracker = team.contest, await Tracker.of(team)
    console = await Console.of(contest)
    token, before = await console.visitor.form_token(), site.dump()
    leave_free(monkeypatch, GIB // 8)
    refusals = [
        await team.person.post(own(team, "track"), data=TRACK, expect=503),
        await upload_track(team, TRACK, 503),
        await upload_track(team, TRACK, 503, by_organiser=True),
        await upload_map(contest, expect=503),
        await site.nobody.post(tracker.path, params={"lat": 58.7, "lon": 25.9}, expect=503),
    ]
    for path, file in ("/map", kmz()), (f"/teams/{team.id}/track", TRACK):
        form = multipart(csrf=token, do="upload", file=file)
        refusals.append(await console.visitor.post(console.home + path, data=form, expect=503))
    assert ["disk has no room" in str(each) for each in refusals] == [True] * 7
    assert (site.dump(), files_left(site)) == (before, [])
    assert (await team.scan("S"))["statusOk"]


async def test_a_disk_that_fills_during_an_upload_refuses_it(site, team, monkeypatch):
    slow = await Slow.begin(team.person, own(team, "track"))
    leave_free(monkeypatch, 0)
    assert (await slow.finish(), files_left(site)) == (503, [])


async def test_a_file_that_cannot_be_written_is_refused_and_an_import_needs_none(team, monkeypatch):
    def refuse(*args, **options):
        raise OSError(errno.EDQUOT, "Disk quota exceeded")

    for name in "NamedTemporaryFile", "TemporaryFile":
        monkeypatch.setattr(tempfile, name, refuse)
    assert "disk has no room" in (await upload_track(team, TRACK, 503))["message"]
    table = multipart(file=b"Code,Points,Note\n77,7,\n" + (b" " * 2**16 + b"\n") * 32)
    assert (await team.contest.organiser.post(f"{team.contest.path}/check-points/import", data=table))["created"] == 1


async def test_only_the_main_file_may_be_large(site, team):
    refusal = await upload_map(team.contest, picture(), expect=413, worldFile=bytes(MAX_JSON_BYTES + 1))
    assert ("'worldFile' is too large" in refusal["message"], files_left(site)) == (True, [])


async def test_what_a_killed_server_left_is_removed_at_the_next_start(site):
    await site.stop()
    site.settings.db.with_name("test.db-upload-abc").write_bytes(TRACK)
    await site.start()
    assert files_left(site) == []
