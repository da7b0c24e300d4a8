"""`tests/a/test_b.py` and `tests/a/test_b_anything.py` test `nutikas_live/a/b`. Only `system` spans the whole."""

import re
from pathlib import Path

TESTS = Path(__file__).parents[1]
PACKAGE = TESTS.parent / "nutikas_live"


def has_subject(test):
    beside = PACKAGE / test.parent.relative_to(TESTS)
    return any(f"{test.stem}_".startswith(f"test_{module.stem}_") for module in beside.glob("*"))


def test_every_test_file_is_named_after_a_module():
    files = [path for path in TESTS.rglob("test_*.py") if path.parent.name != "system"]
    assert len(files) > 50
    assert [str(path.relative_to(TESTS)) for path in files if not has_subject(path)] == []


def test_no_template_needs_one_of_another_feature():
    """As import-linter checks for Python. A feature adds to another's page through `PANELS`."""
    features = {"office", "sportident", "maps", "lobbies", "challenges", "predictions", "demo"}
    templates = TESTS.parent / "templates"
    used = {
        (path.parent.name, folder, path.name)
        for path in templates.rglob("*.html")
        for folder in re.findall(r'{%-? (?:extends|include|import|from) "(\w+)/', path.read_text())
    }
    assert ("maps", "console", "track.html") in used
    assert not [each for each in used if each[1] in features - {each[0]}]
