"""Who has not come, of a team whose others have."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.visits import MemberKey


class Missing(NamedTuple):
    """`key` is a person's id, or a card or a phone that is nobody's. A card with no name has its number as one."""

    key: MemberKey
    name: str | int


@dataclass(frozen=True, slots=True)
class Roll:
    """A team's people, who holds each card and phone, and what those are called by themselves.

    Each of the `ways` is one way to be the whole team, as cards, phones or people.
    """

    people: Sequence[Person]
    holders: Mapping[MemberKey, str]
    labels: Mapping[MemberKey, str | int]
    ways: Sequence[Collection[MemberKey]]

    def who(self, key: MemberKey) -> MemberKey:
        return self.holders.get(key, key)

    def missing(self, come: Collection[MemberKey], still_moving: Collection[int] = ()) -> list[Missing] | None:
        """None if those that have `come` are of none of the ways. A person has come with any card or phone of theirs.

        Their other one may be with a team-mate, though: if someone holds nothing, or if it is `still_moving`.
        """
        here = set(map(self.who, come))
        way = next((each for each in self.ways if not here.isdisjoint(map(self.who, each))), None)
        if way is None:
            return None
        awaited = set(map(self.who, way))
        absent, everyone = awaited - here, {each.id for each in self.people}
        if spare := [each for each in way if each in self.holders and each not in come and self.who(each) in here]:
            empty_handed = everyone - awaited - here
            if len(empty_handed) > len(awaited - everyone):
                absent |= empty_handed
        return self.named(absent) + [Missing(each, each) for each in still_moving if each in spare]

    def named(self, keys: Iterable[MemberKey]) -> list[Missing]:
        """Each person once, in the team's order, and then what is nobody's."""
        wanted = set(map(self.who, keys))
        names: dict[MemberKey, str | int] = {each.id: each.name for each in self.people}
        names |= self.labels
        names |= {each: each if isinstance(each, int) else "?" for each in sorted(wanted - names.keys(), key=str)}
        return [Missing(key, name) for key, name in names.items() if key in wanted]
