"""Public sample files. They are other people's, so they live beside the checkout and not in it."""

from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[3] / "shared" / "data"


def shared_file(name):
    if not (FOLDER / name).exists():
        pytest.skip(f"the sample file {name} is not beside this checkout")
    return FOLDER / name
