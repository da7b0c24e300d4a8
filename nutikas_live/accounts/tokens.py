"""JWTs. One says who is calling; what they may do is read from the database on every request."""

import json
import re
from functools import lru_cache
from typing import NamedTuple

import jwt
from aiohttp import web

from nutikas_live.accounts.store import Caller
from nutikas_live.core.ids import new_id
from nutikas_live.web.app_keys import CLOCK
from nutikas_live.web.secret import SECRET

# These, and anything outside ASCII, are the only bytes that put "-" or "_" into base64url.
# Some clients decode the payload with plain `atob`, which fails on both.
_AWKWARD = re.compile("[>?~\x7f]")
# A header or a request's first line may take 8 kB, here and in most proxies. An emoji takes 16 bytes of a token.
LONGEST_JWT = 6500
SHORT_NAME = 32


class Claims(NamedTuple):
    user_id: str
    expires_at: int
    login_version: int


def issue_jwt(app: web.Application, caller: Caller, seconds: int, **extra: object) -> str:
    now = int(app[CLOCK].now())
    names = {"name": caller.name, "given_name": caller.first_name, "family_name": caller.last_name}
    claims = {
        "sub": caller.id,
        "iat": now,
        "exp": now + seconds,
        "jti": new_id(),
        "ver": caller.login_version,
        "email": caller.email,
        **names,
        "role": [role for role, held in (("organiser", caller.is_organiser), ("admin", caller.is_admin)) if held],
        **extra,
    }
    token = _signed(app, claims)
    if len(token) > LONGEST_JWT:
        return _signed(app, claims | {claim: name[:SHORT_NAME] for claim, name in names.items()})
    return token


def _signed(app: web.Application, claims: dict[str, object]) -> str:
    payload = _AWKWARD.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(claims, separators=(",", ":")))
    return jwt.PyJWS().encode(payload.encode("ascii"), app[SECRET], "HS256")


def read_jwt(app: web.Application, token: str) -> Claims | None:
    """The claims of a JWT that we signed, expired or not."""
    try:
        return _verified(app[SECRET], token)
    except (jwt.InvalidTokenError, UnicodeError):
        return None


@lru_cache(maxsize=8192)
def _verified(secret: bytes, token: str) -> Claims:
    claims = jwt.decode(
        token, secret, ["HS256"], options={"require": ["sub", "exp"], "verify_exp": False, "verify_iat": False}
    )
    return Claims(claims["sub"], claims["exp"], claims.get("ver", 0))
