"""What keeps someone signed in: refresh tokens for API clients, and cookies for pages. Both are stored hashed."""

from nutikas_live.accounts import store, users
from nutikas_live.accounts.store import LOGIN_COOKIES, REFRESH_TOKENS, Caller, LoginCookie, RefreshToken
from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id, new_token, token_hash
from nutikas_live.storage import Tx

# Clients refresh from several tabs at once, so a used token stays good for at least this long.
GRACE_SECONDS = 60
# A client that keeps losing its replies must not grow the table without end.
MAX_TOKENS_PER_LOGIN = 200


def _check_login_unchanged(tx: Tx, caller: Caller) -> None:
    """Checking a password takes a while, and it may have been changed meanwhile."""
    current = store.caller(tx, caller.id)
    if current is None or current.login_version != caller.login_version:
        raise Invalid(N_("Wrong email or password."))


def _issue(tx: Tx, user_id: str, family: str, parent_hash: str | None, seconds: int) -> str:
    tx.run("DELETE FROM refresh_tokens WHERE user_id = ? AND expires_at <= ?", user_id, tx.now)
    token = new_token()
    REFRESH_TOKENS.insert(tx, RefreshToken(token_hash(token), user_id, family, parent_hash, tx.now + seconds))
    return token


def begin(tx: Tx, caller: Caller, seconds: int) -> str:
    """Returns the first refresh token of a new login."""
    _check_login_unchanged(tx, caller)
    return _issue(tx, caller.id, new_id(), None, seconds)


def refresh(tx: Tx, user_id: str, token: str, seconds: int) -> tuple[Caller, str]:
    """A token works until one of its successors has been used, since the reply that held them may have been lost."""
    used = REFRESH_TOKENS.get(tx, token_hash(token))
    caller = store.caller(tx, user_id)
    if used is None or used.user_id != user_id or used.expires_at <= tx.now or caller is None:
        raise Invalid(N_("The refresh token is not valid. Sign in again."))
    tx.run("UPDATE refresh_tokens SET first_used_at = coalesce(first_used_at, ?) WHERE hash = ?", tx.now, used.hash)
    sql = "UPDATE refresh_tokens SET expires_at = min(expires_at, first_used_at + ?) WHERE hash = ?"
    tx.run(sql, GRACE_SECONDS + 1, used.parent_hash)
    tx.run(
        """DELETE FROM refresh_tokens WHERE rowid IN (
               SELECT rowid FROM refresh_tokens WHERE user_id = ? AND family = ? AND hash != ?
               ORDER BY rowid DESC LIMIT -1 OFFSET ?)""",
        user_id,
        used.family,
        used.hash,
        MAX_TOKENS_PER_LOGIN,
    )
    return caller, _issue(tx, user_id, used.family, used.hash, seconds)


def end(tx: Tx, user_id: str, token: str | None, *, everywhere: bool) -> int:
    """Ends the token's login, or all of the user's, and returns how many ended."""
    tokens = REFRESH_TOKENS.where(tx, "user_id = ?", user_id)
    families = {row.family for row in tokens if everywhere or row.hash == token_hash(token or "")}
    tx.run_many("DELETE FROM refresh_tokens WHERE user_id = ? AND family = ?", [(user_id, each) for each in families])
    if families:
        users.shut_out(tx)
    return len(families)


def issue_cookie(tx: Tx, caller: Caller, seconds: int) -> str:
    _check_login_unchanged(tx, caller)
    tx.run("DELETE FROM login_cookies WHERE user_id = ? AND expires_at <= ?", caller.id, tx.now)
    cookie = new_token()
    LOGIN_COOKIES.insert(tx, LoginCookie(token_hash(cookie), caller.id, tx.now + seconds))
    return cookie


def cookie_caller(tx: Tx, cookie: str) -> Caller | None:
    found = LOGIN_COOKIES.get(tx, token_hash(cookie))
    return store.caller(tx, found.user_id) if found and found.expires_at > tx.now else None


def end_cookie(tx: Tx, cookie: str) -> None:
    if tx.run("DELETE FROM login_cookies WHERE hash = ?", token_hash(cookie)):
        users.shut_out(tx)
