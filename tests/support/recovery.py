"""Losing a test site's database, and putting a backup in its place."""

import asyncio
import itertools
import shutil
import sqlite3

from nutikas_live.core.ids import new_id
from nutikas_live.server.backups import BACKUPS
from nutikas_live.storage.backup import back_up


async def backup_of(site):
    target = site.settings.db.with_name(f"backup-{new_id()}.db")
    await asyncio.to_thread(back_up, site.settings.db, target, site.clock)
    return target


def destroy(path):
    for file in path.parent.glob(f"{path.name}*"):
        file.unlink()


async def go_back_to(site, backup):
    """By a plain copy."""
    await site.stop()
    destroy(site.settings.db)
    shutil.copy(backup, site.settings.db)
    await site.start()


async def with_receipts(team, *scans):
    """Sends the scans, and returns them as the phone then holds them."""
    reply = await team.batch(*scans)
    return [scan | {"receipt": answer["receipt"]} for scan, answer in zip(scans, reply["scans"], strict=True)]


async def wait_for_backups(site, seconds=0):
    """Lets that much time pass, in steps, and returns once the backups that came due have been taken."""
    idle = site.app[BACKUPS].task.idle
    for step in [10] * (seconds // 10) + [1] * (seconds % 10):
        await idle.wait()
        site.clock.advance(step)
    await idle.wait()


def fail_writes(site, *, after):
    """Every write after that many is refused, as on a full disk. Returns a function that ends this."""
    writer, count = site.db.writer, itertools.count()
    submit = writer.submit

    def full(tx, items):
        error = sqlite3.OperationalError("database or disk is full")
        error.sqlite_errorcode = sqlite3.SQLITE_FULL
        raise error

    writer.submit = lambda function, item: submit(function if next(count) < after else full, item)
    return lambda: delattr(writer, "submit")
