"""Making and changing accounts."""

from nutikas_live.accounts import store
from nutikas_live.accounts.store import ORGANISATIONS, USERS, Organisation, User
from nutikas_live.core.errors import Conflict, Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.live import ACCESS_TOPIC
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW


class EmailTaken(Invalid):
    def __init__(self) -> None:
        super().__init__(N_("An account with this email already exists."))


def create_user(
    tx: Tx, email: str, password_hash: str, first_name: str = "", last_name: str = "", limited_to: str | None = None
) -> User:
    if store.user_by_email(tx, email):
        raise EmailTaken
    user = User(
        new_id(), store.login_key(email), email, first_name, last_name, password_hash, tx.now, limited_to=limited_to
    )
    USERS.insert(tx, user)
    return user


def shut_out(tx: Tx) -> None:
    """Call this when someone loses a login or a role. Their sockets close, and a restore must not give it back."""
    tx.announce(ACCESS_TOPIC)
    tx.announce(BACK_UP_NOW)


def end_logins(tx: Tx, user_id: str) -> None:
    """Ends every JWT, refresh token, cookie and private socket of the user."""
    tx.run("UPDATE users SET login_version = login_version + 1 WHERE id = ?", user_id)
    tx.run("DELETE FROM refresh_tokens WHERE user_id = ?", user_id)
    tx.run("DELETE FROM login_cookies WHERE user_id = ?", user_id)
    shut_out(tx)


def set_password(tx: Tx, user_id: str, password_hash: str) -> None:
    tx.run("UPDATE users SET password_hash = ? WHERE id = ?", password_hash, user_id)
    end_logins(tx, user_id)


def organisation_named(tx: Tx, name: str) -> Organisation:
    """Finds it in any letter case, or creates it."""
    for organisation in ORGANISATIONS.where(tx, "true"):
        if organisation.name.casefold() == name.casefold():
            return organisation
    organisation = Organisation(new_id(), name)
    ORGANISATIONS.insert(tx, organisation)
    return organisation


def provision(tx: Tx, email: str, password_hash: str, organisation: str | None, admin: bool) -> bool:
    """Creates or promotes a user, and returns whether they are new.

    Anyone can register any address. So a promotion also sets the password and ends the logins: the role goes to
    whoever is told the new password, not to whoever registered first.
    """
    existing = store.user_by_email(tx, email)
    user = existing or create_user(tx, email, password_hash)
    user.is_admin = user.is_admin or admin
    user.disabled = False
    user.has_had_role = user.has_had_role or admin or bool(organisation)
    USERS.update(tx, user, only=("is_admin", "disabled", "has_had_role"))
    set_password(tx, user.id, password_hash)
    if organisation:
        store.add_organiser(tx, user.id, organisation_named(tx, organisation).id)
    return existing is None


def create_first_admin(tx: Tx, email: str, password_hash: str, organisation: str) -> str:
    """Returns the admin's id."""
    if store.has_admin(tx):
        raise Conflict(N_("This server already has an admin. Sign in instead."))
    provision(tx, email, password_hash, organisation, admin=True)
    return str(tx.value("SELECT id FROM users WHERE is_admin"))
