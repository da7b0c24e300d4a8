"""Checkpoints as course setters' programs and spreadsheets write them, before any value is judged."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

from nutikas_live.core.i18n import N_
from nutikas_live.formats.format_detection import Features, cell_text, text_at
from nutikas_live.formats.reading import BadFile, Reading, listed, note
from nutikas_live.formats.shapes import MAX_COLUMNS, FileOptions
from nutikas_live.formats.tables import Record, records_under
from nutikas_live.formats.vocabulary import word
from nutikas_live.office.files.course_columns import LAYOUT

_NOT_CHECKPOINTS = ("crossingpoint", "endofmarkedroute")
# Purple Pen's starts and finishes have no codes. Its exports number them after these.
_PURPLE_PEN_CODES = {"start": "STA", "finish": "FIN"}


@dataclass(slots=True)
class RawCheckpoint:
    code: str
    points: str = ""
    kind: str = ""
    lat: str = ""
    lon: str = ""
    qr_text: str = ""


def from_xml(root: Element, reading: Reading[Any]) -> list[RawCheckpoint]:
    if root.tag == "CourseData":
        third = root.get("iofVersion", "").startswith("3") or root.find("RaceCourseData") is not None
        reading.format = "iof3" if third else "iof2"
        raw_checkpoints = _with_courses(list(_iof3(root) if third else _iof2(root)), root, reading)
    elif root.tag == "course-scribe-event":
        reading.format, raw_checkpoints = "ppen", _purple_pen(root, reading)
    elif root.tag == "gpx":
        reading.format, raw_checkpoints = "gpx", list(_gpx(root))
    elif root.tag == "kml":
        reading.format, raw_checkpoints = reading.format or "kml", list(_kml(root))
    else:
        message = N_("This XML file holds <%(tag)s>. Checkpoints come from IOF CourseData, Purple Pen, GPX or KML.")
        raise BadFile(note(message, tag=root.tag))
    return [raw for raw in raw_checkpoints if raw.kind.lower() not in _NOT_CHECKPOINTS]


def _iof3(root: Element) -> Iterator[RawCheckpoint]:
    for control in root.iterfind("RaceCourseData/Control"):
        position = {} if (found := control.find("Position")) is None else found.attrib
        code = text_at(control, "Id") or text_at(control, "Name")
        yield RawCheckpoint(code, "", control.get("type", ""), position.get("lat", ""), position.get("lng", ""))


def _iof2(root: Element) -> Iterator[RawCheckpoint]:
    """Its positions are on the paper or in a national grid, never in degrees. `lat` is north, and `lon` east."""
    kinds = {"StartPoint": "Start", "Control": "", "FinishPoint": "Finish", "CrossingPoint": "CrossingPoint"}
    for point in root:
        if point.tag in kinds:
            position = {} if (found := point.find("ControlPosition")) is None else found.attrib
            code = text_at(point, point.tag + "Code") or text_at(point, "ControlCode")
            yield RawCheckpoint(code, "", kinds[point.tag], position.get("y", ""), position.get("x", ""))


def _with_courses(raw_checkpoints: list[RawCheckpoint], root: Element, reading: Reading[Any]) -> list[RawCheckpoint]:
    """Scores, and often types, are written where a course uses a control."""
    kinds: dict[str, str] = {}
    scores: dict[str, list[str]] = {}
    for use in root.iter("CourseControl"):
        score = re.sub(r"\.0*$", "", text_at(use, "Score") or text_at(use, "ScoreOPoints"))
        for control in (*use.iterfind("Control"), *use.iterfind("ControlCode")):
            code = text_at(control, ".") or text_at(control, "ControlCode")
            kinds[code] = kinds.get(code) or use.get("type", "")
            if score:
                scores.setdefault(code, []).append(score)
    defined = {raw.code for raw in raw_checkpoints}
    raw_checkpoints += [RawCheckpoint(code) for code in kinds if code not in defined]
    for raw in raw_checkpoints:
        raw.kind = raw.kind or kinds.get(raw.code, "")
    return _with_points(raw_checkpoints, scores, reading)


def _with_points(
    raw_checkpoints: list[RawCheckpoint], scores: dict[str, list[str]], reading: Reading[Any]
) -> list[RawCheckpoint]:
    """`scores` has each code's points in every course that gives it some."""
    for raw in raw_checkpoints:
        raw.points = scores.get(raw.code, [""])[0]
    if disputed := [code for code, values in scores.items() if len(set(values)) > 1]:
        message = N_("The courses disagree on the points of %(codes)s. The first course's were taken.")
        reading.warnings.append(note(message, codes=listed(disputed)))
    return raw_checkpoints


def _purple_pen(root: Element, reading: Reading[Any]) -> list[RawCheckpoint]:
    """Its positions are on the paper. Crossing points and map exchanges are no checkpoints."""
    by_id: dict[str | None, RawCheckpoint] = {}
    counts = Counter[str]()
    for control in root.iterfind("control"):
        kind = control.get("kind", "normal")
        if kind in _PURPLE_PEN_CODES:
            counts[kind] += 1
            by_id[control.get("id")] = RawCheckpoint(f"{_PURPLE_PEN_CODES[kind]}{counts[kind]}", kind=kind)
        elif kind == "normal":
            by_id[control.get("id")] = RawCheckpoint(text_at(control, "code"))
    scores: dict[str, list[str]] = {}
    for use in root.iterfind("course-control[@points]"):
        if raw := by_id.get(use.get("control")):
            scores.setdefault(raw.code, []).append(use.attrib["points"])
    return _with_points(list(by_id.values()), scores, reading)


def _gpx(root: Element) -> Iterator[RawCheckpoint]:
    for point in root.findall("wpt") or root.findall("rte/rtept"):
        yield RawCheckpoint(
            text_at(point, "name"),
            text_at(point, "extensions/points"),
            text_at(point, "extensions/kind"),
            point.get("lat", ""),
            point.get("lon", ""),
        )


def _kml(root: Element) -> Iterator[RawCheckpoint]:
    for place in root.iter("Placemark"):
        if coordinates := text_at(place, "Point/coordinates") or text_at(place, "MultiGeometry/Point/coordinates"):
            lon, lat, *_ = [*coordinates.split(","), ""]
            data = {
                word("checkpoints", each.get("name", "")).meaning: text_at(each, "value") or text_at(each, ".")
                for each in (*place.iterfind("ExtendedData/Data"), *place.iterfind("ExtendedData/*/SimpleData"))
            }
            yield RawCheckpoint(text_at(place, "name"), data.get("points", ""), "", lat.strip(), lon.strip())


def geojson_records(features: Features, options: FileOptions, reading: Reading[Any]) -> list[Record]:
    """The points as a table, in which each property is a column."""
    points = [(row, each, found) for row, each in enumerate(features.items, 1) if (found := _position(each))]
    if others := len(features.items) - len(points):
        reading.warnings.append(note(N_("Features that are not points were left out: %(count)s."), count=others))
    tables = [_properties(each) for _, each, _ in points]
    names = dict.fromkeys(name for table in tables for name in table)
    kept = [name for name in names if word("checkpoints", name).meaning not in ("latitude", "longitude")]
    kept = kept[: MAX_COLUMNS - 2]
    body = [
        (row, [*(table.get(name, "") for name in kept), *position])
        for (row, _, position), table in zip(points, tables, strict=True)
    ]
    return records_under([*kept, "Longitude", "Latitude"], body, LAYOUT, options, reading)


def _position(feature: dict[str, Any]) -> list[str] | None:
    match feature.get("geometry"):
        case {"type": "Point", "coordinates": [lon, lat, *_]} | {"type": "MultiPoint", "coordinates": [[lon, lat, *_]]}:
            return [cell_text(lon), cell_text(lat)]
    return None


def _properties(feature: dict[str, Any]) -> dict[str, str]:
    """A feature with none may have an id."""
    given = feature.get("properties")
    values = given if isinstance(given, dict) and given else {"id": feature.get("id")}
    return {name: cell_text(value) for name, value in values.items() if isinstance(value, str | int | float)}
