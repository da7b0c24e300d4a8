"""Checkpoints as course setters' programs and spreadsheets write them, before any value is judged."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.files.format_detection import text_at
from nutikas_live.rogaine.files.reading import BadFile, Reading, listed, note
from nutikas_live.rogaine.files.tables import Layout, by_header, header_key

_HEADERS = by_header(
    {
        "code": "code cpcode controlcode checkpointcode checkpoint control cp controlnumber controlno checkpointnumber "
        "cpnumber cpno cpnr kood kp kpkood kpnr kpnumber kontrollpunkt tunnus tunnusnumber tahis punkt",
        "points": "points point pts score value pointvalue punktid punkte punktisumma vaartus skoor",
        "type": "type kind checkpointtype controltype cptype tuup liik kptuup",
        "latitude": "latitude lat laius laiuskraad",
        "longitude": "longitude lon lng long pikkus pikkuskraad",
        "qrText": "qrtext qr qrcode cpid qrtekst qrkood qrkooditekst",
    }
)
# Any of these is the code, in this order, where no column says so outright.
_VAGUE = ("number", "nr", "no", "id", "name", "nimi")
_NOT_CHECKPOINTS = ("crossingpoint", "endofmarkedroute")


def _recognise(headers: Sequence[str]) -> list[str]:
    keys = [header_key(header) for header in headers]
    roles = [_HEADERS.get(key, "") for key in keys]
    if "code" not in roles and (vague := next((key for key in _VAGUE if key in keys), None)):
        roles[keys.index(vague)] = "code"
    return roles


LAYOUT = Layout(
    {
        "code": N_("Code"),
        "points": N_("Points"),
        "type": N_("Type"),
        "latitude": N_("Latitude"),
        "longitude": N_("Longitude"),
        "qrText": N_("QR text"),
    },
    _recognise,
)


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
    elif root.tag == "gpx":
        reading.format, raw_checkpoints = "gpx", list(_gpx(root))
    elif root.tag == "kml":
        reading.format, raw_checkpoints = reading.format or "kml", list(_kml(root))
    else:
        message = N_("This XML file holds <%(tag)s>. Checkpoints come from IOF CourseData, GPX or KML.")
        raise BadFile(note(message, tag=root.tag))
    return [raw for raw in raw_checkpoints if raw.kind.lower() not in _NOT_CHECKPOINTS]


def _iof3(root: Element) -> Iterator[RawCheckpoint]:
    for control in root.iterfind("RaceCourseData/Control"):
        position = {} if (found := control.find("Position")) is None else found.attrib
        code = text_at(control, "Id") or text_at(control, "Name")
        yield RawCheckpoint(code, "", control.get("type", ""), position.get("lat", ""), position.get("lng", ""))


def _iof2(root: Element) -> Iterator[RawCheckpoint]:
    """Its positions are on the paper or in a national grid, never in degrees."""
    kinds = {"StartPoint": "Start", "Control": "", "FinishPoint": "Finish"}
    for point in root:
        if point.tag in kinds:
            yield RawCheckpoint(text_at(point, point.tag + "Code"), kind=kinds[point.tag])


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
        raw.points = scores.get(raw.code, [""])[0]
    if disputed := [code for code, values in scores.items() if len(set(values)) > 1]:
        message = N_("The courses disagree on the points of %(codes)s. The first course's were taken.")
        reading.warnings.append(note(message, codes=listed(disputed)))
    return raw_checkpoints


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
                _HEADERS.get(header_key(each.get("name", ""))): text_at(each, "value") or text_at(each, ".")
                for each in (*place.iterfind("ExtendedData/Data"), *place.iterfind("ExtendedData/*/SimpleData"))
            }
            yield RawCheckpoint(text_at(place, "name"), data.get("points", ""), "", lat.strip(), lon.strip())
