"""Reads a GPX, TCX or FIT file, and keeps only its positions and times."""

import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from io import BytesIO
from zipfile import ZIP_STORED, is_zipfile

import fitdecode
from fitdecode.utils import compute_crc

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import parse_time
from nutikas_live.formats.format_detection import unpack
from nutikas_live.formats.reading import BadFile, note
from nutikas_live.maps.files.track_xml import DAMAGED, UNKNOWN, RawPoint, xml_points
from nutikas_live.maps.limits import MAX_FIXES_OF_A_TRACK, MAX_TRACK_BYTES
from nutikas_live.maps.model.tracks import fix_of
from nutikas_live.maps.rules.lengths import length_of, pieces
from nutikas_live.maps.rules.passes import Circles, Pass
from nutikas_live.maps.rules.strays import Point, without_strays
from nutikas_live.maps.rules.watch_clocks import in_order
from nutikas_live.rogaine.model.contests import Checkpoint

_SEMICIRCLE = 180 / 2**31
# The bits of a FIT message's first byte, and the number of the message that holds a position.
_SHORT_HEADER, _DEFINITION, _WITH_DEVELOPER_FIELDS = 0x80, 0x40, 0x20
_RECORD = 20
# A program that has no time for a point may write 1970, or FIT's own 1989.
_EARLIEST = 946_684_800
_ZIP_HEADER = struct.Struct("<8xH16xHH")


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
    points = _fit(_with_true_size(data)) if data[8:12] == b".FIT" else xml_points(data, _check_count)
    fixes, placed = list[Point](), False
    for time, lat, lon, segment in points:
        with suppress(ValueError):
            if fix := fix_of(0, float(lat), float(lon)):
                placed = True
                if (dt := parse_time(time)) >= _EARLIEST:
                    fixes.append((dt, fix.lat, fix.lon, segment))
    if not placed:
        raise BadFile(note(N_("The file holds no track with positions. Was GPS on when it was recorded?")))
    if not fixes:
        message = N_("The track has no times, as in a planned route. Export the activity as it was recorded.")
        raise BadFile(note(message))
    if not (track := without_strays(in_order(fixes))):
        raise BadFile(note(DAMAGED))
    metres, passes = length_of(pieces(track)), Circles(checkpoints, radius).passes(track)
    return TrackReading(track.packed(), len(track), metres, track.times[0], track.times[-1], passes)


def _check_count(points: int) -> None:
    if points > MAX_FIXES_OF_A_TRACK:
        raise BadFile(note(N_("The track has more than the limit of %(limit)s points."), limit=MAX_FIXES_OF_A_TRACK))


def _inflated(data: bytes, wbits: int) -> bytes:
    """As far as it goes, if it is cut short."""
    try:
        return zlib.decompressobj(wbits).decompress(data, MAX_TRACK_BYTES + 1)
    except zlib.error:
        raise BadFile(note(DAMAGED)) from None


def _unpacked(data: bytes) -> bytes:
    """Garmin hands out an activity as a zip with one file in it, and Strava's archive has each in gzip."""
    if data.startswith(b"PK\x03\x04") and len(data) > _ZIP_HEADER.size and not is_zipfile(BytesIO(data)):
        # A zip that is cut short has lost its list of files, but the first one follows its own header.
        method, name_size, extra_size = _ZIP_HEADER.unpack_from(data)
        data = data[_ZIP_HEADER.size + name_size + extra_size :]
        data = data if method == ZIP_STORED else _inflated(data, -zlib.MAX_WBITS)
        if not data:
            raise BadFile(note(DAMAGED))
    elif data.startswith(b"PK\x03\x04"):
        members = unpack(data, MAX_TRACK_BYTES)
        names = [name for name in members if re.fullmatch(r"(?i)(?!__MACOSX).*\.(gpx|tcx|fit)", name)]
        if len(names) != 1:
            raise BadFile(note(UNKNOWN))
        return members[names[0]]
    if data.startswith(b"\x1f\x8b"):
        data = _inflated(data, 16 + zlib.MAX_WBITS)
    if len(data) > MAX_TRACK_BYTES:
        raise BadFile(note(N_("The file unpacks past the limit of %(size)s MiB."), size=MAX_TRACK_BYTES // 2**20))
    return data


def _with_true_size(data: bytes) -> bytes:
    """A watch writes the size of a FIT file's data into its header last. After a crash it is 0, or too small."""
    size = int.from_bytes(data[4:8], "little")
    end = data[0] + size + 2
    if size and (len(data) <= end or data[end + 8 : end + 12] == b".FIT" or not compute_crc(data[:end])):
        return data
    # The space that was set aside for the rest of the file would read as points.
    if data.endswith((bytes(32), b"\xff" * 32)):
        data = data.rstrip(data[-1:])
    return data[:4] + max(0, len(data) - data[0]).to_bytes(4, "little") + data[8:]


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
    _check_count(_fit_records(data))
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
                    yield time if isinstance(time, datetime) else None, lat * _SEMICIRCLE, lon * _SEMICIRCLE, 0
            if count > MAX_FIXES_OF_A_TRACK:
                break
    except MemoryError:
        raise
    except Exception:  # On damaged bytes fitdecode raises more than its own errors.
        if not count:
            raise BadFile(note(DAMAGED)) from None
    _check_count(count)
