"""Reads a GPX, TCX or FIT file, and keeps only its positions and times."""

import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from io import BytesIO
from operator import itemgetter

import fitdecode
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import parse_time
from nutikas_live.formats.format_detection import BLANKS, unpack
from nutikas_live.formats.reading import BadFile, note
from nutikas_live.maps.limits import MAX_FIXES_OF_A_TRACK, MAX_TRACK_BYTES
from nutikas_live.maps.model.tracks import Fix, Track, fix_of
from nutikas_live.maps.rules.passes import Circles, Pass, length_of
from nutikas_live.rogaine.model.contests import Checkpoint

_UNKNOWN = N_("This is not a track. Export the activity from your watch or app as GPX, TCX or FIT.")
_DAMAGED = N_("The track's file is damaged or cut short. Export it again.")
_SEMICIRCLE = 180 / 2**31
# The bits of a FIT message's first byte, and the number of the message that holds a position.
_SHORT_HEADER, _DEFINITION, _WITH_DEVELOPER_FIELDS = 0x80, 0x40, 0x20
_RECORD = 20
# A program that has no time for a point may write 1970, or FIT's own 1989.
_EARLIEST = 946_684_800

# A point as its file has it: a time, a latitude and a longitude, any of which may be missing or unreadable.
RawPoint = tuple[object, str | float | None, str | float | None]


@dataclass(frozen=True, slots=True)
class TrackReading:
    """`packed` is the track as it is stored."""

    packed: bytes
    fixes: int
    metres: int
    first_dt: int
    last_dt: int
    passes: list[Pass]


def read_track(data: bytes, checkpoints: list[Checkpoint], radius: int) -> TrackReading:
    data = _unpacked(data)
    points = _fit(data) if data[8:12] == b".FIT" else _xml(data)
    fixes, placed = list[Fix](), False
    for time, lat, lon in points:
        with suppress(ValueError):
            if lat is not None and lon is not None and (fix := fix_of(0, float(lat), float(lon))):
                placed = True
                if (dt := parse_time(time)) >= _EARLIEST:
                    fixes.append(fix._replace(dt=dt))
    if not placed:
        raise BadFile(note(N_("The file holds no track with positions. Was GPS on when it was recorded?")))
    if not fixes:
        message = N_("The track has no times, as in a planned route. Export the activity as it was recorded.")
        raise BadFile(note(message))
    track = Track.of(sorted(fixes, key=itemgetter(0)))
    passes = Circles(checkpoints, radius).passes(track)
    return TrackReading(track.packed(), len(track), length_of(track), track.times[0], track.times[-1], passes)


def _too_many() -> BadFile:
    return BadFile(note(N_("The track has more than the limit of %(limit)s points."), limit=MAX_FIXES_OF_A_TRACK))


def _unpacked(data: bytes) -> bytes:
    """Garmin hands out an activity as a zip with one file in it, and Strava's archive has each in gzip."""
    if data.startswith(b"PK\x03\x04"):
        members = unpack(data, MAX_TRACK_BYTES)
        names = [name for name in members if re.fullmatch(r"(?i)(?!__MACOSX).*\.(gpx|tcx|fit)", name)]
        if len(names) != 1:
            raise BadFile(note(_UNKNOWN))
        return members[names[0]]
    if data.startswith(b"\x1f\x8b"):
        try:
            data = zlib.decompressobj(wbits=31).decompress(data, MAX_TRACK_BYTES + 1)
        except zlib.error:
            raise BadFile(note(_DAMAGED)) from None
    if len(data) > MAX_TRACK_BYTES:
        raise BadFile(note(N_("The file unpacks past the limit of %(size)s MiB."), size=MAX_TRACK_BYTES // 2**20))
    return data


def _fit_records(data: bytes) -> int:
    """Counts them by stepping over the messages. Decoding a file that is past the limit would take half a minute."""
    count, at, kinds = 0, data[0], dict[int, tuple[bool, int]]()
    end_of_data = min(len(data), at + int.from_bytes(data[4:8], "little"))
    with suppress(LookupError):
        while count <= MAX_FIXES_OF_A_TRACK and at < end_of_data:
            if (header := data[at]) & _SHORT_HEADER or not header & _DEFINITION:
                is_record, size = kinds[header >> 5 & 3 if header & _SHORT_HEADER else header & 15]
                count, at = count + is_record, at + 1 + size
                continue
            is_record = int.from_bytes(data[at + 3 : at + 5], "big" if data[at + 2] else "little") == _RECORD
            size, at = 0, at + 5
            # A list of fields is their number, and then three bytes for each, of which the second is its size.
            for _ in range(2 if header & _WITH_DEVELOPER_FIELDS else 1):
                end = at + 1 + 3 * data[at]
                size, at = size + sum(data[at + 2 : end : 3]), end
            kinds[header & 15] = is_record, size
    return count


def _fit(data: bytes) -> Iterator[RawPoint]:
    """A watch whose battery dies leaves a file with no end. What comes before that is kept."""
    if _fit_records(data) > MAX_FIXES_OF_A_TRACK:
        raise _too_many()
    # That counted only the first file, and FIT lets others be chained to it.
    count = 0
    ignoring = {"check_crc": fitdecode.CrcCheck.DISABLED, "error_handling": fitdecode.ErrorHandling.IGNORE}
    try:
        for frame in fitdecode.FitReader(BytesIO(data), **ignoring):
            if isinstance(frame, fitdecode.FitDataMessage) and frame.name == "record":
                names = ("timestamp", "position_lat", "position_long")
                time, lat, lon = (frame.get_value(name, fallback=None) for name in names)
                if isinstance(lat, int) and isinstance(lon, int):
                    count += 1
                    yield time if isinstance(time, datetime) else None, lat * _SEMICIRCLE, lon * _SEMICIRCLE
            if count > MAX_FIXES_OF_A_TRACK:
                break
    except MemoryError:
        raise
    except Exception:  # On damaged bytes fitdecode raises more than its own errors.
        if not count:
            raise BadFile(note(_DAMAGED)) from None
    if count > MAX_FIXES_OF_A_TRACK:
        raise _too_many()


class _Points:
    """Takes GPX's and TCX's points from the parser as they come, so that no tree of a long track is built."""

    _FIELDS = ("time", "Time", "LatitudeDegrees", "LongitudeDegrees")

    def __init__(self) -> None:
        self.found: list[RawPoint] = []
        self.root = ""
        self._values: dict[str, str] = {}
        self._text = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition("}")[2]
        self.root, self._text = self.root or name, ""
        if self.root not in ("gpx", "TrainingCenterDatabase"):
            raise BadFile(note(_UNKNOWN))
        if name in ("trkpt", "rtept", "Trackpoint"):
            self._values = dict(attributes)

    def data(self, text: str) -> None:
        self._text = (self._text + text).lstrip()[:100]

    def end(self, tag: str) -> None:
        name, values = tag.rpartition("}")[2], self._values
        if name in self._FIELDS:
            values.setdefault(name, self._text)
        elif name == "Trackpoint":
            self.found.append((values.get("Time"), values.get("LatitudeDegrees"), values.get("LongitudeDegrees")))
        elif name in ("trkpt", "rtept"):
            self.found.append((values.get("time") if name == "trkpt" else None, values.get("lat"), values.get("lon")))
        if len(self.found) > MAX_FIXES_OF_A_TRACK:
            raise _too_many()

    def close(self) -> None:
        pass


def _xml(data: bytes) -> list[RawPoint]:
    """Only digits matter here, so a name in a wrong encoding is no reason to refuse a track."""
    points = _Points()
    # Every byte is a letter in Latin-1. The parser still knows UTF-16 when it sees it.
    parser = DefusedXMLParser(target=points, encoding="iso-8859-1")
    try:
        parser.feed(data if b"\0" in data[:4] else data.lstrip(BLANKS).rstrip(b"\0\x1a"))
        parser.close()
    except DefusedXmlException:
        raise BadFile(note(_UNKNOWN)) from None
    except (ParseError, ValueError):
        raise BadFile(note(_DAMAGED if points.root else _UNKNOWN)) from None
    return points.found
