"""The points of a GPX or TCX file, as far as they are whole."""

import json
from collections.abc import Callable, Mapping

from lxml import etree

from nutikas_live.core.i18n import N_
from nutikas_live.formats.reading import BadFile, note

UNKNOWN = N_("This is not a track. Export the activity from your watch or app as GPX, TCX or FIT.")
DAMAGED = N_("The track's file is damaged or cut short. Export it again.")

# A time, a latitude and a longitude as the file has them, any of which may be unreadable, and its segment's number.
RawPoint = tuple[object, str | float, str | float, int]

_POINTS = ("trkpt", "rtept", "Trackpoint")
_FIELDS = {"time": "time", "Time": "time", "LatitudeDegrees": "lat", "LongitudeDegrees": "lon"}
_SEGMENTS = ("trkseg", "Track")
# The file is read as the content of these elements. So it can have no DTD, and the parser, which stops at the end of
# the outermost element, goes on after an end tag too many, or to a second document that an app has appended.
_WRAPPERS = 100
# At 256 the parser would stop, and not say so.
_DEEPEST = 250


class _Points:
    """Takes the points from the parser as they come, so that no tree of a long track is built."""

    def __init__(self, check_count: Callable[[int], None]) -> None:
        self._check_count = check_count
        self.found: list[RawPoint] = []
        self.root = ""
        self.depth = self._segment = 0
        self._values: dict[str, str] | None = None
        # The element that has begun last, if it has not ended, and its text.
        self._open = self._text = ""

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        name = self._open = tag.rpartition("}")[2]
        self._text, self.depth = "", self.depth + 1
        if not self.root and self.depth > _WRAPPERS:
            self.root = name
            if name not in ("gpx", "TrainingCenterDatabase"):
                raise BadFile(note(UNKNOWN))
        if self.depth > _DEEPEST:
            raise BadFile(note(DAMAGED))
        if name in _POINTS or name in _SEGMENTS:
            self.close()
            self._segment += name in _SEGMENTS
        if name in _POINTS:
            self._values = {key: attributes[key] for key in ("lat", "lon") if key in attributes}
            # A route's times are when it was drawn.
            self._values |= {"time": ""} if name == "rtept" else {}

    def data(self, text: str) -> None:
        self._text = (self._text + text).lstrip()[:100]

    def end(self, tag: str) -> None:
        """The parser ends no element where the file is cut, so a value that is cut is never taken."""
        name = tag.rpartition("}")[2]
        if name in _FIELDS and name == self._open and self._values is not None:
            self._values.setdefault(_FIELDS[name], self._text)
        elif name in _POINTS:
            self.close()
        self._open, self.depth = "", self.depth - 1

    def close(self) -> None:
        """Ends the point that is open."""
        if (values := self._values) is not None:
            lat, lon = (values.get(key, "")[:100].replace(",", ".") for key in ("lat", "lon"))
            self._values = None
            self.found.append((values.get("time"), lat, lon, self._segment))
            self._check_count(len(self.found))


def xml_points(data: bytes, check_count: Callable[[int], None]) -> list[RawPoint]:
    """Only digits matter here, so a name in a wrong encoding is no reason to refuse a track."""
    if not (encoding := json.detect_encoding(data)).startswith("utf-8"):
        data = data.decode(encoding, "replace").encode("ascii", "replace")
    if b"<!ENTITY" in data:
        raise BadFile(note(UNKNOWN))
    points = _Points(check_count)
    # Every byte is a letter in Latin-1.
    parser = etree.XMLParser(target=points, recover=True, encoding="latin1", resolve_entities=False, no_network=True)
    etree.fromstring(b"<file>" * _WRAPPERS + data, parser)
    if not points.root:
        raise BadFile(note(UNKNOWN))
    if points.depth > _WRAPPERS and not any(time and lon for time, _, lon, _ in points.found):
        raise BadFile(note(DAMAGED))
    return points.found
