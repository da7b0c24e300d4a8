"""Whether what a tracker sends is good enough to punch by."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import median_low

from nutikas_live.maps.model.arrivals import Arrivals, Flow

# Few enough that a change of the app's settings shows within half a minute.
FIXES_LOOKED_AT = 9
# In real tracks, fixes this far apart found 99% of the punches, and fixes twice as far apart 91%.
SPARSE_SECONDS = 15
SILENT_SECONDS = 90


def flow_of(fixes: Sequence[Sequence[int]]) -> Flow | None:
    """Each has a time, whether it is rough and when it came. The newest is first."""
    if not fixes:
        return None
    times, rough, received = zip(*fixes, strict=True)
    interval = median_low(later - earlier for later, earlier in pairwise(times)) if len(times) > 1 else None
    return Flow(times[0], max(received), interval, (interval or 0) > SPARSE_SECONDS, 2 * sum(rough) > len(rough))


def is_silent(flow: Flow, now: int) -> bool:
    return now - flow.received_at > SILENT_SECONDS


def is_mended(arrivals: Arrivals, dropped_at: int) -> bool:
    """Whether a fix has been kept since one was dropped."""
    return arrivals.flow is not None and arrivals.flow.received_at > dropped_at


def last_heard(arrivals: Arrivals) -> int:
    return max([arrivals.flow.received_at if arrivals.flow else 0, *(at for _, at in arrivals.drops)])
