"""What is worth a second look in a read-out, and what to do about it.

The column `readouts.warned` notes whether a read has any warning. So a new kind of warning needs a migration that
empties the column, and a trigger that empties it when what the warning looks at changes.
"""

from collections.abc import Iterator
from datetime import timedelta

from nutikas_live.core.errors import FieldError
from nutikas_live.core.i18n import N_
from nutikas_live.formats.reading import listed
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.rules.admission import SAME_MOMENT_SECONDS
from nutikas_live.rogaine.rules.times import is_left_over
from nutikas_live.sportident.rules.card_order import CardRun
from nutikas_live.sportident.rules.card_times import fits_weekday
from nutikas_live.sportident.rules.punches import is_trial
from nutikas_live.sportident.rules.stations import Stations, station_key

# A card's times may be this far ahead of the server's before they are worth a warning.
AHEAD_SECONDS = 15 * 60
# Most time zones are at least this far from UTC.
ZONE_SECONDS = 3600

_UNKNOWN_CARD = N_("No team has card %(card)s. Give it to a team, and this read counts.")
_TRIAL = N_("The card was read before the contest opened, so this read counts for nothing. Clear it before the start.")
_UNKNOWN_CODES = N_("No checkpoint has these codes: %(codes)s. Add each as a checkpoint, or as a further code of one.")
_SHARED_CODES = N_("Several checkpoints have these codes: %(codes)s. Give each checkpoint a code of its own.")
_SECOND_RUN = N_("This is another run on card %(card)s, after an earlier finish. Choose the team that ran it.")
_OLD = N_(
    "The card seems not to have been cleared. These punches are taken for an older race, and do not count: %(codes)s."
)
_OLD_OR_CLOCK = N_(
    "The times on the card step back. Either a station's clock was wrong, or the card was not cleared "
    "and these punches are from an older race: %(codes)s. They count until you say otherwise."
)
_BEHIND = N_("The clock of station %(code)s seems to be about %(time)s behind. Its punch has been put right.")
_AHEAD = N_("The clock of station %(code)s seems to be about %(time)s ahead. Its punch has been put right.")
_BEFORE_START = N_(
    "These punches are from before the start, and do not count: %(codes)s. The card may not have been cleared. "
    "If it was, check the start and the stations' clocks."
)
_AFTER_FINISH = N_("These punches are from after the card's finish: %(codes)s. Check the finish station's clock.")
_BEFORE_OPENING = N_(
    "The card's times are from before the contest opened. It may hold an older race, or the stations' clocks may not "
    "be in the contest's time zone, %(zone)s. That is under Settings."
)
_OTHER_ZONE = N_(
    "The card's times are later than they can be. The stations' clocks may not be in the contest's time zone, "
    "%(zone)s. That is under Settings."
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
    run: CardRun, team: Team | None, stations: Stations, contest: Contest, *, is_held: bool, finished_later: bool
) -> Iterator[FieldError]:
    """`is_held` says that some team has the card, and `finished_later` that a later read of it has a finish."""
    readout, content = run.readout, run.content
    if team is None:
        yield _warning(_SECOND_RUN if is_held else _UNKNOWN_CARD, card=readout.card)
    if is_trial(readout, content, contest):
        yield _warning(_TRIAL)
        return
    punches = content.punches[run.old :]
    found = [(punch.code, len(stations.with_code(punch.code))) for punch in punches]
    yield from _about(_UNKNOWN_CODES, [code for code, count in found if not count])
    yield from _about(_SHARED_CODES, [code for code, count in found if count > 1])
    yield from _of_order(run)
    yield from _of_times(run, team, contest)
    if content.is_full:
        yield _warning(_FULL)
    yield from _about(_UNTIMED, [punch.code for punch in punches if punch.time is None])
    if team and team.start_dt is None and run.start is None:
        yield _warning(_NO_START)
    if content.finish is None and not finished_later:
        yield _warning(_NO_FINISH)


def _of_order(run: CardRun) -> Iterator[FieldError]:
    """Once an organiser has said which punches are old, that is no longer worth a look."""
    codes = [each.code for each in run.content.punches]
    yield from _about(_OLD, codes[: run.old] if run.readout.old_punches is None else [])
    yield from _about(_OLD_OR_CLOCK, codes[: run.could_be_old])
    for station, error in () if run.could_be_old else run.wrong_clocks.items():
        yield _warning(
            _BEHIND if error.likely > 0 else _AHEAD, code=station, time=str(timedelta(seconds=abs(error.likely)))
        )


def _is_ahead(run: CardRun, team: Team | None, contest: Contest) -> bool:
    """Whether its clock times are in the future or, with the zone left at UTC, begin long after the team's start."""
    undated = run.readout.content
    if not (undated.period or undated.is_local):
        return False
    if max(run.moments) > run.readout.received_at + AHEAD_SECONDS:
        return True
    start = team.start_dt if team and contest.time_zone == "UTC" and run.finish is not None else None
    return start is not None and min(run.moments) > start + ZONE_SECONDS


def _of_times(run: CardRun, team: Team | None, contest: Contest) -> Iterator[FieldError]:
    if not run.moments:
        return
    content, zone = run.content, contest.time_zone
    timed = [(p, dt) for p, dt in zip(content.punches[run.old :], run.times[run.old :], strict=True) if dt is not None]
    start = team.start_dt if team and run.start is None else run.start
    early = [p.code for p, dt in timed if start is not None and dt < start - SAME_MOMENT_SECONDS]
    ends = [each for each in (run.start is not None and content.start, content.finish) if each]
    believed = [*ends, *(p for p, _ in timed if station_key(p.code or "") not in run.wrong_clocks)]
    if _is_ahead(run, team, contest):
        yield _warning(_OTHER_ZONE, zone=zone)
    elif early and not content.counted and not is_left_over(max(run.moments), contest):
        yield from _about(_BEFORE_START, early)
    elif is_left_over(min(run.moments), contest):
        yield _warning(_BEFORE_OPENING, zone=zone)
    elif not all(fits_weekday(each, each.time or 0, zone) for each in believed):
        yield _warning(_WRONG_DAY)
    if run.finish is not None and team and run.finish < (team.start_dt or run.finish):
        yield _warning(_EARLY_FINISH)
    elif run.finish is not None and not content.counted:
        yield from _about(_AFTER_FINISH, [p.code for p, dt in timed if dt > run.finish + SAME_MOMENT_SECONDS])
