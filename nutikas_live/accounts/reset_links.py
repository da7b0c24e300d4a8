"""One-time links that set a password. The server sends no mail, so an admin hands the link over."""

from dataclasses import dataclass

from nutikas_live.accounts import store, users
from nutikas_live.accounts.store import Caller, User
from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_token, token_hash
from nutikas_live.storage import Table, Tx
from nutikas_live.storage.backup import BACK_UP_NOW

LINK_DAYS = 3


@dataclass(slots=True)
class ResetLink:
    hash: str
    user_id: str
    issued_by: str
    login_version: int
    expires_at: int


RESET_LINKS = Table("reset_links", ResetLink)


def issue(tx: Tx, admin_id: str, user: User) -> str:
    """Returns the link's path. Any earlier link of the user stops working."""
    token = new_token()
    if tx.run("DELETE FROM reset_links WHERE user_id = ? OR expires_at <= ?", user.id, tx.now):
        tx.announce(BACK_UP_NOW)
    RESET_LINKS.insert(
        tx, ResetLink(token_hash(token), user.id, admin_id, user.login_version, tx.now + LINK_DAYS * 86400)
    )
    return f"/reset/{token}"


def holder(tx: Tx, token: str) -> Caller:
    link = RESET_LINKS.get(tx, token_hash(token))
    if link and link.expires_at > tx.now:
        user, issuer = store.caller(tx, link.user_id), store.caller(tx, link.issued_by)
        if user and user.login_version == link.login_version and issuer and issuer.is_admin:
            return user
    raise NotFound(N_("This link has been used or has expired. Ask an admin for a new one."))


def redeem(tx: Tx, token: str, password_hash: str) -> str:
    """Returns the user's id."""
    user = holder(tx, token)
    RESET_LINKS.delete(tx, token_hash(token))
    users.set_password(tx, user.id, password_hash)
    return user.id
