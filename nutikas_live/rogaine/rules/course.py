"""A contest's checkpoints: their order, and which of them a scanned text names."""

import html
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from unicodedata import normalize
from urllib.parse import quote, unquote

import orjson

from nutikas_live.rogaine.model.contests import Checkpoint, Kind

# Longer than any link or JSON around a QR text. It bounds the work that one scan can ask for.
MAX_SCANNED_LENGTH = 2048

_KIND_ORDER: dict[int, int] = {Kind.START: 0, Kind.FINISH: 1, Kind.REGULAR: 2, Kind.NO_SCORE: 3}
_LINK = re.compile(r"(?:https?://[^/\s]+)?/c/([^?#]+?)/?(?:[?#].*)?", re.IGNORECASE)
# A generated text as cold fingers type it: without its hyphen, or with a space or a dash instead.
_UNHYPHENATED = re.compile(r"\s*([a-z0-9]{5})[\s–—-]*([a-z0-9]{5})\s*", re.IGNORECASE)


def in_course_order(checkpoints: Iterable[Checkpoint]) -> list[Checkpoint]:
    """The API's order, in which codes are text."""
    return sorted(checkpoints, key=lambda each: (_KIND_ORDER[each.kind], each.code, each.cpid))


def as_counted(checkpoints: Iterable[Checkpoint]) -> list[Checkpoint]:
    """The order for people, in which 20 comes before 100."""

    def key(checkpoint: Checkpoint) -> tuple[int, str]:
        return _KIND_ORDER[checkpoint.kind], re.sub(r"[0-9]+", lambda digits: digits[0].zfill(9), checkpoint.code)

    return sorted(in_course_order(checkpoints), key=key)


def unmarked_start(checkpoints: Iterable[Checkpoint], visited: Collection[str]) -> list[str]:
    """A mass start leaves no marking, but the team did set out from the start. Its id, if there is only one."""
    starts = [each.id for each in checkpoints if each.kind == Kind.START]
    return starts if len(starts) == 1 and starts[0] not in visited else []


def link_path(cpid: str, contest_id: str) -> str:
    """What a printed QR code links to, after the server's address."""
    return f"/c/{quote(cpid, safe='')}?contest={contest_id}"


def tidy(text: str) -> str:
    return normalize("NFC", html.unescape(text)).strip()


def _folded(text: str) -> str:
    return tidy(text).casefold()


def _readings(text: str) -> Iterator[str]:
    """The text itself, and what it wraps if it is one of our links or a JSON object."""
    yield text
    if halves := _UNHYPHENATED.fullmatch(text):
        yield "-".join(halves.groups())
    if link := _LINK.fullmatch(text.strip()):
        yield unquote(link[1])
    for attempt in (text, tidy(text)):
        with suppress(orjson.JSONDecodeError):
            if isinstance(data := orjson.loads(attempt), dict):
                inner = {key.lower(): value for key, value in data.items()}
                yield from (
                    str(inner[key]) for key in ("cpid", "checkpointid") if isinstance(inner.get(key), str | int)
                )
                return


class Course:
    def __init__(self, checkpoints: Iterable[Checkpoint]) -> None:
        self.by_id = {checkpoint.id: checkpoint for checkpoint in checkpoints}
        self._exact = {checkpoint.cpid: checkpoint for checkpoint in self.by_id.values()}

    def find(self, text: str) -> Checkpoint | None:
        """Exactly; else tidied; else in any letter case. A loose match counts only if it is the only one.

        The printed code never matches: it is on the map, so it proves no visit.
        """
        if found := self._exact.get(text):
            return found
        if len(text) > MAX_SCANNED_LENGTH:
            return None
        readings = list(_readings(text))
        for reading in readings:
            if found := self._exact.get(reading) or self._exact.get(tidy(reading)):
                return found
        for simplify, index in self._loose:
            for reading in readings:
                if len(matches := index.get(simplify(reading), [])) == 1:
                    return matches[0]
        return None

    def with_code(self, code: str) -> list[Checkpoint]:
        """By the printed code, for organisers: exactly, or else in any letter case."""
        matches = self._by_code.get(code.casefold(), [])
        return [each for each in matches if each.code == code] or matches

    @cached_property
    def _by_code(self) -> dict[str, list[Checkpoint]]:
        index = defaultdict(list)
        for checkpoint in self.by_id.values():
            index[checkpoint.code.casefold()].append(checkpoint)
        return index

    @cached_property
    def _loose(self) -> list[tuple[Callable[[str], str], dict[str, list[Checkpoint]]]]:
        indexes: list[tuple[Callable[[str], str], dict[str, list[Checkpoint]]]] = []
        for simplify in (tidy, _folded):
            index = defaultdict(list)
            for checkpoint in self.by_id.values():
                index[simplify(checkpoint.cpid)].append(checkpoint)
            indexes.append((simplify, index))
        return indexes
