"""What the exported formats share."""

import csv
import re
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from io import StringIO
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from nutikas_live.formats.cells import guarded
from nutikas_live.web.times import duration

Cell = str | int | Decimal | datetime | timedelta | None

# How our files name the program that wrote them.
CREATOR = "Nutikas Live"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def _csv_cell(cell: Cell, separator: str) -> object:
    match cell:
        case str():
            return guarded(cell)
        case Decimal():
            return f"{cell:f}".replace(".", "," if separator == "semicolon" else ".")
        case datetime():
            return cell.replace(tzinfo=None).isoformat(" ")
        case timedelta():
            return duration(int(cell.total_seconds()))
    return cell


def as_csv(rows: Iterable[Sequence[Cell]], separator: str) -> bytes:
    """Excel reads UTF-8 only after a byte-order mark, and forgets the mark if a `sep=` line follows it."""
    text = StringIO()
    writer = csv.writer(text, delimiter=";" if separator == "semicolon" else ",")
    writer.writerows([_csv_cell(cell, separator) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def add(parent: Element, tag: str, text: object = None, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    if text is not None:
        element.text = _NOT_IN_XML.sub("", str(text))
    return element


def as_xml(root: Element, level: int = 0) -> bytes:
    """Above level 0 it is a part of a document."""
    indent(root, level=level)
    start = "  " * level if level else '<?xml version="1.0" encoding="UTF-8"?>\n'
    return f"{start}{tostring(root, encoding='unicode')}\n".encode()
