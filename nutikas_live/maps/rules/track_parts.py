"""Which part of a member's positions is kept, and which is the team's race. The rest may be the way home."""

from collections.abc import Iterable, Sequence

from nutikas_live.maps.model.arrivals import Drop, DropReason
from nutikas_live.maps.model.tracks import Fix, Track, TrackFile
from nutikas_live.rogaine.model.contests import Contest, ContestClass
from nutikas_live.rogaine.model.teams import Status, Team
from nutikas_live.rogaine.rules.plausibility import TOLERANCE_SECONDS

# A tracker can be tried out on the day before, and a lost team is looked for long after the close.
MARGIN_SECONDS = 24 * 3600
# One member may still be out when the team has its finish.
AFTER_FINISH_SECONDS = 6 * 3600
# With no cut-off, a team that is this late is no longer followed by spectators.
LATE_SECONDS = 1800
_FINEST_SECONDS = 3
_MOST_DRAWN = 4000


def kept(fixes: Iterable[Fix], contest: Contest, finish: int | None, now: int) -> tuple[list[Fix], list[Drop]]:
    """Those that are kept, and why the others are not. A fix from a clock that is ahead is dated by its arrival."""
    first, last = contest.open_from - MARGIN_SECONDS, contest.open_to + MARGIN_SECONDS
    last = last if finish is None else min(last, finish + AFTER_FINISH_SECONDS)
    taken, drops = list[Fix](), list[Drop]()
    for fix in sorted(each._replace(dt=now) if each.dt > now + TOLERANCE_SECONDS else each for each in fixes):
        if first <= fix.dt <= last:
            taken.append(fix)
        else:
            drops.append(Drop(DropReason.TOO_EARLY if fix.dt < first else DropReason.TOO_LATE, dt=fix.dt))
    return taken, drops


def is_followed(team: Team, contest_class: ContestClass, contest: Contest, moment: int) -> bool:
    """Whether spectators may see where it is at that moment."""
    if team.start_dt is None or team.set_status == Status.RETIRED:
        return False
    cut_off = team.start_dt + (contest_class.max_duration or contest_class.duration + LATE_SECONDS)
    back = team.back_at if team.back_at and team.back_at > team.start_dt else None
    ends = team.finish_dt, back, cut_off, contest.open_to
    return team.start_dt <= moment < min(each for each in ends if each is not None)


def in_chains(files: Iterable[TrackFile]) -> list[list[TrackFile]]:
    """One sender's files that follow each other make one track, as when a watch is swapped. They come by their starts.

    Two that overlap for half of the shorter one or more were on two wrists.
    """
    chains: list[list[TrackFile]] = []
    for file in files:
        if chain := next((each for each in chains if _follows(file, each[-1])), None):
            chain.append(file)
        else:
            chains.append([file])
    return chains


def _follows(file: TrackFile, earlier: TrackFile) -> bool:
    shorter = min(each.last_dt - each.first_dt for each in (file, earlier))
    is_same_sender = (file.user_team_id, file.owner_id) == (earlier.user_team_id, earlier.owner_id)
    return is_same_sender and 2 * (earlier.last_dt - file.first_dt) < max(1, shorter)


def fair_share(sizes: Sequence[int], total: int) -> int:
    """The most that each may keep for all to fit in `total`. What the small ones leave goes to the others."""
    for place, size in enumerate(sorted(sizes)):
        if size > (share := total // (len(sizes) - place)):
            return max(1, share)
        total -= size
    return max(sizes, default=1)


def for_drawing(track: Track) -> Track:
    return track.every(max(_FINEST_SECONDS, (track.times[-1] - track.times[0]) // _MOST_DRAWN)) if track else track
