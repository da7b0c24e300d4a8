"""The product beside an earlier release of it, which comes from the repository's history."""

import pickle
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager

from benchmarks.seed import SECRET
from benchmarks.servers import HERE, free_port, product, running, scratch

RELEASE = "8d361a0"
_SEED = """
import pathlib, pickle, sys
from benchmarks import seed
seed.SECRET = sys.stdin.read()
pickle.dump(seed.seed(pathlib.Path("seeded.db")), sys.stdout.buffer)
"""


def _output(*command, **options):
    return subprocess.run(command, stdout=subprocess.PIPE, check=True, **options).stdout


@contextmanager
def with_release():
    """This checkout's server and the release's, each on a copy of one database that the release wrote."""
    with ExitStack() as stack:
        folder = stack.enter_context(scratch())
        _output("tar", "-x", cwd=folder, input=_output("git", "archive", RELEASE, cwd=HERE.parent))
        (folder / "static" / "vendor").symlink_to(HERE.parent / "static" / "vendor")
        seeded = pickle.loads(_output(sys.executable, "-c", _SEED, cwd=folder, input=SECRET.encode()))
        both = []
        for checkout in HERE.parent, folder:
            port = free_port()
            db = shutil.copy(folder / "seeded.db", folder / f"{port}.db")
            server = stack.enter_context(running(product("serve", "--db", db, "--port", port), port, cwd=checkout))
            server.socket_path, server.first_frames = f"/ws/contests/{seeded.contest_id}", 1
            server.scans = seeded.scans
            both.append(server)
        yield both
