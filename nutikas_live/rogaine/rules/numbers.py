"""The numbers of teams and of cards, as people type them and files write them."""

import re
from dataclasses import dataclass, field
from unicodedata import normalize

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.formats.cells import whole_number
from nutikas_live.rogaine.limits import HIGHEST_CARD_NUMBER

_MEMBERS_BIB = re.compile(r"([0-9]{1,9})(?:[-.,/_][1-9][0-9]?|[-. ]?[A-Ha-h])")

_PLAIN = re.compile(r"\+?(?P<digits>[0-9]{1,12})(?:[.,]0+)?")
# In threes, or as in India: 81,23,456. Decimals have another mark than the groups.
_GROUPED = re.compile(
    r"(?P<digits>[1-9][0-9]{0,2}(?P<mark>[,.'’ ])[0-9]{3}(?:(?P=mark)[0-9]{3})?|[1-9][0-9]?(?:,[0-9]{2}){1,2},[0-9]{3})"
    r"(?:(?!(?P=mark))[.,]0+)?"
)
_SCIENTIFIC = re.compile(r"([1-9])(?:[.,]([0-9]+))?[Ee]\+?([0-9]{1,2})")
# Digits, with whatever could join them into one number or a range. A comma and a space always part two numbers.
_RUN = re.compile(r"(?:^-)?[0-9]+(?:(?:[,.'’ ]| ?[-–] ?|[Ee]\+?)[0-9]+)*(?P<letter>[^\W\d])?")
_CARD_TYPE = re.compile(r"(?i)\bSI(?:AC|[- ]?card)?[- ]?(?:1[01]?|[5689])\b(?![,.'’][0-9]| [0-9]{3}\b)")
_ONE_OR_TWO = re.compile(r"[1-9][0-9]{2}[, ][1-9][0-9]{2}")

_ROUNDED = N_(
    "A spreadsheet has rounded the card's number to '%(value)s'. Format the column as text, and fill it in again."
)
_UNCLEAR = N_(
    "'%(value)s' may be one card's number or several. Write each in digits alone, with / between them: "
    "8123456 / 2045678."
)


def team_number(text: str, of_member: bool = True) -> int | None:
    """A member's bib may add their place in the team: 5.2 and 5B are team 5."""
    text = text.removeprefix("#")
    if of_member and (found := _MEMBERS_BIB.fullmatch(text)):
        text = found[1]
    return whole_number(text) or None


def card_number(text: str) -> int | None:
    """Of one card: 8123456, 8,123,456, 8123456.0 or 8.123456E+06, but not 8.12E+06, which has lost digits."""
    text, number = normalize("NFKC", text).strip(), 0
    if found := _GROUPED.fullmatch(text) or _PLAIN.fullmatch(text):
        number = int(re.sub("[^0-9]", "", found["digits"]))
    elif found := _SCIENTIFIC.fullmatch(text):
        decimals, places = found[2] or "", int(found[3])
        if len(decimals.rstrip("0")) <= places <= len(decimals):
            number = int(found[1] + decimals[:places])
    return number if 0 < number <= HIGHEST_CARD_NUMBER else None


@dataclass(slots=True)
class CardList:
    """`joined` has those such as 235,497, which were taken for one card but could be two very old ones."""

    numbers: list[int] = field(default_factory=list)
    joined: list[str] = field(default_factory=list)
    has_other_numbers: bool = False


def card_list(text: str) -> CardList:
    """The cards in a text that may list several. Words such as "rent", and 0, stand for a card that is yet to be given.

    Raises `Invalid` if digits are lost, or if it is not clear where one number ends.
    """
    plain = _CARD_TYPE.sub("SI", re.sub(r"[^\S\n]+", " ", normalize("NFKC", text)))
    cards, has_words = CardList(), any(map(str.isalpha, plain))
    for run in _RUN.finditer(plain):
        number = card_number(run[0])
        # Among words, a short number counts cards or names a fee.
        if number and not (has_words and number < 1000):
            cards.numbers.append(number)
            cards.joined += [run[0]] if _ONE_OR_TWO.fullmatch(run[0]) else []
        elif _SCIENTIFIC.fullmatch(run[0]):
            raise Invalid(_ROUNDED, value=run[0])
        elif run["letter"] or run[0].lstrip("-").isdigit() or _PLAIN.fullmatch(run[0]):
            cards.has_other_numbers |= bool(run[0].strip("0.,"))
        elif several := _several(run[0]):
            cards.numbers += several
        else:
            raise Invalid(_UNCLEAR, value=text)
    # As in 8, 123, 456, and in 8123456/57, where the second number is cut short.
    if len(cards.numbers) > 1 and min(cards.numbers) < 100 and " / " not in plain:
        raise Invalid(_UNCLEAR, value=text)
    return cards


def _several(run: str) -> list[int]:
    """A bare comma or space parts only numbers that are too long to be groups of digits."""
    for between in (" ", ",", "[ ,]"):
        numbers = [card_number(each) or 0 for each in re.split(between, run)]
        if min(numbers) >= 1000:
            return numbers
    return []
