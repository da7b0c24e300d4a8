"""People's names as they are typed: in one list, in part, or inside a team's name."""

import re
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher

from nutikas_live.core.names import name_key
from nutikas_live.core.search import search_key
from nutikas_live.rogaine.limits import MAX_PEOPLE_OF_A_TEAM
from nutikas_live.rogaine.model.people import Person

# The longest ending that a name takes in a team's name, as in "Tamme pere" or "Kaskide tiim".
_ENDING = 3
_TWO_CONSONANTS = re.compile(r"[aeiou][b-df-hj-np-tv-xz]{2}$")
_ALIKE = 0.85


def separator(member_names: str) -> str:
    return ";" if ";" in member_names else ","


def as_one(name: str) -> str:
    """So that it stays one person when it is put in a list."""
    return name.replace(";", ",")


def split(member_names: str, most: int = MAX_PEOPLE_OF_A_TEAM) -> list[str]:
    """At semicolons if there are any, or else at commas. The last name holds all that are past `most`."""
    names = member_names.split(separator(member_names), most - 1)
    return [name.strip() for name in names if name.strip()]


def joined(people: Iterable[Person]) -> str:
    return "; ".join(each.name for each in people)


def words_of(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", search_key(name))


def _is_part_of(part: Sequence[str], whole: Sequence[str]) -> bool:
    """A single letter stands for a word that begins with it."""
    rest = list(whole)
    for word in sorted(part, key=len, reverse=True):
        if (found := next((each for each in rest if word in (each, each[0])), None)) is None:
            return False
        rest.remove(found)
    return any(len(word) > 1 for word in part)


def meant_by(name: str, people: Sequence[Person]) -> list[Person]:
    """Those whom the name fits best. "Mari", "Mari K" and "kask, mari" all fit Mari Kask."""
    words = words_of(name)
    return (
        [each for each in people if name_key(each.name) == name_key(name)]
        or [each for each in people if words and sorted(words_of(each.name)) == sorted(words)]
        or [each for each in people if _is_part_of(words, words_of(each.name))]
    )


def listed_shortly(name: str, people: Sequence[Person]) -> list[Person]:
    """Those who are listed with only a part of this name, as "Mari" is for Mari Kask."""
    words = words_of(name)
    return [each for each in people if _is_part_of(words_of(each.name), words)]


def is_respelling(old: str, new: str) -> bool:
    """As "Liis Tamm" is of "Liisa Tamm"."""
    return SequenceMatcher(None, search_key(old), search_key(new)).ratio() >= _ALIKE


def is_form_of(word: str, name: str) -> bool:
    """Whether it is that word of a name, with or without an ending. One can cost it a letter, as Kask gives Kase."""
    if _TWO_CONSONANTS.search(name) and word[:-1] == name[:-1] and word[-1] in "aeiu":
        return True
    return word.startswith(name) and len(word) - len(name) <= (_ENDING if len(name) > _ENDING else 0)


def is_named_after(team_name: str, names: Iterable[str]) -> bool:
    """Whether the team's name holds any word of these people's names, also with an ending."""
    own = words_of(team_name)

    def holds(word: str) -> bool:
        return len(word) > 1 and any(is_form_of(each, word) for each in own)

    return any(name_key(name) == name_key(team_name) or any(map(holds, words_of(name))) for name in names)
