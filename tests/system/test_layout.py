"""`tests/a/test_b.py` and `tests/a/test_b_anything.py` test `nutikas_live/a/b`. Only `system` spans the whole."""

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
