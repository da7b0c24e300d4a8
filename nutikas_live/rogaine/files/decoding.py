"""Bytes to text. What a file marks is believed; a code page that it does not mark is guessed, and said to be."""

import codecs
import re
from contextlib import suppress

from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.files.reading import BadFile, note

# UTF-32's little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([\w.-]{1,40})["']""")
_ENCODINGS = re.compile(
    r"utf-(8|8-sig|(16|32)(-[bl]e)?)|ascii|cp\d+|iso8859-\d+|koi8-[ru]|mac-\w+|gb\w+|big5|shift_jis|euc_\w+"
)

# Statistical detectors need more text than an entry list has: they read "Šokk" in Windows-1257 as "Ðokk".
# So each code page is judged by how many words it spells with the letters of its own languages. The first wins a tie.
_ESTONIAN = "õäöüšž"
_WESTERN = _ESTONIAN + "àáâãåæçèéêëìíîïñòóôøùúûßœ"
_BALTIC = _ESTONIAN + "āčēģīķļņūąęėįųåéøæßó"
_CYRILLIC = "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґў"
_ALPHABETS = {
    "windows-1252": _WESTERN,
    "windows-1257": _BALTIC,
    "windows-1251": _CYRILLIC,
    "iso-8859-15": _WESTERN,
    "cp775": _BALTIC,
    "cp850": _WESTERN,
    "mac-roman": _WESTERN,
}
_OTHER_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1257"]
_BYTE_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_PUNCTUATION = "\xa0–—‘’“”„«»…°№€"
_WORDS_JUDGED = 5000


def known_encoding(name: str) -> bool:
    """Python also has codecs that are no encodings of text, such as zlib."""
    try:
        return bool(_ENCODINGS.fullmatch(codecs.lookup(name).name))
    except (LookupError, ValueError):
        return False


def decode(data: bytes, wanted: str | None) -> tuple[str, str, bool]:
    """The text, its encoding's name, and whether that is a guess."""
    encoding, guessed = (wanted, False) if wanted else _detect(data)
    try:
        return data.decode(encoding).lstrip("\ufeff"), encoding, guessed
    except UnicodeDecodeError as error:
        message = N_("This is not valid %(encoding)s text. Choose another encoding, or save the file as UTF-8.")
        raise BadFile(note(message, len((data[: error.start] + b".").splitlines()), encoding=encoding)) from None


def _detect(data: bytes) -> tuple[str, bool]:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding, False
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) // 8:
        return "utf-16-be" if even > odd else "utf-16-le", True
    # Text in a code page is almost never valid UTF-8. Mostly valid is damaged UTF-8, which no code page would mend.
    as_utf8 = data.decode("utf-8", "ignore")
    bad_bytes = len(data) - len(as_utf8.encode())
    if bad_bytes <= len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) or data.startswith(codecs.BOM_UTF8):
        return "utf-8", False
    declared = found[1].decode().lower() if (found := _DECLARED.match(data)) else ""
    if known_encoding(declared) and not declared.startswith("utf"):
        with suppress(UnicodeDecodeError):
            # Windows programs say Latin-1 and write its superset, which has Š and Ž.
            name = "windows-1252" if codecs.lookup(declared).name == "iso8859-1" else declared
            data.decode(name)
            return name, False
    return _code_page(data), True


def _code_page(data: bytes) -> str:
    words = [word for word in dict.fromkeys(_BYTE_WORD.findall(data)) if not word.isascii()][:_WORDS_JUDGED]
    scores = {}
    for encoding, alphabet in _ALPHABETS.items():
        with suppress(UnicodeDecodeError):
            data.decode(encoding)
            scores[encoding] = sum(_is_spelled(word.decode(encoding), alphabet) for word in words)
    best = max(scores, key=scores.__getitem__)
    if scores[best] * 2 > len(words):
        return best
    from charset_normalizer import from_bytes  # Slow to import, and seldom needed.

    match = from_bytes(data, cp_isolation=_OTHER_PAGES).best()
    return match.encoding.replace("cp", "windows-") if match else best


def _is_spelled(word: str, alphabet: str) -> bool:
    for part in re.split(f"[{_PUNCTUATION}]", word):
        letters = set(part.lower())
        foreign = {letter for letter in letters if not letter.isascii()}
        if not foreign <= set(alphabet):
            return False
        # A Cyrillic word has no Latin letters, and a Latin word is not all accents, unless it is like "öö".
        mixed = foreign != letters
        if foreign and (mixed if alphabet == _CYRILLIC else not mixed and not foreign <= set(_ESTONIAN)):
            return False
    return True
