"""The formats that people try and that cannot be read: what each is called, and what to export instead."""

import re
from collections.abc import Collection

from nutikas_live.core.i18n import N_
from nutikas_live.formats.reading import BadFile, note

UNKNOWN = N_("This kind of file cannot be imported. Export it as IOF XML, xlsx or CSV.")

_COURSES = N_("%(name)s files cannot be imported. Export the courses from that program as IOF XML.")
_ENTRIES = N_("%(name)s files cannot be imported. Export the entries or the start list from that program as IOF XML.")
_TABLE = N_("%(name)s files cannot be imported. Save the table as xlsx or CSV.")
_PLACES = N_("%(name)s files cannot be imported. Export the points as GeoJSON or GPX.")
_PICTURE = N_("%(name)s files cannot be imported. Export IOF XML, xlsx or CSV from the program that made this one.")
_PACKED = N_("%(name)s archives cannot be imported. Unpack this one, and import the file that is in it.")

_BEGINNINGS = {
    rb"\xad\x0c": ("OCAD", _COURSES),
    rb"\xd0\xcf\x11\xe0": (
        "Excel 97–2003 (.xls)",
        N_("%(name)s files and those with a password cannot be imported. Save the table as xlsx or CSV."),
    ),
    rb"\{\\rtf": ("RTF", _TABLE),
    rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype html|html|table)": ("HTML", _TABLE),
    rb"%PDF-": ("PDF", _PICTURE),
    rb"\x89PNG": ("PNG", _PICTURE),
    rb"\xff\xd8\xff": ("JPEG", _PICTURE),
    rb"\x00\x00\x27\x0a": ("Shapefile", _PLACES),
    rb"(?s)SQLite format 3\x00.{52}GP": ("GeoPackage", _PLACES),
    rb"(?s)[\x0c\x0e].{7}\.FIT": ("Garmin FIT", _PLACES),
    rb"\x1f\x8b": ("gzip", _PACKED),
    rb"7z\xbc\xaf": ("7z", _PACKED),
    rb"Rar!\x1a": ("RAR", _PACKED),
}
_MEMBERS = {
    r"content\.xml": ("OpenDocument", _TABLE),
    r"Index/.*\.iwa": ("Apple Numbers", _TABLE),
    r"word/document\.xml": ("Word", _TABLE),
    r"xl/workbook\.bin": ("Excel (.xlsb)", _TABLE),
    r".*\.shp": ("Shapefile", _PLACES),
    r".*": ("ZIP", _PACKED),
}
_ROOTS = {
    "map": ("OpenOrienteering Mapper", _COURSES),
    "meosdata": ("MeOS", _ENTRIES),
    "Workbook": ("Excel 2003 XML", _TABLE),
}


def _refusal(name: str, advice: str) -> BadFile:
    return BadFile(note(advice, name=name))


def refuse_by_beginning(data: bytes) -> None:
    for pattern, known in _BEGINNINGS.items():
        if re.match(pattern, data[:200]):
            raise _refusal(*known)


def map_refusal(data: bytes) -> BadFile:
    if re.match(rb"(?s)\xad\x0c|.{0,200}<map ", data):
        return BadFile(note(N_("This is the mapping program's own file. Export the map from it as KMZ or GeoTIFF.")))
    if re.match(rb"(?s).{0,200}<kml", data):
        return BadFile(note(N_("A KML file only names the map's picture. Export the map as KMZ, which holds it.")))
    return BadFile(note(N_("This cannot be read as a map. Use a KMZ, GeoTIFF, JPEG, PNG or PDF file.")))


def refuse_by_root(tag: str) -> None:
    if tag in _ROOTS:
        raise _refusal(*_ROOTS[tag])


def archive_refusal(names: Collection[str]) -> BadFile:
    matching = (known for pattern, known in _MEMBERS.items() if any(re.fullmatch(pattern, name) for name in names))
    return _refusal(*next(matching, _MEMBERS[".*"]))
