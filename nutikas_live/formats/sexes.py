"""The words and letters for a man and a woman. M is a man beside F or N, but a woman beside the Spanish H."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from nutikas_live.formats.vocabulary import header_key, languages


@dataclass(frozen=True, slots=True)
class _Use:
    """One meaning of a word, with the word that stands for the other sex then."""

    sex: str
    other: str
    language: str


@cache
def _uses() -> dict[str, list[_Use]]:
    found = defaultdict(list)
    for language, words in languages().items():
        for pair in words["sexes"].split(","):
            man, woman = map(header_key, pair.split("/"))
            found[man].append(_Use("M", woman, language))
            found[woman].append(_Use("W", man, language))
    return dict(found)


def is_a_sex(cell: str) -> bool:
    """M21 is a class."""
    return header_key(cell) in _uses() and not any(map(str.isdigit, cell))


def _language_of(headers: Iterable[str]) -> str:
    """That of the longest word for "sex" in them, since "Sexo" also holds the English one."""
    text = " ".join(map(header_key, headers))
    fitting = [
        (key, language)
        for language, words in languages().items()
        for key in map(header_key, words["teams"]["sex"].split(","))
        if key in text
    ]
    return max(fitting, key=lambda each: len(each[0]), default=("", "en"))[1]


class Sexes:
    """Reads the cells of a file's columns of sexes, which together say what a letter means."""

    def __init__(self, headers: Iterable[str], cells: Iterable[str]) -> None:
        self._language = _language_of(headers)
        self._seen = {header_key(word) for cell in set(cells) for word in re.findall(r"\w+", cell[:400])}

    def meanings(self, cell: str) -> set[str]:
        """M or W. None of them for another word, and both for a letter that the file does not settle."""
        uses = _uses()[header_key(cell)] if is_a_sex(cell) else []
        uses = [use for use in uses if use.other in self._seen] or uses
        for language in (self._language, "en"):
            if own := {use.sex for use in uses if use.language == language}:
                return own
        return {use.sex for use in uses}

    @property
    def guessed_that_m_is_a_woman(self) -> bool:
        """From the other letters alone, under a header in a language where it never is."""
        is_usual = any(use.sex == "W" and use.language == self._language for use in _uses()["m"])
        return "m" in self._seen and self.meanings("m") == {"W"} and not is_usual
