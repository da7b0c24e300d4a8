"""Whom an erasure is about, and what is left of an entry of the audit trail without them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import orjson

from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.rules import names
from nutikas_live.rogaine.rules.mentions import NEUTRAL, Mentions

Side = Mapping[str, Any]


class Named(NamedTuple):
    """A name that a contest holds. One that is in no team has the `key` by which its feature knows it."""

    name: str
    team_id: str | None
    key: str = ""


@dataclass(frozen=True, repr=False)
class Erasure:
    """`person` is None for someone who is not among a team's people. The team itself may have been deleted.

    `phones` are the ids of their user-teams, and `logins` those of the guests and accounts that hold these.
    Once `nobody_is_left` in the team, whatever says where it has been is about someone who is erased.
    """

    contest_id: str
    named: Named
    person: Person | None
    mentions: Mentions
    phones: frozenset[str] = frozenset()
    logins: frozenset[str] = frozenset()
    nobody_is_left: bool = False

    @property
    def team_id(self) -> str | None:
        return self.named.team_id

    def owns_positions_of(self, user_team_id: str | None) -> bool:
        """Of those in their team. What an organiser has entered is no member's."""
        return self.nobody_is_left or user_team_id in self.phones

    def is_contact(self, emergency_contact: str) -> bool:
        """Whether someone has given them as theirs. To share their own emergency contact is not that."""
        return self._as_a_contact.from_any_text(emergency_contact) != emergency_contact

    @cached_property
    def _as_a_contact(self) -> Mentions:
        return replace(self.mentions, details=frozenset(filter(None, [self.person.phone if self.person else None])))

    def from_text(self, text: str, team_id: str | None) -> str:
        """For what somebody wrote about that team, or about none."""
        is_own = team_id is not None and team_id == self.team_id
        return self.mentions.from_own_text(text) if is_own else self.mentions.from_any_text(text)


def _listed(value: Any) -> list[Any]:
    """An import's entry holds a list as its JSON text."""
    return list(orjson.loads(value) if isinstance(value, str) else value or ())


def members_in(side: Side) -> list[str]:
    if "people" in side:
        return [each["name"] for each in _listed(side["people"])]
    return names.split(side.get("memberNames") or "")


def people_in(side: Side) -> Iterator[tuple[str | None, str]]:
    """Each name on one side of an entry about a team, with its person's id if the entry has that."""
    if "people" in side:
        yield from ((each.get("id"), each["name"]) for each in _listed(side["people"]))
    else:
        yield from ((None, each) for each in members_in(side))
    more = side.get("holder"), *(card["name"] for card in _listed(side.get("siCards")))
    yield from ((None, each) for each in more if each)


def side_without(erasure: Erasure, side: Side) -> dict[str, Any]:
    """One side of an entry about their team. It goes by the field, so no key, code or QR text is touched."""
    if side.get("teamId", erasure.team_id) != erasure.team_id:  # A marking that was moved between teams.
        return dict(side)
    return {field: value and _value_without(erasure, side, field, value) for field, value in side.items()}


def _value_without(erasure: Erasure, side: Side, field: str, value: Any) -> Any:
    mentions = erasure.mentions
    match field:
        case "name" | "teamName":
            return mentions.from_team_name(value)
        case "memberNames":
            return mentions.from_list(value)
        case "holder":
            return NEUTRAL if mentions.is_theirs(value) else value
        case "people" | "siCards":
            items = [each | {"name": NEUTRAL} if _is_them(erasure, each) else each for each in _listed(value)]
            return orjson.dumps(items).decode() if isinstance(value, str) else items
        case "heldScans":
            return [side_without(erasure, each) for each in value]
        case "lat" | "lon":
            # A held scan's entry does not say whose it was.
            return None if "userTeamId" not in side or erasure.owns_positions_of(side["userTeamId"]) else value
        case "phoneId":
            return None if value in erasure.logins else value
    return value


def _is_them(erasure: Erasure, item: Side) -> bool:
    if not (name := item["name"]):
        return False
    person = erasure.person
    is_own = person and (item.get("id") == person.id or item.get("number") in person.cards)
    return erasure.mentions.is_theirs(name) or bool(is_own and name in erasure.mentions.spellings)
