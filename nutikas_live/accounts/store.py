"""SQL for users, organisations and logins."""

from dataclasses import dataclass
from unicodedata import normalize

import orjson

from nutikas_live.storage import Table, Tx

# The `limited_to` of a guest.
ONLY_RACING = "racing"


@dataclass(slots=True)
class User:
    id: str
    login: str
    email: str
    first_name: str
    last_name: str
    password_hash: str
    created_at: int
    is_admin: bool = False
    disabled: bool = False
    login_version: int = 0
    limited_to: str | None = None
    has_had_role: bool = False


@dataclass(frozen=True, slots=True)
class Caller:
    """A user and the roles that they hold at this moment. An organiser is whoever belongs to an organisation."""

    id: str
    email: str
    first_name: str
    last_name: str
    is_admin: bool
    is_organiser: bool
    login_version: int
    limited_to: str | None

    @property
    def name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip() or self.email

    @property
    def is_guest(self) -> bool:
        return self.limited_to == ONLY_RACING

    @property
    def can_race(self) -> bool:
        return self.is_guest or not self.limited_to


@dataclass(slots=True)
class Organisation:
    id: str
    name: str


@dataclass(slots=True)
class RefreshToken:
    hash: str
    user_id: str
    family: str
    parent_hash: str | None
    expires_at: int
    first_used_at: int | None = None


@dataclass(slots=True)
class LoginCookie:
    hash: str
    user_id: str
    expires_at: int


USERS = Table("users", User)
ORGANISATIONS = Table("organisations", Organisation)
REFRESH_TOKENS = Table("refresh_tokens", RefreshToken)
LOGIN_COOKIES = Table("login_cookies", LoginCookie)


def login_key(email: str) -> str:
    return normalize("NFC", email.strip()).casefold()


def user_by_email(tx: Tx, email: str) -> User | None:
    return USERS.first(tx, "login = ?", login_key(email))


def has_admin(tx: Tx) -> bool:
    return tx.value("SELECT 1 FROM users WHERE is_admin LIMIT 1") is not None


_CALLERS = """SELECT id, email, first_name, last_name, is_admin,
                     EXISTS (SELECT 1 FROM organisers WHERE user_id = users.id), login_version, limited_to
              FROM users WHERE NOT disabled"""


def caller(tx: Tx, user_id: str) -> Caller | None:
    """None for an account that is gone or disabled."""
    return tx.one(Caller, f"{_CALLERS} AND id = ?", user_id)


def callers(tx: Tx, user_ids: list[str]) -> dict[str, Caller]:
    sql = f"{_CALLERS} AND id IN (SELECT value FROM json_each(?))"
    return {each.id: each for each in tx.all(Caller, sql, orjson.dumps(user_ids).decode())}


def organisations_of(tx: Tx, user_id: str) -> list[Organisation]:
    found = ORGANISATIONS.where(tx, "id IN (SELECT organisation_id FROM organisers WHERE user_id = ?)", user_id)
    return sorted(found, key=lambda organisation: (organisation.name.casefold(), organisation.id))


def organises(tx: Tx, user_id: str, organisation_id: str) -> bool:
    sql = "SELECT 1 FROM organisers WHERE user_id = ? AND organisation_id = ?"
    return tx.value(sql, user_id, organisation_id) is not None


def add_organiser(tx: Tx, user_id: str, organisation_id: str) -> None:
    tx.run("INSERT OR IGNORE INTO organisers VALUES (?, ?)", user_id, organisation_id)
