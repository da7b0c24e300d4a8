"""Who a team's members are, and when they were all at a checkpoint."""

from collections.abc import Collection, Iterable

from nutikas_live.rogaine.limits import MAX_CARDS_OF_A_TEAM
from nutikas_live.rogaine.model.class_rules import EveryMember
from nutikas_live.rogaine.model.teams import Team, UserTeam
from nutikas_live.rogaine.model.visits import Fact, MemberKey

# Each is one way to be the whole team: all its cards, or all its phones.
Groups = tuple[frozenset[MemberKey], ...]


def size_of(team: Team) -> int:
    """By its list of names."""
    return len(team.members(MAX_CARDS_OF_A_TEAM))


def groups(team: Team, members: Iterable[UserTeam], facts: Collection[Fact]) -> Groups:
    """Someone who joined after the finish is a member only once they have scanned.

    A phone beside cards is mostly in the pocket of someone who also has a card. It is a further member only if it
    scans, and the team has more names than it has either cards or phones.
    """
    scanned = {f.user_team_id for f in facts if f.clock_error is not None and f.checkpoint_id and not f.is_stopped}
    phones = [each.id for each in members if not each.joined_late or each.id in scanned]
    scanning = [each for each in phones if each in scanned]
    # A hired card that has been handed back is known by its punches.
    cards = {card.number for card in team.si_cards} | {f.card for f in facts if f.card and not (f.moved or f.obstacle)}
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
