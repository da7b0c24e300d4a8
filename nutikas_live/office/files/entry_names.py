"""The people in one cell of an entry list."""

import re
from functools import cache

from nutikas_live.formats.cells import one_line
from nutikas_live.formats.vocabulary import languages
from nutikas_live.rogaine.limits import MAX_PEOPLE_OF_A_TEAM
from nutikas_live.rogaine.rules import names


@cache
def _between_names() -> re.Pattern[str]:
    words = "|".join(language["and"] for language in languages().values() if "and" in language)
    return re.compile(rf"[/&+]| (?:{words}) ")


def in_list(text: str) -> list[str]:
    """As the race splits a list. One that has no semicolons may also have a slash, an & or an "and"."""
    listed = names.split(text)
    finer = [name for each in listed for part in _between_names().split(each) if (name := one_line(part))]
    return listed if ";" in text or len(finer) > MAX_PEOPLE_OF_A_TEAM else finer


def in_name(text: str) -> list[str]:
    """A cell for one person may hold several after all, but "Mets, Mari" is one."""
    listed = in_list(text)
    return listed if ";" in text or all(" " in name for name in listed) else [text]


def full_names(text: str) -> list[str]:
    """None, unless each looks like a person's, as in "Mari Mets & Jüri Järv"."""
    listed = in_list(text)
    are_full = all(len(name.split()) in (2, 3) and name.istitle() and not re.search(r"\d", name) for name in listed)
    return listed if are_full else []
