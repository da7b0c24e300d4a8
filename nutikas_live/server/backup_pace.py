"""When the next automatic backup is due."""

from nutikas_live.storage.backup_space import MIB

# Every change is in a backup within a minute: up to 30 s of waiting, and 30 s for a slow disk to write it.
BACKUP_SECONDS = 30
# Scans wait for the database's own disk. So there a large database is copied less often, down to once in 5 minutes.
SHARED_BYTES_A_SECOND, LONGEST_SECONDS = MIB, 300
# Anyone can ask for a backup, for instance by signing out. So only this many are taken at once. Each further one
# follows a rest, which is longer for a large database and for a slow disk.
AT_ONCE = 3
LEAST_REST_SECONDS, ASKED_BYTES_A_SECOND, REST_TO_WORK = 5, 5 * MIB, 10


class BackupPace:
    """Set `is_asked` after a change that a restore must not undo. All that ask before a backup begins share it."""

    def __init__(self) -> None:
        self.is_asked = False
        self._was_asked = False
        self._began: float | None = None
        self._interval: float = BACKUP_SECONDS
        self._rest: float = LEAST_REST_SECONDS
        self._rested_at = 0.0

    def due(self, now: float) -> float:
        if self._began is None or now < self._began:
            return now
        regular = self._began + self._interval
        return min(regular, self._rested_at - (AT_ONCE - 1) * self._rest) if self.is_asked else regular

    def begin(self, now: float) -> None:
        self._began, self._was_asked, self.is_asked = now, self.is_asked, False

    def end(self, now: float, written: int, *, on_shared_disk: bool) -> None:
        """`written` is in bytes, and is 0 after a failure."""
        spread = written / SHARED_BYTES_A_SECOND if on_shared_disk else 0
        self._interval = min(max(BACKUP_SECONDS, spread), LONGEST_SECONDS)
        if self._was_asked:
            took = now - (self._began or now)
            self._rest = max(LEAST_REST_SECONDS, written / ASKED_BYTES_A_SECOND, took * REST_TO_WORK)
            self._rested_at = min(max(self._rested_at, now) + self._rest, now + AT_ONCE * self._rest)
