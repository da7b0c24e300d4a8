"""What is arriving from a tracker, in the words that both the race screen and the console show."""

from collections.abc import Iterator
from typing import Literal

from typing_extensions import TypedDict

from nutikas_live.core.errors import Translate
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import local
from nutikas_live.maps.model.arrivals import Arrivals, Drop, DropReason, Flow
from nutikas_live.maps.model.tracks import ROUGH_METRES
from nutikas_live.maps.rules import arrivals as rules
from nutikas_live.maps.shapes.tracks import OwnTrack
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.web.times import time_of_day

Level = Literal["good", "bad", "past"]


class ArrivalNote(TypedDict):
    """One thing to know of a tracker. `text` is in the reader's language.

    `code` is `arriving`, `sparse`, `rough` or `silent`. For a fix that was dropped it is `unknownFields`, `encrypted`,
    `unreadableTime`, `noPlace`, `tooEarly` or `tooLate`. `level` is `past` for a fault that no longer matters.
    """

    code: str
    level: Level
    text: str


class OwnTrackAndArrivals(OwnTrack):
    """`arrivals` is empty until something has come to this login's tracker."""

    arrivals: list[ArrivalNote]


_DROPPED = N_("A message that came at %(time)s was not used.")
_REASONS: dict[str, str] = {
    DropReason.UNKNOWN_FIELDS: N_("It has no position in fields that we know, such as lat and lon."),
    DropReason.ENCRYPTED: N_("It is encrypted. Remove the encryption key in OwnTracks."),
    DropReason.UNREADABLE_TIME: N_("Its time cannot be read. Send seconds since 1970, or a time in ISO 8601."),
    DropReason.NO_PLACE: N_("Its position is 0, 0 or no place at all. The phone may not have found the satellites."),
    DropReason.TOO_EARLY: N_("It is dated %(dated)s, and positions are kept only from a day before the opening."),
    DropReason.TOO_LATE: N_("It is dated %(dated)s, which is long after the race. The app can be turned off."),
}
_FIELDS = N_("Its fields: %(fields)s.")
_FIRST = N_("The first position has arrived.")
_ARRIVING = N_("The latest positions are %(seconds)s seconds apart.")
_SPARSE = N_("That is too sparse to punch: checkpoints can be missed. Set the app to send every 5 seconds.")
_SPARSE_TO_DRAW = N_("So the track will cut corners. Set the app to send every 5 seconds.")
_ROUGH = N_(
    "The latest positions may be over %(metres)s m off, which is too rough to punch or to draw. "
    "Go outdoors, and allow the app a precise location."
)
_SILENT = N_("No position has arrived since %(time)s. The phone has stopped or paused its sending, or has no signal.")


def notes(arrivals: Arrivals, contest: Contest, is_over: bool, now: int, translate: Translate) -> list[ArrivalNote]:
    """Once the team's race `is_over`, its silence is no news, and the app's settings need no mending."""
    found: list[ArrivalNote] = []
    for drop, received_at in arrivals.drops:
        level: Level = "past" if rules.is_mended(arrivals, received_at) else "bad"
        text = _why(drop, received_at, contest.time_zone, now, translate)
        found.append({"code": drop.reason, "level": level, "text": text})
    flow = arrivals.flow
    if flow and not is_over and rules.is_silent(flow, now):
        text = translate(_SILENT) % {"time": _moment(flow.received_at, contest.time_zone, now)}
        found.append({"code": "silent", "level": "bad", "text": text})
    for code, text in _quality(flow, contest, translate) if flow else ():
        if is_over or code != "arriving":
            found.append({"code": code, "level": "past" if is_over else "bad", "text": text})
        elif not any(each["level"] == "bad" for each in found):
            found.append({"code": code, "level": "good", "text": text})
    return sorted(found, key=lambda each: each["level"] == "past")


def _quality(flow: Flow, contest: Contest, translate: Translate) -> Iterator[tuple[str, str]]:
    spacing = translate(_FIRST) if flow.interval is None else translate(_ARRIVING) % {"seconds": flow.interval}
    if flow.is_rough:
        yield "rough", translate(_ROUGH) % {"metres": ROUGH_METRES}
    if flow.is_sparse:
        yield "sparse", f"{spacing} {translate(_SPARSE if contest.gps_punching else _SPARSE_TO_DRAW)}"
    elif not flow.is_rough:
        yield "arriving", spacing


def _why(drop: Drop, received_at: int, zone: str, now: int, translate: Translate) -> str:
    values = {"time": _moment(received_at, zone, now), "dated": _dated(drop.dt or 0, zone), "fields": drop.fields}
    sentences = _DROPPED, _REASONS[drop.reason], *([_FIELDS] if drop.fields else [])
    return " ".join(translate(each) % values for each in sentences)


def _moment(dt: int, zone: str, now: int) -> str:
    return time_of_day(dt, zone) if local(dt, zone).date() == local(now, zone).date() else _dated(dt, zone)


def _dated(dt: int, zone: str) -> str:
    return f"{local(dt, zone).date()} {time_of_day(dt, zone)}"
