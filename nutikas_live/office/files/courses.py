"""Reads a file of checkpoints."""

import re
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import Model, Name
from nutikas_live.formats.cells import as_code, folded, whole_number
from nutikas_live.formats.format_detection import Features, open_file
from nutikas_live.formats.reading import BadFile, Reading, listed, note
from nutikas_live.formats.tables import records
from nutikas_live.formats.vocabulary import word
from nutikas_live.office.files import course_formats, course_grids
from nutikas_live.office.files.course_columns import LAYOUT
from nutikas_live.office.files.course_formats import RawCheckpoint
from nutikas_live.office.shapes import CheckpointOptions
from nutikas_live.rogaine.limits import MAX_CHECKPOINTS
from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.rogaine.rules.coordinates import degrees

KIND_NAMES: dict[int, str] = {
    Kind.REGULAR: "regular",
    Kind.FINISH: "finish",
    Kind.START: "start",
    Kind.NO_SCORE: "no score",
}
TOO_MANY = N_("A contest has a limit of %(limit)s checkpoints.")

_START = re.compile(r"(s|sta)[ -]?[0-9]{0,2}")
_FINISH = re.compile(r"(f|fin)[ -]?[0-9]{0,2}")
_ONE_WORD = re.compile(r"[^\W\d]+[ -]?[0-9]{0,2}")
_PART = r"([0-9]{1,3}(?:[.,][0-9]{1,20})?)"
_ANGLE = re.compile(
    rf"([NSEW-]?) ?{_PART} ?[°º]? ?(?:(?<=[°º ]){_PART} ?['′’] ?(?:{_PART} ?(?:[\"″”]|''))?)? ?([NSEW]?)"
)


class _Texts(Model):
    code: Name
    cpid: Name | None = None


@dataclass(frozen=True, slots=True)
class CheckpointRow:
    """None is what the file does not say."""

    row: int
    code: str
    kind: Kind | None
    score: int | None
    lat: str | None
    lon: str | None
    cpid: str | None


def code_key(code: str) -> str:
    return folded(as_code(code))


def kind_by_name(code: str) -> Kind:
    name = folded(code)
    meaning = word("types", name).meaning if _ONE_WORD.fullmatch(name) else ""
    if _START.fullmatch(name) or meaning == "START":
        return Kind.START
    return Kind.FINISH if _FINISH.fullmatch(name) or meaning == "FINISH" else Kind.REGULAR


def points_by_rule(code: str, rule: str) -> int:
    """A code under 10, or one that is no number, counts as 10."""
    if rule.isdigit():
        return int(rule)
    tens = max(whole_number(code) or 0, 10) // 10
    return tens * 10 if rule == "tens10" else tens


def read_checkpoints(data: bytes, options: CheckpointOptions) -> Reading[CheckpointRow]:
    reading: Reading[CheckpointRow] = Reading()
    source = open_file(data, options.encoding, reading)
    if isinstance(source, Element):
        found = list(enumerate(course_formats.from_xml(source, reading), 1))
    else:
        if isinstance(source, Features):
            table = course_formats.geojson_records(source, options, reading)
        else:
            table = records(source, LAYOUT, options, reading)
        if not any(column.role == "code" for column in reading.columns):
            message = N_("No column holds the checkpoints' codes. Head one 'Code', or choose the columns yourself.")
            reading.errors = [note(message)]
            return reading
        found = [(record.row, RawCheckpoint(*map(record.get, LAYOUT.labels))) for record in table]
    # Each of an event's races may list the same controls again.
    if len(found) > 10 * MAX_CHECKPOINTS:
        raise BadFile(note(TOO_MANY, limit=MAX_CHECKPOINTS))
    course_grids.to_degrees([raw for _, raw in found], options.crs, reading)
    judged = [(raw, row) for place, raw in found if (row := _judge(place, raw, reading))]
    if dropped := [row.code for raw, row in judged if (raw.lat or raw.lon) and row.lat is None]:
        message = N_("These positions are not a latitude and a longitude in degrees, and were dropped: %(codes)s.")
        reading.warnings.append(note(message, codes=listed(dropped)))
    _keep_distinct([row for _, row in judged], reading)
    if len(reading.rows) > MAX_CHECKPOINTS:
        raise BadFile(note(TOO_MANY, limit=MAX_CHECKPOINTS))
    reading.conclude(N_("The file holds no checkpoints."))
    return reading


def _judge(row: int, raw: RawCheckpoint, reading: Reading[CheckpointRow]) -> CheckpointRow | None:
    labels = {"code": N_("Code"), "cpid": N_("QR text")}
    texts = reading.checked(_Texts, row, labels, code=as_code(raw.code), cpid=raw.qr_text)
    points, kind = _unless_blank(raw.points), _unless_blank(raw.kind)
    if (score := whole_number(points)) is None and points:
        message = N_("The points must be a whole number from 0 up, such as 1000, not '%(value)s'.")
        reading.errors.append(note(message, row, value=points))
    if _kind(kind) is None and kind:
        message = N_("The type must be regular, start, finish or no score, not '%(value)s'.")
        reading.errors.append(note(message, row, value=kind))
    lat, lon = _angle(raw.lat, 90), _angle(raw.lon, 180)
    if lat is None or lon is None:
        lat = lon = None
    return CheckpointRow(row, texts.code, _kind(kind), score, lat, lon, texts.cpid) if texts else None


def _unless_blank(text: str) -> str:
    return "" if text.lower() in ("-", "–", "—", "n/a") else text


def _kind(text: str) -> Kind | None:
    if (number := whole_number(text)) in KIND_NAMES:
        return Kind(number or 0)
    return Kind[name] if (name := word("types", text).meaning) else None


def _angle(text: str, limit: int) -> str | None:
    """Decimal degrees, or degrees, minutes and seconds with a hemisphere's letter."""
    text = text.replace("−", "-")
    if (plain := degrees(text, limit)) is not None or not (found := _ANGLE.fullmatch(text.upper())):
        return plain
    before, *parts, after = found.groups(default="0")
    angle = sum(float(part.replace(",", ".")) / 60**place for place, part in enumerate(parts))
    if set(before + after) - set("-NS" if limit == 90 else "-EW"):
        return None
    return degrees(round(-angle if set(before + after) & set("-SW") else angle, 7), limit)


def _keep_distinct(rows: list[CheckpointRow], reading: Reading[CheckpointRow]) -> None:
    """A code may come twice only with two QR texts, as when a start has two boards."""
    by_code: dict[str, CheckpointRow] = {}
    by_text: dict[str | None, CheckpointRow] = {}
    for row in rows:
        twin = by_code.setdefault(code_key(row.code), row)
        owner = by_text.setdefault(row.cpid, row) if row.cpid else row
        if twin is not row and replace(row, row=twin.row) == twin:
            reading.warnings.append(note(N_("This repeats row %(first)s, and was left out."), row.row, first=twin.row))
        elif twin is not row and not (twin.cpid and row.cpid):
            message = N_("The code %(code)s is already on row %(first)s, with other values.")
            reading.errors.append(note(message, row.row, code=row.code, first=twin.row))
        elif owner is not row:
            reading.errors.append(note(N_("The same QR text is on row %(first)s."), row.row, first=owner.row))
        else:
            reading.rows.append(row)
