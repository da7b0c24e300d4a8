"""Bytes to text. What a file marks is believed; a code page that it does not mark is guessed, and said to be."""

import codecs
import re
from contextlib import suppress

from nutikas_live.core.i18n import N_
from nutikas_live.formats import code_pages
from nutikas_live.formats.reading import BadFile, note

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
    return code_pages.likeliest(data), True
