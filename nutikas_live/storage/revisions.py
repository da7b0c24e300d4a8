"""Keeps a revision from being used twice.

A restored database has forgotten the revisions that came after its backup, while spectators still hold them. Nothing
tells a restore from a restart, so at every start each subject's revision skips ahead to a number made from the time.
A spectator who returns with one of the skipped revisions has seen a history that is lost, and gets a snapshot.
"""

import secrets
import time
from dataclasses import dataclass, field
from typing import Protocol

from nutikas_live.storage.connection import Tx

# More than a subject uses, and few enough that eight times the result is exact in JavaScript for a thousand years.
REVISIONS_A_SECOND = 25_000
# Where the clock is behind a revision, a random step this large clears whatever was used after it.
LEAST_STEP = 10**8

# Announced by a skip: every channel has a new `seq`.
SKIP_TOPIC = "skip"


class Revised(Protocol):
    """A row that a channel follows. The revisions between `skipped_from` and `skipped_to` were left out."""

    revision: int
    structure_revision: int
    skipped_from: int
    skipped_to: int


def was_skipped(row: Revised, revision: int) -> bool:
    return row.skipped_from < revision < row.skipped_to


def can_resume(row: Revised, revision: int) -> bool:
    """Whether an update is enough for whoever last saw the row at `revision`."""
    return row.structure_revision <= revision <= row.revision and not was_skipped(row, revision)


@dataclass(frozen=True, slots=True)
class Skip:
    """With `forgets`, no earlier revision can be resumed from, because time has been turned back since."""

    forgets: bool = False
    # Like an id, it goes by the system's time.
    floor: int = field(default_factory=lambda: int(time.time() * REVISIONS_A_SECOND))
    step: int = field(default_factory=lambda: LEAST_STEP + secrets.randbelow(9 * LEAST_STEP))

    def advance(self, tx: Tx, table: str) -> None:
        """For a table whose channels never resume."""
        tx.run(f"UPDATE {table} SET revision = iif(revision < ?1, ?1, revision + ?2)", self.floor, self.step)

    def advance_resumable(self, tx: Tx, table: str) -> None:
        """For a table of `Revised` rows. Only one gap is kept, so whoever missed two starts gets a snapshot."""
        tx.run(
            f"""UPDATE {table} SET structure_revision = max(structure_revision, skipped_to),
                    skipped_from = iif(?, -1, revision)""",
            self.forgets,
        )
        self.advance(tx, table)
        tx.run(f"UPDATE {table} SET skipped_to = revision")
