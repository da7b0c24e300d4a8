"""Public sample files. They are other people's, so they live beside the checkout and not in it."""

from pathlib import Path

from tests.support.tools import missing

FOLDER = Path(__file__).parents[3] / "shared" / "data"


def shared_file(name):
    if not (FOLDER / name).exists():
        missing(f"the sample file {name} is not beside this checkout")
    return FOLDER / name
