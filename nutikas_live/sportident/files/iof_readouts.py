"""An IOF 3.0 ResultList as read-outs: each member's result is one."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from math import floor
from xml.etree.ElementTree import Element

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import INT32
from nutikas_live.formats.format_detection import text_at
from nutikas_live.formats.reading import BadFile, Reading, note
from nutikas_live.formats.writing import CREATOR
from nutikas_live.rogaine.rules.admission import SAME_MOMENT_SECONDS
from nutikas_live.rogaine.rules.local_time import LONGEST_RACE_DAYS
from nutikas_live.rogaine.rules.numbers import card_number, team_number
from nutikas_live.sportident.files.config_plus import OTHER_FILE
from nutikas_live.sportident.files.read_rows import Entrant, ReadRow, seconds_of
from nutikas_live.sportident.limits import MAX_PUNCHES_IN_A_READ
from nutikas_live.sportident.model import DAY, Content, Punch
from nutikas_live.sportident.shapes import PLAUSIBLE

# With these, a start time is only the one that was planned.
_NOT_STARTED = ("DidNotStart", "DidNotEnter", "Cancelled", "Inactive")


def read(root: Element, now: int, reading: Reading[ReadRow]) -> None:
    if root.tag != "ResultList" or root.find("IOFVersion") is not None:
        raise BadFile(note(OTHER_FILE))
    reading.format = "iof3"
    for row, (entry, result) in enumerate(_results(root), 1):
        try:
            content = _content(result, now, counted=root.get("creator") == CREATOR)
        except ValueError as fault:
            reading.errors.append(note(N_("'%(value)s' cannot be read as a time or a punch."), row, value=fault))
            continue
        has_started = content.start and text_at(result, "Status") not in _NOT_STARTED
        if has_started or content.finish or content.punches:
            cards = (card_number((each.text or "").strip()) for each in result.iterfind("ControlCard"))
            reading.rows.append(ReadRow(row, tuple(filter(None, cards)), content, _entrant(entry, result)))


def _results(root: Element) -> Iterator[tuple[Element, Element]]:
    for entry in root.iterfind("ClassResult/*"):
        if entry.tag in ("PersonResult", "TeamResult"):
            for result in (*entry.iterfind("Result"), *entry.iterfind("TeamMemberResult/Result")):
                yield entry, result


def _entrant(entry: Element, result: Element) -> Entrant:
    person = " ".join(filter(None, (text_at(entry, f"Person/Name/{part}") for part in ("Given", "Family"))))
    number = team_number(text_at(entry, "BibNumber") or text_at(result, "BibNumber"))
    scores = (each.text for each in result.iterfind("Score") if each.get("type", "Score") == "Score")
    try:
        score = round(_number(next(scores, None) or ""))
    except ValueError:
        score = None
    return Entrant(
        text_at(entry, "EntryId"), number, text_at(entry, "Name") or person, score, text_at(result, "Status")
    )


def _number(text: str) -> float:
    try:
        if abs(number := float(text)) <= INT32:
            return number
    except ValueError:
        pass
    raise ValueError(text)


def _moment(text: str) -> datetime | None:
    try:
        moment = datetime.fromisoformat(text.upper()) if text else None
        if moment is None or seconds_of(moment) in PLAUSIBLE:
            return moment
    except (ValueError, OverflowError):
        pass
    raise ValueError(text)


def _content(result: Element, now: int, counted: bool) -> Content:
    start, finish = (_moment(text_at(result, tag)) for tag in ("StartTime", "FinishTime"))
    if start and finish and (start.tzinfo is None) != (finish.tzinfo is None):
        zone = start.tzinfo or finish.tzinfo
        start, finish = start.replace(tzinfo=zone), finish.replace(tzinfo=zone)
    if start and finish:
        finish += timedelta(days=_days_missing(finish - start, text_at(result, "Time")))
    punches = [_punch(each, start) for each in result.iterfind("SplitTime") if each.get("status") != "Missing"]
    if len(punches) > MAX_PUNCHES_IN_A_READ:
        raise ValueError(f"SplitTime {len(punches)}")
    last = finish or start
    first_punch, last_punch = (Punch(None, seconds_of(each)) if each else None for each in (start, finish))
    return Content(
        seconds_of(last) if last else now,
        _by_time(punches),
        first_punch,
        last_punch,
        is_local=last is not None and last.tzinfo is None,
        counted=counted,
    )


def _days_missing(elapsed: timedelta, stated: str) -> int:
    """Some programs give the finish the start's date. Only whole days are added: `Time` may hold a penalty too."""
    with suppress(ValueError):
        if (seconds := _number(stated)) > 0 and (days := round((seconds - elapsed.total_seconds()) / DAY)) > 0:
            return min(days, LONGEST_RACE_DAYS)
    return int(-DAY < elapsed.total_seconds() < -SAME_MOMENT_SECONDS and not stated.startswith("-"))


def _punch(split: Element, start: datetime | None) -> Punch:
    code, after = text_at(split, "ControlCode"), text_at(split, "Time")
    if not 0 < len(code) <= 128:
        raise ValueError(code)
    if not after or start is None:
        return Punch(code, None)
    if (time := seconds_of(start) + floor(start.microsecond / 1e6 + _number(after))) not in PLAUSIBLE:
        raise ValueError(after)
    return Punch(code, time)


def _by_time(punches: list[Punch]) -> tuple[Punch, ...]:
    """One with no time stays after the one that it follows in the file."""
    keyed, last = [], 0
    for punch in punches:
        last = punch.time or last
        keyed.append((last, punch))
    return tuple(punch for _, punch in sorted(keyed, key=lambda entry: entry[0]))
