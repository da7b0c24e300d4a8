"""How every search compares text. static/js/search.js does the same, and one test holds the two together."""

import unicodedata

# Letters that Unicode does not take apart into a plain letter and a mark, and the apostrophes that phones type.
_PLAIN = str.maketrans(
    {"ł": "l", "ø": "o", "đ": "d", "ð": "d", "ħ": "h", "ŧ": "t", "ŋ": "n", "ı": "i", "ς": "σ"}
    | {"ß": "ss", "æ": "ae", "œ": "oe", "þ": "th", "’": "'", "‘": "'", "ʼ": "'"}
)


def search_key(text: str) -> str:
    """Without case, accents and invisible characters: Łosie is losie, and Straße is strasse."""
    letters = unicodedata.normalize("NFKD", text).lower()
    return "".join(each for each in letters if unicodedata.category(each) not in ("Mn", "Cf")).translate(_PLAIN)


def search_words(search: str) -> set[str]:
    return set(search_key(search).split())


def finds(words: set[str], key: str, number: int | None = None) -> bool:
    """Every word must be somewhere in the text that `key` was made of, or be the number."""
    return all(word in key or (number is not None and word == str(number)) for word in words)
