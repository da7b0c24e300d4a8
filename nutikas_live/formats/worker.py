"""Runs one function in a process of its own.

A thread would share the interpreter's lock with live scans, could not be stopped, and would take the server along
when a hostile file makes a library abort. The process has limits on its memory and time, and yields the processor.
"""

import asyncio
import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import ParamSpec, TypeVar, cast

import nutikas_live
from nutikas_live.core.errors import Invalid, Problem
from nutikas_live.core.i18n import N_
from nutikas_live.core.job_queue import JobQueue

log = logging.getLogger(__name__)

P = ParamSpec("P")
T = TypeVar("T")

MAX_SECONDS = 60
MAX_MEMORY_BYTES = 1024 * 1024 * 1024
# A map is decoded whole, and then cut into thousands of tiles.
MAP_SECONDS = 300
MAP_MEMORY_BYTES = 2 * MAX_MEMORY_BYTES
MAX_WAITING = 16

_TOO_COSTLY = N_("The file needs more time or memory than one file is allowed.")


class FileQueue(JobQueue):
    """Takes one job at a time, unless told otherwise, with a short queue."""

    def __init__(self, waiting: int = MAX_WAITING, at_once: int = 1, *, only_read: bool = False) -> None:
        super().__init__(
            at_once=at_once,
            capacity=at_once + waiting,
            message=N_("Many files are being prepared. Try again in %(seconds)s s."),
            retry_seconds=5,
            only_read=only_read,
        )


async def in_process(function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
    """Call it in a `FileQueue`'s slot. The function, its arguments and its result must be picklable."""
    return cast(T, await asyncio.to_thread(_run, (function, args, kwargs), MAX_SECONDS, MAX_MEMORY_BYTES))


async def in_large_process(function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
    """The same, with room for a map."""
    return cast(T, await asyncio.to_thread(_run, (function, args, kwargs), MAP_SECONDS, MAP_MEMORY_BYTES))


def _run(job: object, seconds: float, memory: int) -> object:
    # The child must import this very package, and nothing from the working directory.
    path = [str(Path(nutikas_live.__file__).parent.parent), os.environ.get("PYTHONPATH")]
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUTIKAS_")}
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", __name__, str(memory)],
            input=pickle.dumps(job),
            capture_output=True,
            timeout=seconds,
            env=environment | {"PYTHONPATH": os.pathsep.join(filter(None, path))},
        )
    except subprocess.TimeoutExpired:
        raise Invalid(_TOO_COSTLY) from None
    if done.returncode == 1:
        raise RuntimeError("The file worker failed:\n" + done.stderr.decode(errors="replace")[-4000:])
    if done.returncode:
        log.warning("The file worker was stopped with status %s", done.returncode)
        raise Invalid(_TOO_COSTLY)
    result = pickle.loads(done.stdout)
    if isinstance(result, Problem):
        raise result
    return result


def _restrain() -> None:
    if sys.platform != "win32":
        import resource

        os.nice(5)
        with suppress(OSError):  # When memory runs out, Linux is to stop this process and not the server.
            Path("/proc/self/oom_score_adj").write_text("1000")
        for limit, value in ((resource.RLIMIT_CORE, 0), (resource.RLIMIT_AS, int(sys.argv[1]))):
            with suppress(ValueError, OSError):  # macOS has no limit on address space, and ours may be lower already.
                resource.setrlimit(limit, (value, value))


def _serve() -> None:
    _restrain()
    try:
        function, args, kwargs = pickle.load(sys.stdin.buffer)
        result = pickle.dumps(function(*args, **kwargs))
    except Problem as problem:
        result = pickle.dumps(problem)
    except MemoryError:
        os._exit(2)
    sys.stdout.buffer.write(result)


if __name__ == "__main__":
    _serve()
