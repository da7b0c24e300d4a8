"""What Traccar Client, OsmAnd and OwnTracks send. Nothing here refuses, since an app would only send it again."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from math import isfinite
from typing import Any
from urllib.parse import urlencode

from nutikas_live.core.validation import parse_time
from nutikas_live.maps.limits import MAX_FIXES_IN_A_BATCH
from nutikas_live.maps.model.tracks import Fix, fix_of

# As seconds this is in the year 5138, and as milliseconds in 1973.
_MILLISECONDS_FROM = 10**11


def traccar_link(address: str) -> str:
    """The app scans this, and takes its settings from the query. Its own defaults are too sparse to draw a route."""
    return f"{address}?{urlencode({'id': 'nutikas', 'accuracy': 'highest', 'distance': 0, 'interval': 5})}"


def osmand_link(address: str) -> str:
    return address + "?lat={0}&lon={1}&timestamp={2}&hdop={3}"


def fixes_in(fields: Mapping[str, str], document: object, now: int) -> list[Fix]:
    """`fields` are those of the query and of a form, and `document` is a JSON body."""
    lat, _, lon = fields.get("location", "").partition(",")
    accuracy = fields.get("accuracy") or fields.get("hdop")
    reports = [(fields.get("timestamp"), fields.get("lat", lat), fields.get("lon", lon), accuracy)]
    found = (_fix(*report, now) for report in (*reports, *_in_json(document)))
    return [fix for fix in found if fix]


def _in_json(document: object) -> Iterator[tuple[Any, Any, Any, Any]]:
    inner = document.get("location", document) if isinstance(document, dict) else document
    for each in inner[:MAX_FIXES_IN_A_BATCH] if isinstance(inner, list) else [inner]:
        match each:
            case {"_type": "location", **rest}:
                yield rest.get("tst"), rest.get("lat"), rest.get("lon"), rest.get("acc")
            case {"coords": {"latitude": lat, "longitude": lon, **coords}, **rest}:
                yield rest.get("timestamp"), lat, lon, coords.get("accuracy")


def _number(value: object) -> float | None:
    with suppress(ValueError, OverflowError):
        if isinstance(value, str | int | float) and isfinite(number := float(str(value).replace(",", "."))):
            return number
    return None


def _fix(time: object, lat: object, lon: object, accuracy: object, now: int) -> Fix | None:
    north, east = _number(lat), _number(lon)
    if north is None or east is None:
        return None
    if time in (None, ""):
        dt = now
    elif (number := _number(time)) is not None:
        dt = int(number // 1000 if number >= _MILLISECONDS_FROM else number)
    else:
        try:
            dt = parse_time(time)
        except ValueError:
            return None
    return fix_of(dt, north, east, _number(accuracy))
