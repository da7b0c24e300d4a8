"""What tracker apps send. Nothing here refuses, since an app would only send it again: a bad fix becomes a `Drop`."""

import re
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from math import isfinite
from urllib.parse import parse_qsl, unquote

import orjson

from nutikas_live.core.validation import EARLIEST, parse_time
from nutikas_live.maps.limits import MAX_FIXES_IN_A_BATCH
from nutikas_live.maps.model.arrivals import Drop, DropReason
from nutikas_live.maps.model.tracks import Fix, fix_of

# In any letter case, and the first that is there counts. OsmAnd's `hdop` is in metres, despite its name.
_LATITUDE = "lat", "latitude"
_LONGITUDE = "lon", "longitude", "lng", "long"
_TIME = "timestamp", "tst", "time", "timeoffset", "datetime", "fixtime", "ts", "dt"
_ACCURACY = "accuracy", "acc", "horizontal_accuracy", "horizontalaccuracy", "hdop"
# A message with only these has no position to lose: a heartbeat, Traccar's push token, or a look at its QR code.
_HOUSEKEEPING = {*_TIME, *_ACCURACY, "id", "deviceid", "device_id", "batt", "battery", "charge", "alarm"}
_HOUSEKEEPING |= {"notificationtoken", "distance", "interval", "fastest_interval", "stop_detection", "buffer"}

# As seconds this is in the year 5138, and as milliseconds in 1973.
_MILLISECONDS_FROM = 10**11
# A plus that an app has not escaped arrives as a space.
_LOST_PLUS = re.compile(r"(:\d\d(?:\.\d+)?) (\d\d:?\d\d)$")
# Names are stored and shown. One that is longer, or has digits, may be a secret or a position.
_PLAIN_NAME = re.compile(r"[a-z_]{1,16}")
_MOST_NAMES = 8
_FORM_BYTES = 4096

_Fields = Mapping[str, object]


def read(query: Mapping[str, str], body: bytes, now: int) -> tuple[list[Fix], list[Drop]]:
    found = [_outcome(each, now) for each in _messages(query, body)]
    return [each for each in found if isinstance(each, Fix)], [each for each in found if isinstance(each, Drop)]


def _messages(query: Mapping[str, str], body: bytes) -> list[object]:
    """Each is a mapping of fields, unless it cannot be read at all."""
    if not body.strip():
        return [query]
    try:
        document = orjson.loads(body.removeprefix(b"\xef\xbb\xbf"))
    except orjson.JSONDecodeError:
        form = parse_qsl(body[:_FORM_BYTES].decode(errors="replace"))
        return [{**query, **dict(form)}] if form or query else [None]
    items: list[object]
    match document:
        case {"location": dict(inner), **outer}:
            items = [outer | inner]
        case {"location": list(several)} | list(several):
            items = several[:MAX_FIXES_IN_A_BATCH]
        case _:
            items = [document]
    # A long query is not copied for each of a thousand fixes.
    shared = query if len(items) == 1 else {}
    return [{**shared, **_flat(each)} if isinstance(each, dict) else shared or None for each in items] or [query]


def _flat(item: dict[str, object]) -> _Fields:
    """Traccar Client 9 has the position a level below the time."""
    return item | coords if isinstance(coords := item.get("coords"), dict) else item


def _outcome(message: object, now: int) -> Fix | Drop | None:
    """None for a message that is not meant to be a fix."""
    if not isinstance(message, Mapping):
        return Drop(DropReason.UNKNOWN_FIELDS)
    fields = {name.lower(): value for name, value in message.items() if value is not None and value != ""}
    if (kind := fields.get("_type", "location")) != "location":
        return Drop(DropReason.ENCRYPTED) if kind == "encrypted" else None
    lat, lon = _first(fields, _LATITUDE), _first(fields, _LONGITUDE)
    if lat is None and isinstance(both := fields.get("location"), str):
        lat, _, lon = both.partition(",")
    if lat is None or lon is None:
        return None if fields.keys() <= _HOUSEKEEPING else Drop(DropReason.UNKNOWN_FIELDS, _names(fields))
    time = _first(fields, _TIME)
    if (dt := now if time is None else _seconds(time)) is None:
        return Drop(DropReason.UNREADABLE_TIME)
    north, east = _number(lat), _number(lon)
    fix = None if north is None or east is None else fix_of(dt, north, east, _accuracy(fields))
    return fix or Drop(DropReason.NO_PLACE)


def _first(fields: _Fields, names: tuple[str, ...]) -> object:
    for name in names:
        if name in fields:
            return fields[name]
    return None


def _names(fields: _Fields) -> str:
    return ", ".join(islice(filter(_PLAIN_NAME.fullmatch, fields), _MOST_NAMES))


def _accuracy(fields: _Fields) -> float | None:
    """An address that was copied from Traccar's QR code says `accuracy=highest`."""
    for name in _ACCURACY:
        if name in fields and (metres := _number(fields[name])) is not None:
            return metres
    return None


def _number(value: object) -> float | None:
    if not isinstance(value, (str, int, float)):
        return None
    try:
        number = float(str(value).replace(",", "."))
    except ValueError:
        return None
    return number if isfinite(number) else None


def _seconds(time: object) -> int | None:
    if (number := _number(time)) is not None:
        return int(number // 1000 if number >= _MILLISECONDS_FROM else number) if number >= EARLIEST else None
    if isinstance(time, str):
        with suppress(ValueError):  # GPSLogger escapes its times also in a JSON body.
            return parse_time(_LOST_PLUS.sub(r"\1+\2", unquote(time[:64])))
    return None
