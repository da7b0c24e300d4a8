"""The folder of automatic backups: their names, and which of them are kept."""

import re
import shutil
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from nutikas_live.storage.backup import DRAFT_PREFIX
from nutikas_live.storage.backup_space import MIB, NoRoom, Space
from nutikas_live.storage.files import TIME_IN_NAMES, time_in_name

MINUTE, HOUR, DAY = 60, 3600, 86400
# Up to each age, one backup is kept for each period of this length.
PERIODS = ((5 * MINUTE, 30), (HOUR, 10 * MINUTE), (DAY, HOUR), (30 * DAY, DAY), (365 * DAY, 30 * DAY))


def worth_keeping(times: Iterable[int]) -> set[int]:
    """The last of each period. Ages count from the newest backup, so a server that stood idle loses none."""
    in_order = sorted(times)
    last_of_period = {}
    for time in in_order:
        if length := next((length for age, length in PERIODS if in_order[-1] - time <= age), None):
            last_of_period[length, time // length] = time
    return set(last_of_period.values())


def first_to_go(older: Iterable[int], newest: int) -> int:
    """The latest of the age that has the most. So a few backups still reach far back, and new ones push out no old."""
    by_age = defaultdict(list)
    for time in older:
        by_age[sum(newest - time > age for age, _ in PERIODS)].append(time)
    return max(by_age[max(by_age, key=lambda age: (len(by_age[age]), -age))])


class BackupFolder:
    """It deletes only files named as it names them: `nutikas-20260507T090000Z.db`, for `nutikas.db`.

    `shares_disk` and `is_tight` are about the database's disk, as it was at the last look.
    """

    def __init__(self, folder: Path, database: Path) -> None:
        self.path = folder
        self.shares_disk = self.is_tight = False
        self._database = database
        self._stem = database.stem
        self._pattern = re.compile(re.escape(self._stem) + r"-(\d{8}T\d{6}Z)\.db")

    def prepare(self) -> None:
        """Also clears away the drafts of a server that was killed halfway through a backup."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        for draft in self.path.glob(f"{DRAFT_PREFIX}*"):
            if self._pattern.match(draft.name.removeprefix(DRAFT_PREFIX)):
                shutil.rmtree(draft, ignore_errors=True)
        self._space()

    def _space(self) -> Space:
        space = Space.of(self.path, self._database)
        self.shares_disk = space.shared
        return space

    def path_for(self, time: int) -> Path:
        return self.path / f"{self._stem}-{time_in_name(time)}.db"

    def times(self) -> list[int]:
        times = []
        for file in self.path.iterdir():
            if found := self._pattern.fullmatch(file.name):
                with suppress(ValueError):
                    times.append(int(datetime.strptime(found[1], TIME_IN_NAMES).replace(tzinfo=UTC).timestamp()))
        return sorted(times)

    def thin_out(self, now: int) -> None:
        """Those dated after `now`, by a clock that has since been put back, wait until their time has passed."""
        times = [time for time in self.times() if time <= now]
        for time in set(times) - worth_keeping(times):
            self.path_for(time).unlink(missing_ok=True)

    def give_way(self, size: int, newest: int | None) -> list[int]:
        """Deletes those that take more than they may beside a database of `size` bytes. Returns the others' times."""
        sizes = self._sizes()
        self._shed(sizes, newest, self._space().allowance(size, list(sizes.values())))
        if len(sizes) == 1 and self._space().needs_the_last(sum(sizes.values())):
            self.path_for(sizes.popitem()[0]).unlink()
        space = self._space()
        self.is_tight = space.shared and bool(sizes) and space.free < space.wanted_free(size)
        return list(sizes)

    def make_room(self, size: int, newest: int | None) -> None:
        """For the draft of one more. The newest stays until that is whole."""
        sizes, space = self._sizes(), self._space()
        older = sum(sizes.values()) - sizes.get(_newest(sizes, newest), 0)
        if space.free + older < size + space.least_free:
            raise self.no_room(size)
        self._shed(sizes, newest, space.allowance(size, list(sizes.values())) - size)

    def no_room(self, size: int) -> NoRoom:
        needed = size + self._space().least_free
        kept = sum(file.stat().st_size for file in self.path.glob(f"{self._stem}-*-kept.db"))
        hint = f" Files named -kept take {kept / MIB:.1f} MiB there, and only you can delete them." if kept else ""
        return NoRoom(f"The disk of {self.path} needs {needed / MIB:.0f} MiB of free space.{hint}")

    def _sizes(self) -> dict[int, int]:
        return {time: self.path_for(time).stat().st_size for time in self.times()}

    def _shed(self, sizes: dict[int, int], newest: int | None, allowance: int) -> None:
        spared = _newest(sizes, newest)
        while len(sizes) > 1 and sum(sizes.values()) > allowance:
            time = first_to_go(sizes.keys() - {spared}, spared)
            self.path_for(time).unlink(missing_ok=True)
            del sizes[time]

    def keep_for_good(self, time: int) -> Path:
        path = self.path_for(time)
        return path.replace(path.with_stem(f"{path.stem}-kept"))


def _newest(sizes: dict[int, int], last_written: int | None) -> int:
    """Once the clock has been put back, the last one that was written is not the one with the latest time."""
    return last_written if last_written is not None and last_written in sizes else max(sizes, default=0)
