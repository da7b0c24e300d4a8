"""Telling where a text means one person, and putting a neutral word there. Everyone else keeps their name."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from nutikas_live.core.names import name_key
from nutikas_live.core.search import search_key
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.rules import names

NEUTRAL = "Erased"

# A shorter word in small letters, such as "will" or "mark", is more likely meant as a word than as a name.
_SURELY_A_NAME = 5
# A shorter detail, such as a year, could be anything.
_SURELY_A_DETAIL = 5
# A phone number is known by its end, since it is written with and without its country's code.
_PHONE_DIGITS = 7
_PHONE = re.compile(r"\+?\d[\d ()-]{5,}\d")
# With the accents and invisible characters that `search_key` leaves out.
_WORD = re.compile(r"(?:[^\W_]|[\u0300-\u036f\u00ad\u200b-\u200d])+")

Words = tuple[str, ...]


def words(name: str) -> Words:
    return tuple(names.words_of(name))


def fits_any(name: str, among: Iterable[str]) -> bool:
    """Whether it is one of those names, or a short form of one."""
    return bool(names.meant_by(name, [Person("", "", each) for each in among]))


def respelt(before: Collection[str], after: Collection[str]) -> tuple[str, str] | None:
    """The old and the new name, if all that changed in a list of names is how one person is written."""
    gone, come = set(before) - set(after), set(after) - set(before)
    if len(gone) != 1 or len(come) != 1:
        return None
    old, new = gone.pop(), come.pop()
    return (old, new) if names.is_respelling(old, new) or words(old)[:1] == words(new)[:1] else None


def _phone_end(text: str) -> str:
    return re.sub(r"\D", "", text)[-_PHONE_DIGITS:]


def _places(phrase: Words, keys: Sequence[str], *, with_ending: bool = False) -> Iterator[range]:
    for first in range(len(keys) - len(phrase) + 1):
        *start, last = keys[first : first + len(phrase)]
        if tuple(start) == phrase[:-1] and (names.is_form_of(last, phrase[-1]) if with_ending else last == phrase[-1]):
            yield range(first, first + len(phrase))


@dataclass(frozen=True, repr=False)
class Mentions:
    """One person's `spellings` and `details`, beside the names of their `mates` and of `others` in the contest.

    If mates have the very same name, `turn` says which of those namesakes the person is.
    """

    spellings: frozenset[str]
    details: frozenset[str] = frozenset()
    mates: tuple[str, ...] = ()
    others: frozenset[Words] = frozenset()
    turn: int = 0

    @cached_property
    def own_words(self) -> frozenset[str]:
        return frozenset(word for each in self.spellings for word in words(each))

    @cached_property
    def _of_mates(self) -> frozenset[Words]:
        return frozenset(map(words, self.mates))

    @cached_property
    def _phrases(self) -> frozenset[Words]:
        """Each full name, also with the surname first or without the middle names."""
        full = [own for each in self.spellings if len(own := words(each)) > 1]
        forms = (form for own in full for form in (own, (own[-1], *own[:-1]), (*own[1:], own[0]), (own[0], own[-1])))
        return frozenset(forms) - self._of_mates

    @cached_property
    def _parts(self) -> frozenset[str]:
        return frozenset(each for each in self.own_words if len(each) > 1).difference(*self._of_mates)

    @cached_property
    def _phone_ends(self) -> frozenset[str]:
        numbers = (each for detail in self.details for each in _PHONE.findall(detail))
        return frozenset(end for each in numbers if len(end := _phone_end(each)) == _PHONE_DIGITS)

    def is_theirs(self, name: str) -> bool:
        """For a name that stands by itself in their team, such as a card's."""
        if name_key(name) in map(name_key, self.mates):
            return False
        if name_key(name) in map(name_key, self.spellings):
            return True
        return fits_any(name, self.spellings) and not fits_any(name, self.mates)

    def from_list(self, member_names: str) -> str:
        """Their team's list of names, which otherwise stays as it was written."""
        if ";" not in member_names and self.is_theirs(member_names):
            return NEUTRAL
        separator = names.separator(member_names)
        listed, mates = member_names.split(separator), [name_key(each) for each in self.mates]
        places = [place for place, each in enumerate(listed) if self.is_theirs(each)]
        for key in set(mates).intersection(map(name_key, self.spellings)):
            same = [place for place, each in enumerate(listed) if name_key(each) == key]
            places += same[self.turn : self.turn + 1] if len(same) > mates.count(key) else []
        for place, each in enumerate(listed):
            if place in places:
                listed[place] = each.replace(each.strip(), NEUTRAL)
            elif name_key(each) not in mates:
                listed[place] = self._cut(each, self._phrases)
        return separator.join(listed)

    def from_team_name(self, name: str) -> str:
        """Their team's name. Any word of theirs goes, also with an ending, unless it is a mate's too."""
        return NEUTRAL if self.is_theirs(name) else self._cut(name, self._phrases, self._parts, is_team_name=True)

    def from_own_text(self, text: str) -> str:
        """What somebody wrote about their team, where a first name or a surname alone means them."""
        return self._cut(self._without_details(text), self._phrases, self._parts)

    def from_any_text(self, text: str) -> str:
        """What somebody wrote elsewhere. There it takes a full name that nobody else in the contest has."""
        return self._cut(self._without_details(text), self._phrases - self.others)

    def _without_details(self, text: str) -> str:
        for detail in sorted(self.details, key=len, reverse=True):
            if len(detail) >= _SURELY_A_DETAIL:
                text = re.sub(rf"(?<!\w){re.escape(detail)}(?!\w)", NEUTRAL, text, flags=re.IGNORECASE)
        return _PHONE.sub(lambda found: NEUTRAL if self._has_phone(found[0]) else found[0], text)

    def _has_phone(self, digits: str) -> bool:
        return any(end in re.sub(r"\D", "", digits) for end in self._phone_ends)

    def _cut(
        self, text: str, phrases: Collection[Words], parts: Collection[str] = (), *, is_team_name: bool = False
    ) -> str:
        found = list(_WORD.finditer(text))
        keys = [search_key(each[0]) for each in found]
        theirs = {place for each in phrases for run in _places(each, keys, with_ending=True) for place in run}
        for place, key in enumerate(keys if parts else ()):
            if is_team_name:
                is_meant = any(names.is_form_of(key, each) for each in parts)
                is_meant &= not any(key in each for each in self._of_mates)
            else:
                is_meant = key in parts and _stands_as_a_name(text, found[place])
            theirs |= {place} if is_meant else set()
        if theirs:
            exact = {place for each in phrases for run in _places(each, keys) for place in run}
            for other in (self.others | self._of_mates).difference(phrases):
                for run in _places(other, keys) if len(other) > 1 else ():
                    if not exact.issuperset(run):
                        theirs.difference_update(run)
        for place in sorted(theirs, reverse=True):
            start, end = found[place].span()
            if place - 1 in theirs and not text[found[place - 1].end() : start].strip(" ,.-'’"):
                text = text[: found[place - 1].end()] + text[end:]
            else:
                text = text[:start] + NEUTRAL + text[end:]
        return text


def _stands_as_a_name(text: str, word: re.Match[str]) -> bool:
    """Not as a piece of something longer, such as Mari-Liis or QR_MARI."""
    start, end = word.span()
    is_joined = re.fullmatch(r"\w[-_]", text[max(0, start - 2) : start]) or re.match(r"[-_]\w", text[end : end + 2])
    return not is_joined and (len(word[0]) >= _SURELY_A_NAME or not word[0].islower())
