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
class Mark:
    code: str
    points: str = ""
    kind: str = ""
    lat: str = ""
    lon: str = ""
    qr_text: str = ""


def from_xml(root: Element, reading: Reading[Any]) -> list[Mark]:
    if root.tag == "CourseData":
        third = root.get("iofVersion", "").startswith("3") or root.find("RaceCourseData") is not None
        reading.format = "iof3" if third else "iof2"
        marks = _with_courses(list(_iof3(root) if third else _iof2(root)), root, reading)
    elif root.tag == "gpx":
        reading.format, marks = "gpx", list(_gpx(root))
    elif root.tag == "kml":
        reading.format, marks = reading.format or "kml", list(_kml(root))
    else:
        message = N_("This XML file holds <%(tag)s>. Checkpoints come from IOF CourseData, GPX or KML.")
        raise BadFile(note(message, tag=root.tag))
    return [mark for mark in marks if mark.kind.lower() not in _NOT_CHECKPOINTS]


def _iof3(root: Element) -> Iterator[Mark]:
    for control in root.iterfind("RaceCourseData/Control"):
        position = {} if (found := control.find("Position")) is None else found.attrib
        code = text_at(control, "Id") or text_at(control, "Name")
        yield Mark(code, "", control.get("type", ""), position.get("lat", ""), position.get("lng", ""))


def _iof2(root: Element) -> Iterator[Mark]:
    """Its positions are on the paper or in a national grid, never in degrees."""
    kinds = {"StartPoint": "Start", "Control": "", "FinishPoint": "Finish"}
    for point in root:
        if point.tag in kinds:
            yield Mark(text_at(point, point.tag + "Code"), kind=kinds[point.tag])


def _with_courses(marks: list[Mark], root: Element, reading: Reading[Any]) -> list[Mark]:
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
    defined = {mark.code for mark in marks}
    marks += [Mark(code) for code in kinds if code not in defined]
    for mark in marks:
        mark.kind = mark.kind or kinds.get(mark.code, "")
        mark.points = scores.get(mark.code, [""])[0]
    if disputed := [code for code, values in scores.items() if len(set(values)) > 1]:
        message = N_("The courses disagree on the points of %(codes)s. The first course's were taken.")
        reading.warnings.append(note(message, codes=listed(disputed)))
    return marks


def _gpx(root: Element) -> Iterator[Mark]:
    for point in root.findall("wpt") or root.findall("rte/rtept"):
        yield Mark(
            text_at(point, "name"),
            text_at(point, "extensions/points"),
            text_at(point, "extensions/kind"),
            point.get("lat", ""),
            point.get("lon", ""),
        )


def _kml(root: Element) -> Iterator[Mark]:
    for place in root.iter("Placemark"):
        if coordinates := text_at(place, "Point/coordinates") or text_at(place, "MultiGeometry/Point/coordinates"):
            lon, lat, *_ = [*coordinates.split(","), ""]
            data = {
                _HEADERS.get(header_key(each.get("name", ""))): text_at(each, "value") or text_at(each, ".")
                for each in (*place.iterfind("ExtendedData/Data"), *place.iterfind("ExtendedData/*/SimpleData"))
            }
            yield Mark(text_at(place, "name"), data.get("points", ""), "", lat.strip(), lon.strip())
