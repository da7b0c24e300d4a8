"""Whether a team is at the base. Wherever that is in doubt, it is in the forest."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from nutikas_live.core.geography import Place, metres_between
from nutikas_live.rogaine.model.base import BaseMark, Sign
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint
from nutikas_live.rogaine.model.visits import MemberKey

# A class with a longer time limit has a base without being asked.
SHORT_RACE_SECONDS = 8 * 3600
# An arrival takes this long for a team, and this long for one card or phone. A later scan at the base means leaving.
ARRIVING_SECONDS = 300
REPEAT_SECONDS = 60
# A team that has just set out may pass the base's checkpoint on its way.
SETTING_OUT_SECONDS = 600
BASE_METRES = 500


@dataclass(slots=True)
class Stay:
    """A team's latest time at the base. `mark` is the organiser's, if nothing has changed since it.

    `there` has the cards and phones that came, and None if the whole team is vouched for.
    """

    since: int | None = None
    vouched_at: int | None = None
    left_at: int | None = None
    mark: BaseMark | None = None
    there: dict[MemberKey | None, int] = field(default_factory=dict)

    def has_lapsed(self, ends: Iterable[int], now: int) -> bool:
        """A team that rests would come to finish. One that has not by the end may have gone out unseen."""
        return self.since is not None and any((self.vouched_at or self.since) < end <= now for end in ends)


def latest_stay(start: int, signs: Iterable[Sign], marks: Iterable[BaseMark]) -> Stay:
    """Give each in order of time.

    Scans at the base do not take turns to mean in and out: one too many would then put a leaving team at the base.
    After the scan that means leaving, it takes a sign elsewhere or an organiser to let the team arrive again.
    """
    stay, set_out, may_arrive = Stay(), start, True
    events: list[Sign | BaseMark] = [*signs, *marks]
    for event in sorted((each for each in events if each.at >= start), key=lambda each: each.at):
        if isinstance(event, BaseMark) and event.at_base:
            stay = Stay(stay.since or event.at, event.at, mark=event, there=stay.there | {None: event.at})
        elif isinstance(event, BaseMark):
            stay, set_out, may_arrive = Stay(left_at=event.at, mark=event), event.at, True
        elif not event.at_base:
            stay, set_out, may_arrive = Stay(), set_out if stay.since is None and may_arrive else event.at, True
        elif stay.since is None:
            if may_arrive and event.at - set_out >= SETTING_OUT_SECONDS:
                stay = Stay(event.at, there={event.card or event.phone: event.at})
        elif event.is_deliberate and _means_leaving(event, stay.since, stay):
            stay, set_out, may_arrive = Stay(left_at=event.at), event.at, False
        elif event.at <= (stay.since or 0) + ARRIVING_SECONDS:
            stay.there.setdefault(event.card or event.phone, event.at)
    return stay


def _means_leaving(sign: Sign, since: int, stay: Stay) -> bool:
    came = stay.there.get(sign.card or sign.phone, sign.at)
    return sign.at - since > ARRIVING_SECONDS or sign.at - came > REPEAT_SECONDS


def places(course: Collection[Checkpoint]) -> list[Place]:
    """Where the base is: at its checkpoints, or if it has none, at the start and the finish."""
    there = [each for each in course if each.is_base] or [each for each in course if each.kind in TIMED]
    return [each.place for each in there if each.place]


def is_away(position: Place, base: Collection[Place]) -> bool:
    return bool(base) and all(metres_between(position, each) > BASE_METRES for each in base)
