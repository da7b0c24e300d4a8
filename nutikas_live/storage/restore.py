"""Putting a backup in the place of a database."""

import sys
from pathlib import Path

from nutikas_live.storage import files
from nutikas_live.storage.backup import checked_copy, reading
from nutikas_live.storage.faults import UnusableDatabase
from nutikas_live.storage.migrate import check_format


def restore(backup: Path, path: Path, now: float) -> Path | None:
    """Changes nothing unless the backup is sound. Returns the folder that the old files are in, if there were any."""
    path = path.resolve()
    if backup.resolve() == path:
        raise UnusableDatabase(f"{backup} is the database itself. Name a backup.")
    try:
        with reading(backup) as source:
            check_format(source, backup)
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            with files.sole_use(path), checked_copy(source, path, thorough=True) as draft:
                _refuse_if_open(path)
                files.give_to_owner_of(path if path.exists() else path.parent, draft)
                # Litestream would take its old notes to be about the restored file.
                old = [file for file in (path, *files.companions(path), files.litestream_state(path)) if file.exists()]
                folder = files.set_aside(path, old, now) if old else None
                draft.replace(path)
        files.sync_folder(path.parent)
    except OSError as error:
        raise UnusableDatabase(f"Cannot restore {backup} to {path}: {error}") from error
    return folder


def _refuse_if_open(path: Path) -> None:
    """Finds the programs that take no `-lock`: Litestream, an older release, or one that calls `create_app`."""
    if sys.platform == "win32" or not path.exists():  # Windows refuses to move an open file.
        return
    import fcntl

    # Each holds a lock for as long as it has the file open. Asking through SQLite would write to the file.
    with path.open("r+b") as file:
        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise UnusableDatabase(f"A server or another program has {path} open. Stop it first.") from None
