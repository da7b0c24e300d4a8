"""Who a team's members are, when they were all at a checkpoint, and the start and finish that they give the team."""

from collections.abc import Collection, Iterable, Sequence

from nutikas_live.rogaine.limits import MAX_CARDS_OF_A_TEAM
from nutikas_live.rogaine.model import Contest, Kind, MemberKey, Team
from nutikas_live.rogaine.model.class_rules import EveryMember

# Each is one way to be the whole team: all its cards, or all its phones.
Groups = tuple[frozenset[MemberKey], ...]

# A time this long before the opening is taken to be left over from another event.
LEFT_OVER_SECONDS = 3600


def size_of(team: Team) -> int:
    """By its list of names."""
    return len(team.members(MAX_CARDS_OF_A_TEAM))


def groups(team: Team, phones: Collection[str], scanning: Collection[str]) -> Groups:
    """`scanning` are those of the phones that have made a visit.

    A phone beside cards is mostly in the pocket of someone who also has a card. It is a further member only if it
    scans, and the team has more names than it has either cards or phones.
    """
    cards = [card.number for card in team.si_cards]
    if cards and scanning and max(len(cards), len(phones)) < size_of(team):
        return (frozenset([*cards, *scanning]),)
    ways: list[Collection[MemberKey]] = [cards, phones if len(phones) >= len(cards) else ()]
    return tuple(frozenset(way) for way in ways if way)


class Gathering:
    """The members at one checkpoint. Tell it of their visits in order of time."""

    def __init__(self, team: Groups, rule: EveryMember | None) -> None:
        self._team = team
        self._within = rule.within if rule else None
        self._last_seen: dict[MemberKey, int] = {}

    def completed_by(self, member: MemberKey, dt: int) -> bool:
        """Whether all are there now. If so they leave together, and a second visit needs them all again."""
        self._last_seen[member] = dt
        there = {each for each, seen in self._last_seen.items() if self._within is None or dt - seen <= self._within}
        if complete := any(group <= there for group in self._team):
            self._last_seen.clear()
        return complete


def time_of(
    kind: int, marks: Sequence[tuple[MemberKey | None, int]], team: Team, contest: Contest, needed: Groups
) -> int | None:
    """The team's start or finish, from its members' own. With `needed`, it finishes once all of a group have."""
    if kind == Kind.START:
        times = [dt for _, dt in marks]
        return min((dt for dt in times if not is_left_over(dt, contest)), default=min(times, default=None))
    if team.start_dt is None:
        return None
    first: dict[MemberKey | None, int] = {}
    for member, dt in sorted(marks, key=lambda mark: mark[1]):
        if dt >= team.start_dt:
            first.setdefault(member, dt)
    ways: Iterable[Collection[MemberKey | None]] = [*needed, [None]] if needed else [[each] for each in first]
    return min((max(first[each] for each in way) for way in ways if first.keys() >= set(way)), default=None)


def is_left_over(dt: int, contest: Contest) -> bool:
    return dt < contest.open_from - LEFT_OVER_SECONDS
