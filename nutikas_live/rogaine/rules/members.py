"""Who a team's members are, and when they were all at a checkpoint."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from nutikas_live.rogaine.model.class_rules import EveryMember
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import Team, UserTeam
from nutikas_live.rogaine.model.visits import Fact, MemberKey


@dataclass(frozen=True, slots=True)
class Members:
    """Each of the `ways` is one way to be the whole team. With none, any member's visit is the team's.

    `holders` has the id of the person who holds a card or a phone. One that is nobody's is a member by itself.
    """

    ways: tuple[frozenset[MemberKey], ...] = ()
    holders: Mapping[MemberKey, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.ways)

    def __contains__(self, card_or_phone: MemberKey) -> bool:
        return any(self.who(card_or_phone) in way for way in self.ways)

    def who(self, card_or_phone: MemberKey) -> MemberKey:
        return self.holders.get(card_or_phone, card_or_phone)

    def missing(self, there: Iterable[MemberKey]) -> frozenset[MemberKey]:
        """Who else must come, given the cards and phones that have. It goes by the way that is nearest to complete."""
        come = set(map(self.who, there))
        return min((way - come for way in self.ways if way & come), key=len, default=frozenset())


ANY_MEMBER = Members()


def holders_of(people: Iterable[Person], phones: Iterable[UserTeam]) -> dict[MemberKey, str]:
    """The id of the person who holds each card and each phone."""
    cards: dict[MemberKey, str] = {card: person.id for person in people for card in person.cards}
    return cards | {each.id: each.person_id for each in phones if each.person_id}


def members_of(team: Team, people: Sequence[Person], joined: Sequence[UserTeam], facts: Collection[Fact]) -> Members:
    """Everyone who holds a card or a phone. One who has left, or joined after the finish, counts once they scan.

    While a card or a phone is nobody's, it takes all the cards or all the phones, since a phone beside cards is mostly
    in the pocket of someone who also has a card. But if the team has more people than it has either cards or phones,
    and someone holds nothing, a phone that scans is taken to be with them.
    """
    scanned = {f.user_team_id for f in facts if f.clock_error is not None and f.checkpoint_id and not f.is_stopped}
    phones = [each.id for each in joined if not (each.joined_late or each.has_left) or each.id in scanned]
    scanning = [each for each in phones if each in scanned]
    # A hired card that has been handed back is known by its punches.
    cards = {card.number for card in team.si_cards} | {f.card for f in facts if f.card and not (f.moved or f.obstacle)}
    holders = holders_of(people, joined)
    held: list[MemberKey] = [*cards, *phones]
    ways: list[Collection[MemberKey]]
    holding = {holders.get(each) for each in held}
    if cards and scanning and max(len(cards), len(phones), len(holding - {None})) < len(people):
        ways, holders = [[*cards, *scanning]], holders_of(people, ())
    elif None not in holding:
        # Someone who was not on the entry, and has no card, may have joined only to watch.
        watching = {each.id for each in joined if cards and each.brought_person} - scanned
        ways = [[each for each in held if each not in watching]]
    else:
        ways = [cards, phones if len(phones) >= len(cards) else ()]
    return Members(tuple(frozenset(holders.get(each, each) for each in way) for way in ways if way), holders)


class Gathering:
    """The members at one checkpoint. Tell it of their visits in order of time."""

    def __init__(self, members: Members, rule: EveryMember | None) -> None:
        self._members = members
        self._within = rule.within if rule else None
        self._last_seen: dict[MemberKey, int] = {}

    def completed_by(self, card_or_phone: MemberKey, dt: int) -> bool:
        """Whether all are there now. If so they leave together, and a second visit needs them all again."""
        self._last_seen[self._members.who(card_or_phone)] = dt
        there = {each for each, seen in self._last_seen.items() if self._within is None or dt - seen <= self._within}
        if complete := any(way <= there for way in self._members.ways):
            self._last_seen.clear()
        return complete
