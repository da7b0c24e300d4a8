"""What a test needs from the machine. Elsewhere a test that lacks it is skipped, but in CI it fails."""

import os
import shutil

import pytest


def missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(what)


def require_tool(*names):
    """The first of these programs that is installed."""
    return next(filter(None, map(shutil.which, names)), None) or missing(f"{names[0]} is not installed")
