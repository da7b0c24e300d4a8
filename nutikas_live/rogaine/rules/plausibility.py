"""Flags on markings that an organiser may want to look at. They inform, and never reject."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from math import inf

from nutikas_live.core.geography import metres_between
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint, Contest
from nutikas_live.rogaine.model.visits import FROM_FIXES, Fact, Flag

TOLERANCE_SECONDS = 120
NEAR_METRES = 150
# In a straight line through a forest: out of reach on foot, and hardly within it on a bicycle.
TOP_METRES_PER_SECOND = 10
# These say how a scan arrived, which cannot be worked out later.
_ON_ARRIVAL = (Flag.LATE, Flag.AFTER_REVEAL, Flag.UNTIMED)


def metres_apart(one: Checkpoint | Fact, other: Checkpoint | Fact) -> float | None:
    """None unless both have a position."""
    if one.lat is None or one.lon is None or other.lat is None or other.lon is None:
        return None
    return _metres(one.lat, one.lon, other.lat, other.lon)


@lru_cache(maxsize=8192)
def _metres(lat: str, lon: str, other_lat: str, other_lon: str) -> float:
    """The same legs come up in scan after scan."""
    return metres_between((float(lat), float(lon)), (float(other_lat), float(other_lon)))


def flags(marking: Fact, earlier: Sequence[Fact], contest: Contest, checkpoints: Mapping[str, Checkpoint]) -> str:
    """All but the judge's own. `earlier` are the team's facts that arrived before this one."""
    if not marking.checkpoint_id:
        return marking.flags
    checkpoint = checkpoints[marking.checkpoint_id]
    found = []
    if marking.clock_error is not None and marking.source not in FROM_FIXES:  # A phone dated it.
        if abs(marking.clock_error) > TOLERANCE_SECONDS:
            found.append(Flag.CLOCK)
        if checkpoint.kind in TIMED and marking.received_at - marking.claimed_dt > TOLERANCE_SECONDS:
            found.append(Flag.DELAYED)
    if checkpoint.lat is not None:
        if (metres_apart(marking, checkpoint) or 0) > NEAR_METRES:
            found.append(Flag.FAR)
        if not (marking.flags and marking.is_untimed) and _too_fast(marking, earlier, checkpoints):
            found.append(Flag.FAST)
    if marking.dt < contest.open_from:
        found.append(Flag.BEFORE_OPENING)
    if marking.flags:
        found += (flag for flag in _ON_ARRIVAL if flag in marking.flags.split())
    return " ".join(found)


def with_flag(flags: str, flag: Flag, is_set: bool) -> str:
    """For the judge's own."""
    if is_set == (flag in flags):
        return flags
    others = [each for each in flags.split() if each != flag]
    return " ".join([*others, flag] if is_set else others)


def _too_fast(marking: Fact, earlier: Sequence[Fact], checkpoints: Mapping[str, Checkpoint]) -> bool:
    """Legs run between neighbours in time, not in arrival, or every late upload would look impossible."""
    before = after = None
    since, dt, until = -inf, marking.dt, inf
    # From the last to arrive, which is nearly always the neighbour. The others are then ruled out by time alone.
    for other in reversed(earlier):
        if since < other.dt <= until and other.checkpoint_id and not (other.is_stopped or other.is_untimed):
            if other.dt <= dt:
                before, since = other, other.dt
            else:
                after, until = other, other.dt
    for neighbour in (before, after):
        if neighbour:
            metres = metres_apart(checkpoints[marking.checkpoint_id], checkpoints[neighbour.checkpoint_id]) or 0
            if metres - NEAR_METRES > TOP_METRES_PER_SECOND * abs(marking.dt - neighbour.dt):
                return True
    return False
