"""The SPORTident cards of an entry: whose each is, and what to say of a number that cannot be trusted."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.formats.reading import Reading, listed, note
from nutikas_live.formats.tables import Record
from nutikas_live.office.files.entry_names import in_list
from nutikas_live.rogaine.model.teams import SiCard
from nutikas_live.rogaine.rules.numbers import card_list

_FAILED_FORMULA = re.compile(r"#[^\W\d][\w/]*[!?]|#N/A")
_CUT_AT_COMMAS = re.compile(r"[1-9][0-9]?,[0-9]{3},[0-9]{3}")


def card_numbers(text: str, row: int, reading: Reading[Any]) -> list[int]:
    try:
        cards = card_list(text)
    except Invalid as fault:
        reading.errors.append(note(fault.template, row, **fault.values))
        return []
    if _FAILED_FORMULA.fullmatch(text):
        message = N_("The spreadsheet has the error %(value)s in place of a card's number.")
        reading.warnings.append(note(message, row, value=text))
    elif cards.has_other_numbers:
        message = N_("'%(value)s' has a number that is no SPORTident card's, which was left out.")
        reading.warnings.append(note(message, row, value=text))
    return cards.numbers


def names_a_card(text: str) -> bool:
    """Also one whose number cannot be read, so that its column is not passed over."""
    try:
        return bool(card_list(text).numbers)
    except Invalid:
        return True


def cards_of(record: Record, people: list[str], reading: Reading[Any]) -> list[SiCard]:
    """`people` has a place for each of a row's people, also where it is empty. Cards are theirs if they are as many."""
    for cut in _cut_at_commas(record):
        message = N_("The card's number %(value)s has been cut at its commas. Write it without them.")
        reading.errors.append(note(message, record.row, value=cut))
    by_cell = [card_numbers(cell, record.row, reading) for cell in record.cells.get("cards", ())]
    if len(by_cell) == len(people) > 1:
        return [SiCard(number, name or None) for cell, name in zip(by_cell, people, strict=True) for number in cell]
    numbers = [number for cell in by_cell for number in cell]
    named = [name for name in people if name]
    if len(named) == 1 and (len(numbers) > 1 or re.search(r"\w \w+ ?[,;/&]|;", named[0])):
        named = in_list(named[0])
    owners = named if len(named) == len(numbers) else [""] * len(numbers)
    return [SiCard(number, name or None) for number, name in zip(numbers, owners, strict=True)]


def _cut_at_commas(record: Record) -> Iterator[str]:
    """Without quotes, 8,123,456 is three cells of a CSV file. If the columns after it are empty, it fits under them."""
    cells, cards = record.everything, record.cells.get("cards", ())
    for place, cell in enumerate(cells):
        if cell in cards and cell.isdigit() and _CUT_AT_COMMAS.fullmatch(whole := ",".join(cells[place : place + 3])):
            yield whole


def warn_of_joined(table: Sequence[Record], reading: Reading[Any]) -> None:
    """Once for the whole table, since a column that is formatted so may have hundreds."""
    if joined := [f"'{each}'" for record in table for each in _joined(record.cells.get("cards", ()))]:
        message = N_("Each of these was read as one card: %(names)s. If it is two, put / between them.")
        reading.warnings.append(note(message, names=listed(joined)))


def _joined(cells: Iterable[str]) -> Iterator[str]:
    for cell in cells:
        with suppress(Invalid):
            yield from card_list(cell).joined
