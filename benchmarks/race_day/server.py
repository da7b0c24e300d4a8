"""`python -m benchmarks.race_day.server CLOCK_FILE` serves with a time of day that is set in that file."""

import mmap
import sys
from pathlib import Path

from nutikas_live.app import create_app
from nutikas_live.core.clock import Clock
from nutikas_live.server import process
from nutikas_live.settings import Settings
from nutikas_live.web.logs import configure_logging


class SharedClock(Clock):
    """Its timers keep real time, because they wait for the network, which is no faster than usual."""

    def __init__(self, path):
        with path.open("r+b") as file:
            self._time = memoryview(mmap.mmap(file.fileno(), 8)).cast("d")

    @classmethod
    def create(cls, path, now):
        path.write_bytes(bytes(8))
        (clock := cls(path)).set(now)
        return clock

    def now(self):
        return self._time[0]

    def set(self, now):
        self._time[0] = now


async def _serve(settings, clock):
    stop = process.stop_signal()
    async with process.serving(create_app(settings, clock), settings):
        await stop.wait()


if __name__ == "__main__":
    configure_logging()
    process.run(_serve(process.within_file_limit(Settings()), SharedClock(Path(sys.argv[1]))))
