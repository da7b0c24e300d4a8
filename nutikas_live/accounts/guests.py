"""Guests: users who gave only a first name, from a join slip or in a lobby. They can race, and nothing more."""

from collections.abc import Callable, Iterable

from aiohttp import web

from nutikas_live.accounts import store, users
from nutikas_live.accounts.store import ONLY_RACING, USERS, Caller, User
from nutikas_live.core.ids import new_id, token_hash
from nutikas_live.storage import Tx

# For this long, a form that is sent again finds the guest that it made the first time.
RESEND_SECONDS = 600

HandOver = Callable[[Tx, str, str], None]
# Each gives an account all that a guest has in one competition. It takes the guest's id and then the account's.
HAND_OVERS = web.AppKey("guest_hand_overs", list[HandOver])


def _login(text: str) -> str:
    """Typed logins are case-folded before they are looked up, so none can match this."""
    return f"GUEST {text}"


def _insert(tx: Tx, guest_id: str, login: str, name: str) -> Caller:
    USERS.insert(tx, User(guest_id, login, "", name, "", "", tx.now, limited_to=ONLY_RACING))
    guest = store.caller(tx, guest_id)
    assert guest is not None
    return guest


def create(tx: Tx, name: str, guest_id: str | None = None) -> Caller:
    """Give it a team in the same transaction: a guest is deleted only with its last team, or with its lobby."""
    guest_id = guest_id or new_id()
    return _insert(tx, guest_id, _login(guest_id), name)


def create_once(tx: Tx, name: str, browser: str) -> Caller:
    """`browser` is a secret of the one that sent the form. On a weak signal the reply that signs it in can be lost."""
    login = _login(token_hash(f"{browser} {name}"))
    earlier = USERS.first(tx, "login = ?", login)
    if earlier is None:
        return _insert(tx, new_id(), login, name)
    if tx.now < earlier.created_at + RESEND_SECONDS and (found := unclaimed(tx, [earlier.id])):
        return found[0]
    return create(tx, name)


def rename(tx: Tx, guest_id: str, name: str) -> None:
    """Its login changes too, since that may have been made from the old name. It stays signed in."""
    tx.run("UPDATE users SET first_name = ?, login = ? WHERE id = ?", name, _login(guest_id), guest_id)


def unclaimed(tx: Tx, user_ids: Iterable[str]) -> list[Caller]:
    """Those of them who are guests that no account has taken over."""
    found = store.callers(tx, list(user_ids)).values()
    return [each for each in found if each.is_guest and each.login_version == 0]


def take_over(tx: Tx, account: Caller, guest_ids: Iterable[str], hand_overs: Iterable[HandOver]) -> None:
    """The account gets the guests' teams, and their logins end. An account that cannot race takes nothing."""
    if not account.can_race:
        return
    for guest in unclaimed(tx, guest_ids):
        for hand_over in hand_overs:
            hand_over(tx, guest.id, account.id)
        users.end_logins(tx, guest.id)
