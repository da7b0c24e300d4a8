"""Identifiers, secrets and codes."""

import hashlib
import os
import re
import secrets
import time
from functools import lru_cache

# Leaves out 0/O, 1/I/L and U/V's U, which are confused when read from paper or a projector.
CODE_ALPHABET = "ABCDEFGHJKMNPQRSTVWXYZ23456789"

# Drawn many at a time, because each draw gives up the GIL, and the writer would wait for it once in every scan.
_noise: list[str] = []


def _next_noise() -> str:
    while True:
        try:
            return _noise.pop()
        except IndexError:
            drawn = os.urandom(10 * 256).hex(" ", 10).split()
            _noise.extend([f"{n[:3]}-{'89ab'[int(n[3], 16) & 3]}{n[4:7]}-{n[7:19]}" for n in drawn])


@lru_cache(maxsize=1)
def _beginning(milliseconds: int) -> str:
    moment = f"{milliseconds:012x}"
    return f"{moment[:8]}-{moment[8:]}-7"


def new_id() -> str:
    """A version 7 UUID. These sort by age, so a new row lands at the end of its index however large that is."""
    return _beginning(time.time_ns() // 1_000_000) + _next_noise()


def new_token() -> str:
    return secrets.token_urlsafe(32)


def token_hash(token: str) -> str:
    """What is stored in place of a token. Tokens are random and long, so a fast hash is enough."""
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()


def new_code(length: int) -> str:
    """A random code for people to read and type."""
    return "".join(secrets.choice(CODE_ALPHABET) for _ in range(length))


def typed_code(text: str) -> str:
    """A code as it was made, however it was typed."""
    return "".join(character for character in text.upper() if character.isalnum())


def new_qr_text() -> str:
    """About 49 bits, in two groups that are easy to type: far too many for a team's slowed guesses."""
    return f"{new_code(5)}-{new_code(5)}"


def looks_generated(text: str) -> bool:
    """Whether `new_qr_text` could have made it."""
    return re.fullmatch(f"[{CODE_ALPHABET}]{{5}}-[{CODE_ALPHABET}]{{5}}", text) is not None
