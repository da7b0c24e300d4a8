"""The folder of automatic backups: their names, and which of them are kept."""

import re
import shutil
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from nutikas_live.storage.backup import DRAFT_PREFIX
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


class BackupFolder:
    """It deletes only files named as it names them: `nutikas-20260507T090000Z.db`, for `nutikas.db`."""

    def __init__(self, folder: Path, database: Path) -> None:
        self._folder = folder
        self._stem = database.stem
        self._pattern = re.compile(re.escape(self._stem) + r"-(\d{8}T\d{6}Z)\.db")

    def prepare(self) -> None:
        """Also clears away the drafts of a server that was killed halfway through a backup."""
        self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for draft in self._folder.glob(f"{DRAFT_PREFIX}*"):
            if self._pattern.match(draft.name.removeprefix(DRAFT_PREFIX)):
                shutil.rmtree(draft, ignore_errors=True)

    def path_for(self, time: int) -> Path:
        return self._folder / f"{self._stem}-{time_in_name(time)}.db"

    def times(self) -> list[int]:
        times = []
        for file in self._folder.iterdir():
            if found := self._pattern.fullmatch(file.name):
                with suppress(ValueError):
                    times.append(int(datetime.strptime(found[1], TIME_IN_NAMES).replace(tzinfo=UTC).timestamp()))
        return sorted(times)

    def thin_out(self, now: int) -> None:
        """Those dated after `now`, by a clock that has since been put back, wait until their time has passed."""
        times = [time for time in self.times() if time <= now]
        for time in set(times) - worth_keeping(times):
            self.path_for(time).unlink(missing_ok=True)

    def keep_for_good(self, time: int) -> Path:
        path = self.path_for(time)
        return path.replace(path.with_stem(f"{path.stem}-kept"))
