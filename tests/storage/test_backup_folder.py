from itertools import pairwise

from nutikas_live.storage.backup_folder import DAY, HOUR, MINUTE, BackupFolder, worth_keeping
from tests.support.clock import START


def test_thinning_after_every_backup_leaves_few_and_no_long_gap():
    kept, end = set(), START + 2 * DAY
    for time in [*range(START - 400 * DAY, START, 6 * HOUR), *range(START, end + 1, 30)]:
        kept = worth_keeping({*kept, time})
    assert (max(kept), len(kept) < 90) == (end, True)
    assert 300 * DAY < end - min(kept) <= 365 * DAY
    for age, longest_gap in (4 * MINUTE, 30), (50 * MINUTE, 10 * MINUTE), (22 * HOUR, HOUR), (28 * DAY, 2 * DAY):
        recent = sorted(time for time in kept if end - time <= age)
        assert max(later - earlier for earlier, later in pairwise(recent)) <= longest_gap


def test_only_its_own_files_and_drafts_are_deleted(tmp_path):
    folder = BackupFolder(tmp_path, tmp_path / "live.db")
    old, newest, future = (folder.path_for(time) for time in (START - 400 * DAY, START, START + 900 * DAY))
    others = [tmp_path / name for name in ("live.db", "other-20200101T000000Z.db", "live-20200101T000000Z-kept.db")]
    others += [tmp_path / "live-20209999T000000Z.db", tmp_path / ".draft-by-hand.db-x"]
    for file in old, newest, future, *others:
        file.touch()
    (tmp_path / f".draft-{old.name}-x").mkdir()
    folder.prepare()
    folder.thin_out(START)
    assert set(tmp_path.iterdir()) == {newest, future, *others}
