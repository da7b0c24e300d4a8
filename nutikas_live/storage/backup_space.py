"""How much of a disk backups may take. On the database's own disk, the database always comes first."""

import shutil
from dataclasses import dataclass
from pathlib import Path

MIB = 1024 * 1024
# On the database's disk all backups together take this much at most, or this many copies if that is more.
MOST_BYTES, MOST_COPIES = 1024 * MIB, 3
# Older backups give way to keep this free, which is enough for the largest map.
GROWTH_BYTES = 256 * MIB
# No backup is written unless it leaves the database this much, which is twice its log.
LEAST_BYTES = 64 * MIB
# With less than this, scans are about to be refused.
LAST_BYTES = 16 * MIB


class NoRoom(Exception):
    pass


@dataclass(frozen=True, slots=True)
class Space:
    """The disk that a folder of backups is on, in bytes. It is `shared` if the database is on it too."""

    total: int
    free: int
    shared: bool

    @classmethod
    def of(cls, folder: Path, database: Path) -> "Space":
        here, there = shutil.disk_usage(folder), shutil.disk_usage(database)
        # Subvolumes of btrfs and datasets of ZFS count as devices of their own, but draw on the same free space.
        shared = folder.stat().st_dev == database.stat().st_dev or 0 < here.free == there.free
        return cls(here.total, here.free, shared)

    def wanted_free(self, size: int) -> int:
        """Beside a database of `size`, that includes room for one more of it, as a restore or an upgrade needs."""
        return GROWTH_BYTES + size if self.shared else min(GROWTH_BYTES, self.total // 10)

    @property
    def least_free(self) -> int:
        return LEAST_BYTES if self.shared else 0

    def allowance(self, size: int, backups: list[int]) -> int:
        """How much the backups may take together, given the sizes of those that are there."""
        room = self.free + sum(backups) - self.wanted_free(size)
        return min(room, max(MOST_BYTES, MOST_COPIES * max(size, *backups, 0))) if self.shared else room

    def needs_the_last(self, backup: int) -> bool:
        """Whether the only backup must go: scans are about to be refused, and it would at least double their room."""
        return self.shared and self.free < min(LAST_BYTES, backup)
