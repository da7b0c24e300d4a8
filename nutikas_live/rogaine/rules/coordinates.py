"""Latitudes and longitudes. They are kept as the text that was sent, where that is a plain decimal."""

import re

MAX_LENGTH = 20

_PLAIN = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


def degrees(value: object, limit: int) -> str | None:
    """None if it is unreadable or beyond ±`limit`. Too long a number is rounded to about a centimetre."""
    if isinstance(value, str) and len(value) <= MAX_LENGTH and _PLAIN.fullmatch(value):
        return value if abs(float(value)) <= limit else None
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        return None
    text = str(value).strip().replace(",", ".")
    if len(text) > 400 or not _NUMBER.fullmatch(text) or abs(number := float(text)) > limit:
        return None
    return text if len(text) <= MAX_LENGTH and _PLAIN.fullmatch(text) else f"{number:.7f}"
