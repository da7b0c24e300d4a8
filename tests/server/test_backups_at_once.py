"""A change that a restore must not undo is in a backup before any time has passed."""

import sqlite3
from contextlib import closing

import pytest

from nutikas_live.accounts import admin as admin_actions
from nutikas_live.accounts.store import organisations_of, user_by_email
from nutikas_live.server import backups
from nutikas_live.server.backup_pace import AT_ONCE, BackupPace
from nutikas_live.storage.backup_space import MIB
from tests.support.clock import at
from tests.support.contest import HOUR, ORGANISER
from tests.support.recovery import go_back_to
from tests.support.recovery import wait_for_backups as wait
from tests.support.site import IDENTITY, PASSWORD


@pytest.fixture
async def site(start_site):
    return await start_site(backups=True)


def files(site):
    return sorted(site.settings.backup_dir.iterdir())


def contents(path):
    with closing(sqlite3.connect(path)) as connection:
        return [line for line in connection.iterdump() if '"secrets"' not in line and '"server_runs"' not in line]


async def missed(site, changes):
    """The names of the changes that are not backed up at once."""
    names = []
    for name, change in changes.items():
        await wait(site, 30)
        await site.user()  # An ordinary backup follows, so the next is not due for half a minute.
        await wait(site, 10)
        before = contents(site.settings.db)
        await change()
        await wait(site)
        after = contents(site.settings.db)
        assert after != before, name
        if contents(files(site)[-1]) != after:
            names.append(name)
    return names


@pytest.mark.slow
async def test_what_hides_or_deletes_in_a_contest(site, contest, console):
    organiser, team, idle = contest.organiser, await contest.team("Foxes", "S", "31"), await contest.team("Owls")
    marking, leaked = (await team.markings())[-1], contest.checkpoints["42"]
    await contest.settings(publicEntries=True, trackingDelay=0)
    changes = {
        "a scan": lambda: team.scan("53"),
        "freeze": lambda: contest.settings(freezeAt=at(0)),
        "reveal": lambda: contest.settings(revealAt=at(9 * HOUR)),
        "entries": lambda: contest.settings(publicEntries=False),
        "positions": lambda: contest.settings(trackingDelay=None),
        "close": lambda: contest.edit(openTo=at(6 * HOUR)),
        "join code": lambda: organiser.post(f"{team.path}/join-code"),
        "names": lambda: team.edit(memberNames="Mari"),
        "marking": lambda: organiser.delete(f"{ORGANISER}/markings/{marking['id']}"),
        "team": lambda: organiser.delete(idle.path),
        "QR text": lambda: organiser.put(f"{ORGANISER}/check-points/{leaked['id']}", leaked | {"cpid": "new"}),
        "checkpoint": lambda: organiser.delete(f"{ORGANISER}/check-points/{leaked['id']}"),
        "hide": lambda: contest.edit(visibleFrom=at(HOUR)),
        "delete": lambda: console.submit("/settings", "delete", typedName="Spring Rogaine"),
    }
    assert await missed(site, changes) == ["a scan"]


async def test_what_shuts_an_account_out(site, admin):
    other, user = await site.organiser(admin=True), await site.user()
    own_id, other_id = (site.db.peek(user_by_email, each.email).id for each in (admin, other))
    [club], visitor, leaving = site.db.peek(organisations_of, other_id), *[await user.with_cookie() for _ in "12"]
    await site.db.write(admin_actions.reset_link, own_id, other_id)
    password = {"currentPassword": PASSWORD, "newPassword": "another password"}
    changes = {
        "sign out": lambda: leaving.submit("/logout"),
        "end a token": lambda: user.post(f"{IDENTITY}/logout", {"refreshToken": user.refresh_token}),
        "password": lambda: visitor.submit("/account/password", password),
        "delete": lambda: visitor.submit("/account/delete", {"password": "another password"}),
        "reset link": lambda: site.db.write(admin_actions.reset_link, own_id, other_id),
        "role": lambda: site.db.write(admin_actions.remove_organiser, club.id, other_id),
        "admin": lambda: site.db.write(admin_actions.demote, own_id, other_id),
        "disable": lambda: site.db.write(admin_actions.set_disabled, own_id, other_id, True),
    }
    assert await missed(site, changes) == []


async def test_a_freeze_survives_a_restore_made_in_the_same_second(site, contest, tmp_path):
    await contest.team("Foxes", "S")
    await wait(site, 30)
    await contest.settings(freezeAt=at(30))
    await wait(site)
    (saved := tmp_path / "saved").write_bytes(files(site)[-1].read_bytes())
    await go_back_to(site, saved)
    assert (await contest.results())["frozenAt"] == at(30)


@pytest.mark.slow
async def test_a_button_pressed_in_a_loop_costs_few_backups_and_no_older_one(site, monkeypatch):
    user, written, write_backup = await site.user(), [], backups.write_backup
    for _ in range(3):
        await site.user()
        await wait(site, 30)
    older = files(site)[:-1]
    monkeypatch.setattr(backups, "write_backup", lambda *args, **named: written.append(write_backup(*args, **named)))
    for _ in range(60):
        await (await user.sign_in()).post(f"{IDENTITY}/logout", {"refreshToken": user.refresh_token})
        await wait(site, 1)
    assert len(written) == AT_ONCE + 60 // 5
    assert (files(site)[: len(older)], len(files(site))) == (older, len(older) + 3)
    assert contents(files(site)[-1]) == contents(site.settings.db)


@pytest.mark.parametrize(
    ("size", "shared", "takes", "asked", "count"),
    [
        (MIB, True, 0, False, 20),
        (100 * MIB, True, 1, False, 6),
        (100 * MIB, False, 1, False, 20),
        (5000 * MIB, True, 30, False, 2),
        (100 * MIB, True, 1, True, 32),
        (MIB, False, 10, True, 22),
    ],
)
def test_backups_in_ten_minutes_of_constant_change(size, shared, takes, asked, count):
    pace, now, taken = BackupPace(), 1000, 0
    while (now := max(now, pace.due(now))) < 1600:
        pace.is_asked = asked
        pace.begin(now)
        pace.end(now := now + takes, size, on_shared_disk=shared)
        pace.is_asked, taken = asked, taken + 1
    assert taken == count
