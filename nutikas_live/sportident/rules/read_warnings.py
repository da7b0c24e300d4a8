"""What is worth a second look in a read-out, and what to do about it."""

from collections.abc import Iterator

from nutikas_live.core.errors import FieldError
from nutikas_live.core.i18n import N_
from nutikas_live.formats.reading import listed
from nutikas_live.rogaine.model.contests import Contest, Kind
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.rules.admission import SAME_MOMENT_SECONDS
from nutikas_live.rogaine.rules.times import is_left_over
from nutikas_live.sportident.model import Content, Readout
from nutikas_live.sportident.rules.card_times import weekday_of
from nutikas_live.sportident.rules.punches import Stations, is_trial, timeline

_UNKNOWN_CARD = N_("No team has card %(card)s. Give it to a team, and this read counts.")
_TRIAL = N_("The card was read before the contest opened, so this read counts for nothing. Clear it before the start.")
_UNKNOWN_CODES = N_("No checkpoint has these codes: %(codes)s. Add each as a checkpoint, or as a further code of one.")
_SHARED_CODES = N_("Several checkpoints have these codes: %(codes)s. Give each checkpoint a code of its own.")
_NOT_CLEARED = N_(
    "The card has punches from before the race, so it may not have been cleared. "
    "Check the team's start and its visits, and delete those that are not from this race."
)
_WRONG_DAY = N_(
    "The weekdays on the card do not fit its dates. It may not have been cleared, or a station's date may be wrong. "
    "Check the team's start and its visits."
)
_FULL = N_("The card is full, so any later punches are lost. Enter them as a paper record, from the stations' backups.")
_UNTIMED = N_("The card kept no time for these: %(codes)s. Each has the time of the punch before it. Check them.")
_NO_START = N_("The card has no start, and nor has the team. Give the class a mass start, or type the team's start.")
_NO_FINISH = N_(
    "The card has no finish. Have the runner punch the finish and read out again, or type the team's finish."
)
_EARLY_FINISH = N_("The card's finish is before the team's start. Check the start, and the finish station's clock.")


def _warning(text: str, **values: object) -> FieldError:
    return FieldError("", text, values)


def _about(text: str, codes: list[str | None]) -> Iterator[FieldError]:
    if codes:
        yield _warning(text, codes=listed(dict.fromkeys(codes)))


def warnings(
    readout: Readout, content: Content, team: Team | None, stations: Stations, contest: Contest, finished_later: bool
) -> Iterator[FieldError]:
    """`content` is dated. `finished_later` says that a later read of the card has a finish."""
    if team is None:
        yield _warning(_UNKNOWN_CARD, card=readout.card)
    if is_trial(readout, content, contest):
        yield _warning(_TRIAL)
        return
    found = [(punch.code, len(stations.with_code(punch.code))) for punch in content.punches]
    yield from _about(_UNKNOWN_CODES, [code for code, count in found if not count])
    yield from _about(_SHARED_CODES, [code for code, count in found if count > 1])
    yield from _of_times(content, team, stations, contest)
    if content.is_full:
        yield _warning(_FULL)
    yield from _about(_UNTIMED, [punch.code for punch in content.punches if punch.time is None])
    if team and team.start_dt is None and content.start is None:
        yield _warning(_NO_START)
    if content.finish is None and not finished_later:
        yield _warning(_NO_FINISH)


def _of_times(content: Content, team: Team | None, stations: Stations, contest: Contest) -> Iterator[FieldError]:
    timed = [(k, p, p.time + stations.correction(p, k)) for k, p in timeline(content) if p.time is not None]
    own_start = next((dt for kind, _, dt in timed if kind == Kind.START), None)
    start = team.start_dt if team and own_start is None else own_start
    early = (dt < start - SAME_MOMENT_SECONDS for kind, _, dt in timed if start is not None and kind == Kind.REGULAR)
    if (any(early) and not content.counted) or any(is_left_over(dt, contest) for _, _, dt in timed):
        yield _warning(_NOT_CLEARED)
    elif any(p.weekday not in (None, weekday_of(p.time or 0, contest.time_zone)) for _, p, _ in timed):
        yield _warning(_WRONG_DAY)
    if team and any(kind == Kind.FINISH and dt < (team.start_dt or dt) for kind, _, dt in timed):
        yield _warning(_EARLY_FINISH)
