"""Tells a file's format from its content, and opens it as an XML tree, as sheets of cells or as GeoJSON."""

import re
import zipfile
import zlib
from dataclasses import dataclass
from io import BytesIO
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import orjson
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from nutikas_live.core.i18n import N_
from nutikas_live.formats import foreign_formats
from nutikas_live.formats.cells import one_line, trimmed
from nutikas_live.formats.decoding import decode
from nutikas_live.formats.reading import BadFile, Reading, note

MAX_UNPACKED_BYTES = 50 * 1024 * 1024
MAX_ARCHIVE_MEMBERS = 2_000
MAX_CELLS = 5_000_000
# What may come before an XML declaration: UTF-8's byte-order mark, and white space.
BLANKS = b"\xef\xbb\xbf \t\r\n"

_XML = re.compile(rb"[\xef\xbb\xbf\xff\xfe\0\s]*<")
# Windows programs declare Latin-1 and write its superset, which has Š and Ž. Browsers read it so too.
_LATIN_1 = re.compile(rb"""(?i)^(<\?xml[^>]*["'])(?:iso-8859-1|latin-?1)(?=["'])""")
_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,8})([0-9]{1,12})["'][^<>]*(?<!/)>""")
_JSON = re.compile(r'\s*(\[\s*)?\{\s*["}]')
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")

_DAMAGED = N_("The file is damaged or protected by a password. Save it again and retry.")
_NOT_XML = N_("The file is not well-formed XML: %(cause)s. Check that it has the encoding that its first line names.")
_ENTITIES = N_("XML files that declare entities are not accepted.")


@dataclass(frozen=True, slots=True)
class Workbook:
    """The visible sheets by name."""

    sheets: dict[str, list[list[str]]]


@dataclass(frozen=True, slots=True)
class Features:
    """Those of a GeoJSON file."""

    items: list[dict[str, Any]]


def open_file(data: bytes, encoding: str | None, reading: Reading[Any]) -> Element | Workbook | Features | str:
    """Text that is neither XML nor JSON comes back as it is. An XML tree's tags have lost their namespaces."""
    foreign_formats.refuse_by_beginning(data)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        members = unpack(data)
        if any(name.lower() == "xl/workbook.xml" for name in members):
            reading.format = "xlsx"
            return _workbook(data, members)
        maps = [name for name in members if name.lower().endswith(".kml") and not name.startswith("__MACOSX")]
        if not maps:
            raise foreign_formats.archive_refusal(members)
        reading.format, data = "kmz", members[min(maps, key=lambda name: name.count("/"))]
    if _XML.match(data):
        return parse_xml(decode(data, encoding, reading) if encoding else data)
    text = decode(data, encoding, reading)
    if not text.strip():
        raise BadFile(note(N_("The file is empty.")))
    if _JSON.match(text):
        reading.format = "geojson"
        return _features(text)
    text = text.rstrip("\0\x1a")
    if _BINARY.search(text):
        raise BadFile(note(foreign_formats.UNKNOWN))
    reading.format = "csv"
    return text


def unpack(data: bytes, limit: int = MAX_UNPACKED_BYTES) -> dict[str, bytes]:
    """A member is read only as far as the size that it claims, so one that lies fails its checksum."""
    try:
        with zipfile.ZipFile(BytesIO(data)) as archive:
            entries = archive.infolist()
            if len(entries) > MAX_ARCHIVE_MEMBERS or sum(each.file_size for each in entries) > limit:
                message = N_("The archive unpacks past the limit of %(size)s MiB or %(count)s files.")
                raise BadFile(note(message, size=limit // 2**20, count=MAX_ARCHIVE_MEMBERS))
            members = {}
            for entry in entries:
                # zipfile bounds the output of these two methods only.
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise BadFile(note(_DAMAGED))
                with archive.open(entry) as member:
                    members[entry.filename] = member.read(entry.file_size + 1)
            return members
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError, ValueError):
        raise BadFile(note(_DAMAGED)) from None


def parse_xml(xml: bytes | str) -> Element:
    """The parser reads bytes in the encoding that they declare. It allows no blank line before that declaration."""
    try:
        root = fromstring(
            xml.lstrip() if isinstance(xml, str) else _LATIN_1.sub(rb"\1windows-1252", xml.lstrip(BLANKS))
        )
    except DefusedXmlException:
        raise BadFile(note(_ENTITIES)) from None
    except (ParseError, ValueError, LookupError) as error:
        raise BadFile(note(_NOT_XML, cause=error)) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    foreign_formats.refuse_by_root(root.tag)
    return root


def _features(text: str) -> Features:
    try:
        document = orjson.loads(text)
    except orjson.JSONDecodeError as error:
        raise BadFile(note(N_("The file is not well-formed JSON: %(cause)s."), cause=error)) from None
    kind = document.get("type") if isinstance(document, dict) else None
    items = [document] if kind == "Feature" else document.get("features") if kind == "FeatureCollection" else None
    if not isinstance(items, list) or not all(isinstance(each, dict) for each in items):
        raise BadFile(note(N_("This JSON file is not GeoJSON. Export it as GeoJSON, IOF XML, xlsx or CSV.")))
    return Features(items)


def text_at(element: Element, path: str) -> str:
    return one_line(element.findtext(path) or "")


def _check_extent(part: bytes) -> None:
    """calamine allocates the whole rectangle up to the last filled cell, and aborts the process if it cannot."""
    if b"<!ENTITY" in part:
        raise BadFile(note(_ENTITIES))
    columns, height, width = set(), 0, 0
    for cell in _CELL.finditer(part):
        columns.add(cell[1])
        height = max(height, int(cell[2]))
    for letter in max((each.upper() for each in columns), key=lambda each: (len(each), each), default=b""):
        width = width * 26 + letter - ord("A") + 1
    if width * height > MAX_CELLS:
        message = N_("A sheet spans more than the limit of %(limit)s cells. Copy the table to a new workbook.")
        raise BadFile(note(message, limit=MAX_CELLS))


def _workbook(data: bytes, members: dict[str, bytes]) -> Workbook:
    for part in members.values():
        _check_extent(part)
    try:
        with CalamineWorkbook.from_filelike(BytesIO(data)) as book:
            grids = {
                sheet.name: book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                for sheet in book.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
            }
    except (KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException:  # A panic in calamine is not an Exception, and its class cannot be imported.
        raise BadFile(note(_DAMAGED)) from None
    return Workbook({name: [[cell_text(value) for value in row] for row in grid] for name, grid in grids.items()})


def cell_text(value: object) -> str:
    if isinstance(value, float):
        # Excel shows 15 digits; the rest is noise from binary fractions.
        return f"{value:.15g}"
    return trimmed(str(value)) if value != "" else ""
