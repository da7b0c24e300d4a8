"""What follows from a team's people: its categories, whose each card is, and whether its name gives a person away."""

from collections.abc import Sequence
from dataclasses import replace

import orjson

from nutikas_live.core.ids import new_id
from nutikas_live.core.names import name_key
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import SiCard, Team, cards_json
from nutikas_live.rogaine.rules import categories, names


def from_text(team_id: str, member_names: str, present: Sequence[Person] = ()) -> list[Person]:
    """The people that a list of names means. Those of the `present` whose names are in it keep their details."""
    is_one = any(name_key(each.name) == name_key(member_names) for each in present)  # Such as "Kask, Mari".
    free, people, listed = list(present), [], [member_names] if is_one else names.split(member_names)
    for name in listed:
        same = next((each for each in free if name_key(each.name) == name_key(name)), None)
        # A corrected spelling keeps its cards and phones. But details must not pass to someone with a similar name.
        gone = [] if same else [each for each in free if not each.has_details and each.name not in listed]
        if same := same or next((each for each in gone if names.is_respelling(each.name, name)), None):
            free.remove(same)
        people.append(replace(same, name=name) if same else Person(new_id(), team_id, name))
    return people


def settle(team: Team, contest: Contest, before: Sequence[Person], after: Sequence[Person]) -> list[Person]:
    """Call this whenever a team's people or its name change. It edits `team`, and returns the people to store.

    `memberNames` is left to the caller, since a text that a client has sent must come back as it was.
    """
    if renamed := _renamed_cards(team, before, after):
        team.si_cards_json = cards_json(renamed)
    # A name that was made from someone who has left the team is still theirs.
    team.is_named_after_person |= names.is_named_after(team.name, (each.name for each in after))
    follow_categories(team, contest, after)
    return with_cards(team, [replace(each, place=place) for place, each in enumerate(after)])


def rename(team: Team, name: str) -> None:
    """Call `settle` afterwards. A name that is only added to still gives away whom it did."""
    if name != team.name:
        team.is_named_after_person &= set(names.words_of(team.name)) <= set(names.words_of(name))
        team.name = name


def follow_categories(team: Team, contest: Contest, people: Sequence[Person]) -> None:
    if (counted := counted_for_categories(team, people)) is not None:
        team.categories_json = orjson.dumps(categories.of_people(counted, contest.ages, contest.first_day)).decode()


def counted_for_categories(team: Team, people: Sequence[Person]) -> list[Person] | None:
    """None while the team's categories stay as they are. Nobody takes them away just by joining after the start."""
    if team.keeps_categories or (team.categories and any(each.is_erased for each in people)):
        return None
    return [each for each in people if each.has_category or not each.came_late]


def _renamed_cards(team: Team, before: Sequence[Person], after: Sequence[Person]) -> list[SiCard]:
    """A card follows its holder's new name, and has none once they have left. Empty if no card changes."""
    now = {each.id: each.name for each in after}
    changed = {card: each for each in before if now.get(each.id) != each.name for card in each.cards}
    newcomers = [each for each in after if all(each.id != old.id for old in before)]

    def renamed(card: SiCard) -> SiCard:
        holder = changed.get(card.number)
        is_entered_again = holder and holder.id not in now and _fitting(card, newcomers)
        return card._replace(name=now.get(holder.id)) if holder and not is_entered_again else card

    cards = [renamed(card) for card in team.si_cards]
    return cards if cards != team.si_cards else []


def _fitting(card: SiCard, people: Sequence[Person]) -> list[Person]:
    return (names.meant_by(card.name, people) or names.listed_shortly(card.name, people)) if card.name else []


def with_cards(team: Team, people: Sequence[Person]) -> list[Person]:
    """A card is held by the person whose name it has. One that was handed back stays theirs, with its punches."""
    cards = team.si_cards
    had = {number: each for each in people for number in each.cards}
    holders = {number: each for number, each in had.items() if all(card.number != number for card in cards)}
    for card in sorted(cards, key=lambda card: card.number not in had):
        fitting = _fitting(card, people)
        if len(fitting) > 1 and had.get(card.number) in fitting:
            fitting = [had[card.number]]
        elif len({name_key(each.name) for each in fitting}) == 1:  # Namesakes get a card each.
            fitting = [min(fitting, key=lambda each: each in holders.values())]
        if len(fitting) == 1:
            holders[card.number] = fitting[0]
    held = ([number for number in sorted(holders) if holders[number] is each] for each in people)
    return [replace(each, cards_json=orjson.dumps(own).decode()) for each, own in zip(people, held, strict=True)]
