"""What people do to their own account, once they have typed its password again."""

from nutikas_live.accounts import store, users
from nutikas_live.accounts.store import USERS, Caller
from nutikas_live.core.errors import Conflict, Unauthenticated
from nutikas_live.core.i18n import N_
from nutikas_live.storage import Tx
from nutikas_live.storage.hooks import Hook

# Runs with the account's id just before its row goes.
DELETING_ACCOUNT = Hook[[str], None]()


def _current(tx: Tx, user_id: str, login_version: int) -> Caller:
    """Checking a password takes a while, and the account's logins may have been ended meanwhile."""
    caller = store.caller(tx, user_id)
    if caller is None or caller.login_version != login_version:
        raise Unauthenticated
    return caller


def change_password(tx: Tx, caller: Caller, password_hash: str) -> Caller:
    """Ends every login, and returns the caller for whom a new one can begin."""
    users.set_password(tx, _current(tx, caller.id, caller.login_version).id, password_hash)
    return _current(tx, caller.id, caller.login_version + 1)


def delete(tx: Tx, caller: Caller) -> None:
    """The schema's foreign keys decide what goes with the account. Teams and their results stay."""
    is_admin = _current(tx, caller.id, caller.login_version).is_admin
    if is_admin and not USERS.count(tx, "is_admin AND NOT disabled AND id != ?", caller.id):
        raise Conflict(N_("You are this server's only admin. Make someone else an admin first."))
    DELETING_ACCOUNT(tx, caller.id)
    users.end_logins(tx, caller.id)
    USERS.delete(tx, caller.id)
