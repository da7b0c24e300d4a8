"""The key that signs JWTs and form tokens: NUTIKAS_SECRET, or else one made once and kept in the database."""

import hashlib
import hmac

from aiohttp import web

from nutikas_live.core.ids import new_token
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB, SETTINGS

SECRET = web.AppKey("secret", bytes)


async def load_secret(app: web.Application) -> None:
    given = app[SETTINGS].secret
    app[SECRET] = (given.get_secret_value() if given else await app[DB].write(_stored_secret)).encode()


def _stored_secret(tx: Tx) -> str:
    tx.run("INSERT OR IGNORE INTO secrets VALUES ('signing', ?)", new_token())
    return str(tx.value("SELECT value FROM secrets WHERE name = 'signing'"))


def sign(app: web.Application, purpose: str, text: str) -> str:
    return hmac.new(app[SECRET], f"{purpose}\0{text}".encode(errors="replace"), hashlib.sha256).hexdigest()


def same_secret(given: str, expected: str) -> bool:
    """Compares in constant time, whatever characters were sent."""
    return hmac.compare_digest(given.encode(errors="replace"), expected.encode())
