"""The folder of backups is made to look as if it were on a small disk, and the margins are scaled down to suit."""

import shutil
from types import SimpleNamespace

import pytest

from nutikas_live.storage import backup_space
from tests.support.console import Console
from tests.support.recovery import destroy
from tests.support.recovery import wait_for_backups as wait

KB = 1024


class Disk:
    """`others` is the size of all that is not a backup."""

    def __init__(self, folder):
        self.folder, self.total, self.others = folder, 10**9, 0

    def files(self):
        return sorted(self.folder.glob("*.db"))

    @property
    def used(self):
        return sum(file.stat().st_size for file in self.files())

    @property
    def free(self):
        return self.total - self.others - self.used

    def leave(self, free):
        self.others += self.free - free


@pytest.fixture
def disk(tmp_path, monkeypatch):
    disk = Disk(tmp_path / "test-backups")
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(total=disk.total, free=disk.free))
    for name, size in {"MOST": 4096, "GROWTH": 256, "LEAST": 64, "LAST": 16}.items():
        monkeypatch.setattr(backup_space, f"{name}_BYTES", size * KB)
    return disk


@pytest.fixture
async def site(disk, start_site):
    return await start_site(backups=True)


async def race(site, rounds):
    for _ in range(rounds):
        await site.user()
        await wait(site, 30)


async def test_on_the_databases_disk_they_have_a_limit_and_still_reach_back(site, disk):
    await wait(site)
    [first] = disk.files()
    site.clock.advance(2 * 86400)
    for _ in range(14):
        await race(site, 1)
        assert disk.used <= 4096 * KB
    assert (disk.files()[0], len(disk.files())) == (first, 4096 * KB // first.stat().st_size)


async def test_they_leave_room_for_the_database_to_grow_and_to_be_restored(site, disk):
    await wait(site)
    size = disk.used
    disk.leave(4 * size)
    for _ in range(6):
        await race(site, 1)
        assert disk.free >= 256 * KB + size
    assert len(disk.files()) == 3


async def test_they_give_way_as_the_disk_fills_and_the_newest_goes_last(site, contest, disk, caplog):
    console, team = await Console.of(contest), await contest.team("Foxes", "S")
    # How many backups the setting up has caused varies, and with it the time of the next.
    await wait(site, 60)
    await race(site, 4)
    newest = disk.files()[-1]
    disk.leave(-disk.used + newest.stat().st_size + 100 * KB)
    await wait(site, 10)
    assert (disk.files(), disk.free) == ([newest], 100 * KB)
    assert "failing" not in await console.text()

    assert (await team.scan("31"))["statusOk"]
    await wait(site, 60)
    assert disk.files() == [newest]
    assert "The last backup was taken 90 s ago. The disk has no room for a new one." in await console.text()
    assert caplog.text.count("of free space") == 1

    disk.leave(10 * KB)
    await wait(site, 1)
    assert disk.files() == []
    assert "There is no recent backup. The disk has no room for a new one." in await console.text()
    assert "the last backup in" in caplog.text

    disk.others = 0
    await wait(site, 30)
    assert (len(disk.files()), "failing" in await console.text()) == (1, False)


async def test_the_last_backup_of_a_lost_database_never_gives_way(site, contest, disk, caplog):
    await race(site, 2)
    await site.stop()
    last = disk.files()[-1].read_bytes()
    destroy(site.settings.db)
    disk.total = len(last)
    await site.start()
    await wait(site, 30)
    assert [(file.name.endswith("-kept.db"), file.read_bytes()) for file in disk.files()] == [(True, last)]
    assert "only you can delete them" in caplog.text


async def test_nothing_gives_way_while_the_database_is_gone(site, disk):
    await race(site, 2)
    before = disk.files()
    destroy(site.settings.db)
    disk.leave(0)
    await wait(site, 30)
    assert disk.files() == before


async def test_another_disk_is_used_nearly_to_its_end_and_never_gets_stuck(site, contest, disk, monkeypatch):
    monkeypatch.setattr(backup_space.Space, "of", lambda *paths: backup_space.Space(disk.total, disk.free, False))
    await race(site, 9)
    assert disk.used > 4096 * KB
    disk.total, before = disk.used, disk.files()
    await race(site, 2)
    text = await (await Console.of(contest)).text()
    assert (disk.files()[-1] > before[-1], len(disk.files()) > 5, disk.free >= 256 * KB) == (True, True, True)
    assert ("failing" in text, "Another disk" in text) == (False, False)
