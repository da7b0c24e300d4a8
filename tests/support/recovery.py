"""Losing a test site's database, and putting a backup in its place."""

import asyncio
import shutil

from nutikas_live.core.ids import new_id
from nutikas_live.storage.backup import back_up


async def backup_of(site):
    target = site.settings.db.with_name(f"backup-{new_id()}.db")
    await asyncio.to_thread(back_up, site.settings.db, target)
    return target


def destroy(path):
    for file in path.parent.glob(f"{path.name}*"):
        file.unlink()


async def go_back_to(site, backup):
    """By a plain copy, which tells the server nothing."""
    await site.stop()
    destroy(site.settings.db)
    shutil.copy(backup, site.settings.db)
    await site.start()


async def with_receipts(team, *scans):
    """Sends the scans, and returns them as the phone then holds them."""
    reply = await team.batch(*scans)
    return [scan | {"receipt": answer["receipt"]} for scan, answer in zip(scans, reply["scans"], strict=True)]
