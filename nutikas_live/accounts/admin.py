"""What admins do: organisations, roles, and disabling accounts.

No admin can disable or demote themselves, and each action checks in its own transaction that its admin still is one.
So however two of them race, one admin who can sign in is always left.
"""

import sqlite3
from dataclasses import dataclass
from itertools import islice

from nutikas_live.accounts import reset_links, store, users
from nutikas_live.accounts.store import ONLY_RACING, ORGANISATIONS, USERS, Organisation, User
from nutikas_live.core.errors import Conflict, Forbidden, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.search import finds, search_key, search_words
from nutikas_live.storage import Tx

USERS_SHOWN = 50


@dataclass(frozen=True, slots=True)
class IssuedLink:
    """A link that the admin must pass on to the owner of `email`."""

    email: str
    path: str


def organisations(tx: Tx) -> list[tuple[Organisation, list[User]]]:
    members = "id IN (SELECT user_id FROM organisers WHERE organisation_id = ?) ORDER BY login"
    listed = sorted(ORGANISATIONS.where(tx, "true"), key=lambda each: each.name.casefold())
    return [(each, USERS.where(tx, members, each.id)) for each in listed]


def find_users(tx: Tx, text: str) -> list[User]:
    """Admins first, then disabled accounts, then the newest. Guests are left out: organisers manage them."""
    listed = "limited_to IS NOT ? ORDER BY is_admin DESC, disabled DESC, created_at DESC, id DESC"
    words = search_words(text)
    texts = tx.rows(f"SELECT id, login || ' ' || first_name || ' ' || last_name FROM users WHERE {listed}", ONLY_RACING)
    found = (user_id for user_id, searched in texts if finds(words, search_key(searched)))
    return [USERS.require(tx, user_id) for user_id in islice(found, USERS_SHOWN)]


def require_admin(tx: Tx, admin_id: str) -> None:
    admin = store.caller(tx, admin_id)
    if admin is None or not admin.is_admin:
        raise Forbidden(N_("This is for admins."))


def _user(tx: Tx, user_id: str) -> User:
    if (user := USERS.get(tx, user_id)) and user.limited_to != ONLY_RACING:
        return user
    raise NotFound(N_("Account not found."))


def _other_user(tx: Tx, admin_id: str, user_id: str) -> User:
    if user_id == admin_id:
        raise Conflict(N_("You cannot do this to your own account. Ask another admin."))
    return _user(tx, user_id)


def _enabled(user: User) -> User:
    if user.disabled:
        raise Conflict(N_("This account is disabled. Enable it first."))
    return user


def _organisation(tx: Tx, organisation_id: str) -> Organisation:
    if organisation := ORGANISATIONS.get(tx, organisation_id):
        return organisation
    raise NotFound(N_("Organisation not found."))


def _check_unused(tx: Tx, name: str, own_id: str = "") -> None:
    if any(each.name.casefold() == name.casefold() for each in ORGANISATIONS.where(tx, "id != ?", own_id)):
        raise Conflict(N_("An organisation with this name already exists."))


def add_organisation(tx: Tx, name: str) -> None:
    _check_unused(tx, name)
    users.organisation_named(tx, name)


def rename_organisation(tx: Tx, organisation_id: str, name: str) -> None:
    _check_unused(tx, name, organisation_id)
    ORGANISATIONS.update(tx, Organisation(_organisation(tx, organisation_id).id, name))


def delete_organisation(tx: Tx, organisation_id: str) -> None:
    try:
        ORGANISATIONS.delete(tx, _organisation(tx, organisation_id).id)
    except sqlite3.IntegrityError:
        cause = N_("The organisation still has contests, or deleted ones that can be brought back. Move those first.")
        raise Conflict(cause) from None
    users.shut_out(tx)


def _reset_before_first_role(tx: Tx, admin_id: str, user: User, unknown_hash: str) -> IssuedLink | None:
    """Anyone can register any address, so a first role goes to whoever is handed the link, not to the account's holder.

    From then on the holder is known, also between two roles. `unknown_hash` is of a password that nobody knows.
    """
    if _enabled(user).limited_to:
        raise Conflict(N_("This account cannot be used here."))
    if user.has_had_role:
        return None
    user.has_had_role = True
    USERS.update(tx, user, only=("has_had_role",))
    users.set_password(tx, user.id, unknown_hash)
    return reset_link(tx, admin_id, user.id)


def would_lose_password(tx: Tx, email: str) -> bool:
    """Whether someone has an account with this address, whose password a role would replace."""
    user = store.user_by_email(tx, email)
    return user is not None and not (user.has_had_role or user.disabled or user.limited_to)


def add_organiser(tx: Tx, admin_id: str, organisation_id: str, email: str, unknown_hash: str) -> IssuedLink | None:
    organisation = _organisation(tx, organisation_id)
    user = store.user_by_email(tx, email) or users.create_user(tx, email, unknown_hash)
    link = _reset_before_first_role(tx, admin_id, user, unknown_hash)
    store.add_organiser(tx, user.id, organisation.id)
    return link


def remove_organiser(tx: Tx, organisation_id: str, user_id: str) -> None:
    tx.run("DELETE FROM organisers WHERE user_id = ? AND organisation_id = ?", user_id, organisation_id)
    users.shut_out(tx)


def promote(tx: Tx, admin_id: str, user_id: str, unknown_hash: str) -> IssuedLink | None:
    user = _user(tx, user_id)
    link = _reset_before_first_role(tx, admin_id, user, unknown_hash)
    user.is_admin = True
    USERS.update(tx, user, only=("is_admin",))
    return link


def demote(tx: Tx, admin_id: str, user_id: str) -> None:
    user = _other_user(tx, admin_id, user_id)
    user.is_admin = False
    USERS.update(tx, user, only=("is_admin",))
    users.shut_out(tx)


def set_disabled(tx: Tx, admin_id: str, user_id: str, disabled: bool) -> None:
    user = _other_user(tx, admin_id, user_id)
    user.disabled = disabled
    USERS.update(tx, user, only=("disabled",))
    if disabled:
        users.end_logins(tx, user.id)


def reset_link(tx: Tx, admin_id: str, user_id: str) -> IssuedLink:
    user = _enabled(_user(tx, user_id))
    return IssuedLink(user.email, reset_links.issue(tx, admin_id, user))
