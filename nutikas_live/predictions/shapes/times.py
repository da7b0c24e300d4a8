"""Times in pools are milliseconds since 1970, and are written as 2026-06-11T18:00:00.000Z."""

import re
from datetime import datetime
from typing import Annotated

from pydantic import BeforeValidator, WithJsonSchema

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import iso, parse_time
from nutikas_live.storage import Tx

_HAS_TIME_OF_DAY = re.compile(r"\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d")


def now(tx: Tx) -> int:
    return int(tx.precise_now * 1000)


def stamp(milliseconds: int) -> str:
    seconds, rest = divmod(milliseconds, 1000)
    return f"{iso(seconds)[:-1]}.{rest:03}Z"


def stamp_or_none(milliseconds: int | None) -> str | None:
    return None if milliseconds is None else stamp(milliseconds)


def parse_moment(value: object) -> int:
    """ISO 8601 with a time of day, from 1970 on. With no zone it is UTC."""
    if not isinstance(value, str) or not _HAS_TIME_OF_DAY.match(value) or (seconds := parse_time(value)) < 0:
        raise ValueError(N_("Must be a time such as 2026-05-07T08:05:00Z."))
    return seconds * 1000 + datetime.fromisoformat(value.strip().upper()).microsecond // 1000


Moment = Annotated[int, BeforeValidator(parse_moment), WithJsonSchema({"type": "string", "format": "date-time"})]
"""A time in a request."""
