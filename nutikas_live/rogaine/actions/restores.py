"""After a restore, what was secret in the backup stays secret until an organiser has checked the contest.

The restore may have undone a freeze, a later close or a deleted track, and the clock alone would then publish them.
"""

import logging

from nutikas_live.core.errors import Translate
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import iso, iso_or_none
from nutikas_live.rogaine.actions import audit, permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.limits import RESTORE_NOTICE_DAYS
from nutikas_live.rogaine.shapes.organiser import RestoreCheck
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.storage import Tx

log = logging.getLogger(__name__)

# Each thing to check, and the console's page for it.
CHECKLIST = {
    N_("Freeze the public board again, if it was frozen."): "results",
    N_("Check the close, how long routes stay secret, and whether the public sees the entries."): "settings",
    N_("Shut out again the members and phones that were shut out, and replace join codes that were replaced."): "teams",
    N_("Delete again the tracks that were deleted. Ask members to end their old tracker addresses again."): "teams",
    N_("Erase again the people who were erased, and remove the private details again if they were removed."): None,
    N_("Turn spectators' live positions off again, if they were turned off."): "map",
    N_("Ask the server's admin to repeat changes to accounts, such as a disabled account or a withdrawn role."): None,
}

_LAST_WRITE = "SELECT max(at) FROM (SELECT max(at) AS at FROM audit UNION ALL SELECT max(received_at) FROM facts)"


def keep_secrets(tx: Tx, copied_at: int) -> None:
    """A copy that does not say when it was made is taken to be from its last write, which errs towards secrecy."""
    moment = max(copied_at, tx.value(_LAST_WRITE) or 0)
    secret = [each for each in CONTESTS.where(tx, "true") if each.keeps_secrets(moment) or each.keeps_secrets(tx.now)]
    for contest in secret:
        if contest.restored_from is None:
            _set(tx, contest.id, moment)
    if CONTESTS.count(tx, "true"):
        tx.run("INSERT OR REPLACE INTO secrets VALUES ('restored', ?)", f"{tx.now} {moment}")
    if waiting := sum(each.deleted_at is None for each in secret):
        log.warning("The database has been restored. Contests that wait for an organiser's check: %s.", waiting)


def lately_restored_from(tx: Tx) -> int | None:
    """The time of the copy. An undone erasure is mostly in an old contest, which is public and gets no check."""
    if not (noted := tx.value("SELECT value FROM secrets WHERE name = 'restored'")):
        return None
    restored_at, moment = map(int, noted.split())
    return moment if tx.now < restored_at + RESTORE_NOTICE_DAYS * 86400 else None


def _set(tx: Tx, contest_id: str, restored_from: int | None) -> None:
    begin_change(tx, contest_id, header=True, podiums=frozenset())
    tx.run("UPDATE contests SET restored_from = ? WHERE id = ?", restored_from, contest_id)


def state(tx: Tx, actor: Actor, contest_id: str, translate: Translate) -> RestoreCheck:
    since = permissions.contest(tx, actor, contest_id).restored_from
    checklist = [] if since is None else [translate(text) for text in CHECKLIST]
    return {"pending": since is not None, "restoredFrom": iso_or_none(since), "checklist": checklist}


def confirm(tx: Tx, actor: Actor, contest_id: str) -> None:
    """Confirming twice changes nothing."""
    if (since := permissions.contest(tx, actor, contest_id).restored_from) is not None:
        _set(tx, contest_id, None)
        audit.record(tx, actor, contest_id, "contest.restoreCheck", None, {"restoredFrom": iso(since)})
