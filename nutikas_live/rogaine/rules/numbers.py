"""The numbers of teams and of cards, as files write them."""

import re

from nutikas_live.formats.cells import whole_number
from nutikas_live.rogaine.limits import HIGHEST_CARD_NUMBER

_MEMBERS_BIB = re.compile(r"([0-9]{1,9})(?:[-.,/_][1-9][0-9]?|[-. ]?[A-Ha-h])")


def team_number(text: str, of_member: bool = True) -> int | None:
    """A member's bib may add their place in the team: 5.2 and 5B are team 5."""
    text = text.removeprefix("#")
    if of_member and (found := _MEMBERS_BIB.fullmatch(text)):
        text = found[1]
    return whole_number(text) or None


def card_number(text: str) -> int | None:
    number = whole_number(text)
    return number if number and number <= HIGHEST_CARD_NUMBER else None
