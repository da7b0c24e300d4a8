"""Which of a track's passes are visits, where a contest is punched by GPS. docs/maps.md says it in words.

static/js/participant/punching.js does the same on the phone, and shared cases hold the two together.
Only the server looks into a track's pauses, since that takes the fixes that come after them.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from nutikas_live.maps.model.tracks import Track
from nutikas_live.maps.rules import pauses
from nutikas_live.maps.rules.passes import Pass
from nutikas_live.maps.rules.strays import step_metres
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint, Kind
from nutikas_live.rogaine.rules.admission import SAME_MOMENT_SECONDS

# A team that has finished stays by the finish. One that is only passing does not.
STAY_SECONDS = 300
STAY_METRES = 150
# How long a tracker that has reached a checkpoint is given to come closer, or to leave.
SETTLE_SECONDS = 30


class Ending(Enum):
    """What the end of a track means: more may come, it has been waited for long enough, or it is the end of a file."""

    OPEN = auto()
    WAITED_OUT = auto()
    FINAL = auto()


@dataclass(frozen=True, slots=True)
class SoFar:
    """What is known of the team. A finish `may_be_a_stop` if nothing but a track speaks for it.

    `known` are the checkpoints and times of all its scans, also those that are held or were deleted. `visits` are
    those of its markings, less starts and finishes. `course` and `radius` are for finding those in a pause.
    """

    window: range
    earliest_start: int
    duration: int
    start: int | None
    finish: int | None
    may_be_a_stop: bool
    known: Sequence[tuple[str, int]]
    visits: Sequence[tuple[str, int]]
    course: Collection[Checkpoint] = ()
    radius: int = pauses.ASLEEP_METRES


@dataclass(slots=True)
class Punches:
    """If it `reopens`, the team's finish was only a stop. `unsettled` is to be looked at again in `wait` seconds."""

    visits: list[Pass] = field(default_factory=list)
    reopens: bool = False
    unsettled: Pass | None = None
    wait: int = 0


def punches(
    passes: Sequence[Pass], track: Track, so_far: SoFar, ending: Ending, on_trial: int | None = None
) -> Punches:
    """The track's fixes from the time `on_trial` may yet turn out to be strays."""
    passes = sorted([*_in_pauses(track, so_far), *passes], key=lambda each: each.dt)
    # A team that waits at the start for the opening came closest to it a moment before.
    dated = (replace(each, dt=max(each.dt, so_far.window.start)) for each in passes if each.left >= so_far.window.start)
    passes = [each for each in dated if each.dt in so_far.window]
    setting_out = _setting_out(passes, so_far) if so_far.start is None else None
    start = setting_out.dt if setting_out else so_far.start
    if start is None:
        return Punches()
    passes = [each for each in passes if each.dt >= start]
    ordinary = [each for each in passes if each.checkpoint.kind not in TIMED]
    firsts = _first_visits(ordinary, so_far)
    finishes = [each for each in passes if each.checkpoint.kind == Kind.FINISH and firsts and firsts[0] < each.dt]
    end = _end(finishes, firsts, track, ending)
    result, finish = Punches(), so_far.finish
    if finish is not None and so_far.may_be_a_stop:
        latest = min(start + so_far.duration, end.dt) if end else start + so_far.duration
        result.reopens = any(finish < dt <= latest for dt in firsts)
        finish = None if result.reopens else finish
    if finish is None and end:
        finish, result.visits = end.dt, [end]
    visits = [each for each in ordinary if finish is None or each.dt <= finish]
    if ending is Ending.OPEN and finish is None:
        if going_on := [each for each in visits if each.left >= (on_trial or track.times[-1])]:
            result.unsettled, result.wait = going_on[0], SETTLE_SECONDS
        if home := _homecoming(finishes, firsts, track):
            result.unsettled, result.wait = home, STAY_SECONDS
        visits = [each for each in visits if each not in going_on]
    result.visits = _unknown([*filter(None, [setting_out]), *visits, *result.visits], so_far)
    return result


def _in_pauses(track: Track, so_far: SoFar) -> list[Pass]:
    """A team that has scanned a checkpoint in the meantime was not waiting at the start."""
    leavings = pauses.departures(track, so_far.course, so_far.radius) if so_far.start is None else ()
    starts = (
        each
        for each in leavings
        if not any(other != each.checkpoint.id and each.entered < dt < each.dt for other, dt in so_far.known)
    )
    return [*starts, *pauses.homecomings(track, so_far.course, so_far.radius)]


def _setting_out(passes: Sequence[Pass], so_far: SoFar) -> Pass | None:
    """The last pass of a start before the first checkpoint, so that walking about beforehand starts no clock.

    A pause that was only near the start stands in for a pass that is missing. After one, the team was planning.
    """
    latest = None
    for each in passes:
        if each.checkpoint.kind == Kind.START and each.dt >= so_far.earliest_start:
            is_only_near = latest is not None and latest.metres <= so_far.radius < each.metres
            latest = latest if is_only_near else each
        elif latest and each.checkpoint.kind not in TIMED:
            return latest if _unknown([latest], so_far) else None
    return None


def _first_visits(ordinary: Sequence[Pass], so_far: SoFar) -> list[int]:
    """When the team first came to each checkpoint, in order."""
    visits = [*so_far.visits, *((each.checkpoint.id, each.dt) for each in ordinary)]
    return sorted(dict(sorted(visits, key=lambda visit: -visit[1])).values())


def _homecoming(finishes: Sequence[Pass], firsts: Sequence[int], track: Track) -> Pass | None:
    """The first pass since the last new checkpoint that the team has stayed by. It may stroll through again."""
    return next((each for each in finishes if each.dt > firsts[-1] and _has_stayed(each, track)), None)


def _end(finishes: Sequence[Pass], firsts: Sequence[int], track: Track, ending: Ending) -> Pass | None:
    if ending is not Ending.FINAL:
        home = _homecoming(finishes, firsts, track)
        return home if home and (ending is Ending.WAITED_OUT or track.times[-1] >= home.dt + STAY_SECONDS) else None
    if not finishes:
        return None
    last_news = max(dt for dt in firsts if dt < finishes[-1].dt)
    returns = [each for each in finishes if each.dt > last_news]
    # A checkpoint after that was on the way to the car, but only if the team had stopped first.
    return returns[0] if last_news == firsts[-1] or any(_has_stayed(each, track) for each in returns) else None


def _has_stayed(finish: Pass, track: Track) -> bool:
    """As far as the track goes."""
    spot = finish.dt, finish.lat, finish.lon
    return all(step_metres(spot, fix) <= STAY_METRES for fix in track.between(finish.dt, finish.dt + STAY_SECONDS))


def _unknown(passes: Sequence[Pass], so_far: SoFar) -> list[Pass]:
    """A pass that a scan, the phone or a team-mate has told of is not told again."""
    known, fresh = list(so_far.known), []
    for each in passes:
        first, last = each.entered - SAME_MOMENT_SECONDS, each.left + SAME_MOMENT_SECONDS
        if not any(checkpoint_id == each.checkpoint.id and first <= dt <= last for checkpoint_id, dt in known):
            known.append((each.checkpoint.id, each.dt))
            fresh.append(each)
    return fresh
