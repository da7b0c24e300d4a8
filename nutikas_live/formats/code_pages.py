"""Guesses the code page of a text that does not name it.

Statistical detectors need more text than an entry list has: they read "Šokk" in Windows-1257 as "Ðokk". So the words
are decoded in every code page, and the one in which they are the least surprising in some language wins.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from math import log

# Each language's letters outside ASCII, the commonest in names first.
_ALPHABETS = {
    "et": "õäüöšž",
    "fi": "äöåé",
    "sv": "öäåéü",
    "no": "øåæé",
    "de": "üöäßé",
    "fr": "éèçëïôîêâàûùœ",
    "es": "áíéóñúü",
    "pt": "áéíãóçúõôâê",
    "it": "òàèùìé",
    "is": "óáíöúæéýðþ",
    "lv": "āšņēīļķūčžģ",
    "lt": "ėčšūžęąįų",
    "cs": "áíšřěčýžéůňťúďó",
    "sk": "áčšíýľžéúňťďóôäĺŕ",
    "pl": "łńśężóąćź",
    "hu": "áéóöíőüúű",
    "hr": "ćčšžđ",
    "ro": "ăâîşţ",
    "tr": "ıüşçöğİ",
    "ru": "аоеинвлркстмдяпйгуьбчышзюхжфцщёэъ",
    "uk": "аонивкеілртсмдйпучябгьшзюхжцєфщїґ",
    "el": "αοςινλρτηπκμάευίγόωσδύέήθχβώφζξψϊ",
}
_OWN_SCRIPT = {"ru", "uk", "el"}
_WESTERN = ("et", "fi", "sv", "no", "de", "fr", "es", "pt", "it", "is")
_BALTIC = ("et", "lv", "lt", "fi", "sv", "de", "no", "pl")
_CENTRAL = ("cs", "pl", "sk", "hu", "hr", "ro", "de")
_CYRILLIC = ("ru", "uk")
# The languages that each code page is used for, and how rare it is. The first wins a tie.
CODE_PAGES: dict[str, tuple[Sequence[str], float]] = {
    "windows-1252": (_WESTERN, 0),
    "windows-1257": (_BALTIC, 0.5),
    "windows-1250": (_CENTRAL, 0.5),
    "windows-1251": (_CYRILLIC, 0),
    "mac-roman": (_WESTERN, 2),
    "mac-latin2": ((*_CENTRAL, "et", "lv", "lt"), 3),
    "mac-cyrillic": (_CYRILLIC, 2),
    "iso-8859-15": (_WESTERN, 1.5),
    "iso-8859-2": (_CENTRAL, 1.5),
    "cp775": (_BALTIC, 2.5),
    "cp850": (_WESTERN, 2.5),
    "cp852": (_CENTRAL, 2.5),
    "cp866": (_CYRILLIC, 2),
    "koi8-r": (_CYRILLIC, 2),
    "windows-1253": (("el",), 3),
    "windows-1254": (("tr",), 3),
}

# What each surprise costs. A letter of the language costs more the later it is in the alphabet.
_IMPOSSIBLE, _ODD, _UNUSUAL = 9, 4, 2
_VOWELS = "aeiouyàáâãäåæāăąèéêëēėęěìíîïīįıòóôõöøőœùúûüūůűųý"
_VOWEL, _CONSONANT = f"[{_VOWELS}]", f"[^{_VOWELS}]"
# Runs of consonants or vowels, and letters beside which their own languages seldom put them.
_HARD_TO_SAY = re.compile(
    f"{_CONSONANT}(?={_CONSONANT}{{3}})|^{_CONSONANT}{{3}}|{_CONSONANT}{{3}}$|{_VOWEL}{{3}}"
    f"|[aeou][øèìæ]|{_CONSONANT}è$|[øèìæų][aiouáí]|[ěęą]{_VOWEL}|{_CONSONANT}[ëï]|î{_CONSONANT}+a|[bfhjmnst]ż"
    f"|[ðþ]|øe(?!n?$)|[ńśćź]{_VOWEL}|ñ{_CONSONANT}|ľ[ae]"
)
_MARKS = "\xa0–—‘’“”„«»…°№€"
_MARK = re.compile(f"[{_MARKS}]")
# A mark inside a word is a letter in the wrong code page, unless it is as in "Mari’s", "O’Neill" or "Anna–Liisa".
_MARK_INSIDE = re.compile(rf"(?<=\w)(?!’s$)[{_MARKS}]+(?=[^\W_A-ZÀ-ÞА-ЯŠŽČ])")
_BYTE_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_WORDS_JUDGED = 400


def likeliest(data: bytes) -> str:
    words = [word[:40] for word in dict.fromkeys(_BYTE_WORD.findall(data)) if not word.isascii()][:_WORDS_JUDGED]
    # Only old Macs end a line with a carriage return alone.
    from_a_mac = b"\r" in data and b"\n" not in data
    costs = {}
    for name, (languages, rarity) in CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            data.decode(name)
            table = [[_cost(word.decode(name), language) for language in languages] for word in words]
            in_each = (sum(min(row[at], min(row) + _ODD) for row in table) for at in range(len(languages)))
            costs[name] = min(in_each) + rarity - 3 * (from_a_mac and name.startswith("mac"))
    return min(costs, key=costs.__getitem__)


def _cost(word: str, language: str) -> float:
    parts = _MARK.split(word)
    marks = (len(parts) - 1) * _UNUSUAL * 1.25 + len(_MARK_INSIDE.findall(word)) * _ODD
    return marks + sum(_cost_of_letters(part, language) for part in parts if not part.isascii())


def _cost_of_letters(word: str, language: str) -> float:
    alphabet = _ALPHABETS[language]
    letters = [each if each in alphabet else each.lower() for each in word if not each.isascii()]
    cost = sum(1 + log(1 + alphabet.index(each)) / 2 if each in alphabet else _IMPOSSIBLE for each in letters)
    cost += _ODD * (not (word.islower() or word.isupper() or word.istitle()))
    cost += _UNUSUAL / 2 * word.islower()  # Most words are names.
    if language in _OWN_SCRIPT:
        return cost + _IMPOSSIBLE * len(letters) * (len(letters) < len(word))
    return cost + _UNUSUAL * len(_HARD_TO_SAY.findall(word.lower())) + _ODD * (len(letters) == len(word) > 2)
