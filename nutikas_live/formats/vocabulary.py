"""The words that headers and types are recognised by. They are data: words/en.toml explains it."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from nutikas_live.core.search import search_key

_FOLDER = Path(__file__).parent / "words"
_FIRST = ("en", "et")


@dataclass(frozen=True, slots=True)
class Word:
    """Of two columns that mean the same, the one whose `language`, then `place`, comes first is taken."""

    meaning: str = ""
    language: int = 0
    place: int = 0


UNKNOWN = Word()


def header_key(header: str) -> str:
    """Only the letters, without accents or a remark in brackets: "Võistkonna nimi (kohustuslik)" is voistkonnanimi."""
    return re.sub(r"[\W\d_]", "", search_key(re.sub(r"\([^()]*\)|\[[^][]*\]", "", header[:200]).replace("#", "nr")))


@cache
def languages() -> dict[str, dict[str, Any]]:
    paths = sorted(_FOLDER.glob("*.toml"), key=lambda path: (path.stem not in _FIRST, path.stem))
    return {path.stem: tomllib.loads(path.read_text(encoding="utf-8")) for path in paths}


@cache
def words(section: str) -> dict[str, Word]:
    """A section of every language, by header key."""
    found: dict[str, Word] = {}
    for rank, language in enumerate(languages().values()):
        for meaning, spellings in language[section].items():
            for spelling in spellings.split(","):
                found.setdefault(header_key(spelling), Word(meaning, max(0, rank + 1 - len(_FIRST)), len(found)))
    return found


def word(section: str, text: str) -> Word:
    return words(section).get(header_key(text), UNKNOWN)


def means_total(text: str) -> bool:
    totals = {search_key(each).strip() for language in languages().values() for each in language["total"].split(",")}
    return search_key(text).rstrip(": ") in totals
