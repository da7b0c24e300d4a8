"""Where the course is, so that a position from anywhere else, such as a runner's home, is never published."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import median, median_low

from nutikas_live.core.geography import Place, metres_between
from nutikas_live.rogaine.model.contests import Checkpoint
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import Fact
from nutikas_live.rogaine.rules.plausibility import NEAR_METRES, metres_apart

# A position farther than this from a checkpoint is no mere error of GPS: whoever had it was somewhere else.
APART_METRES = 500
# So many teams' scans are asked where a checkpoint is.
WITNESS_TEAMS = 40
# A place that only one team tells of is believed up to so many times the usual distance from the course's middle.
LONE_FACTOR = 3
LONE_METRES = 1000


def _place(scan: Fact) -> Place:
    return float(scan.lat or 0), float(scan.lon or 0)


def _middle(places: Sequence[Place], tie_breaker: Place) -> Place:
    lats, lons = zip(*places, *[tie_breaker] * (1 - len(places) % 2), strict=True)
    return median(lats), median(lons)


def located(course: Mapping[str, Checkpoint], scans: Iterable[Fact]) -> dict[str, Checkpoint]:
    """The checkpoints whose place is known. One that has no position is put where most teams scanned it.

    `scans` have positions, and are in order of time.
    """
    found = {each.id: each for each in course.values() if each.place}
    by_team: dict[str, dict[str, Place]] = defaultdict(dict)
    for scan in scans:
        if scan.checkpoint_id not in found:
            by_team[scan.checkpoint_id].setdefault(scan.team_id, _place(scan))
    if not by_team:
        return found
    told = {checkpoint_id: list(places.values()) for checkpoint_id, places in by_team.items()}
    known = [each.place for each in found.values() if each.place]
    known += [_middle(places, places[0]) for places in told.values()]
    middle = _middle(known, known[0])
    reach = max(LONE_METRES, LONE_FACTOR * median_low(metres_between(middle, each) for each in known))
    for checkpoint_id, places in told.items():
        usual = _middle(places, middle)
        place = min(places, key=lambda each: metres_between(each, usual))
        is_agreed = 2 * sum(metres_between(each, place) <= NEAR_METRES for each in places) > max(2, len(places))
        if is_agreed or metres_between(place, middle) <= reach:
            found[checkpoint_id] = replace(course[checkpoint_id], lat=str(place[0]), lon=str(place[1]))
    return found


def is_on_course(marking: Fact, team: Team, places: Mapping[str, Checkpoint]) -> bool:
    """Whether it was made during the team's race, and at its checkpoint."""
    if team.start_dt is None or not team.start_dt <= marking.dt <= (team.finish_dt or marking.dt):
        return False
    checkpoint = places.get(marking.checkpoint_id)
    metres = metres_apart(marking, checkpoint) if checkpoint and marking.counts else None
    return metres is not None and metres <= APART_METRES
