"""One cell's text, as people and spreadsheets leave it."""

import re
from unicodedata import normalize

from nutikas_live.core.validation import INT32

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\u200b\u2060\ufeff\ufffe\uffff]")
# A spreadsheet that splits on another separator than the file's makes a new cell after any of these, quotes or not.
_BEFORE_FORMULA = r"""(?:^|(?<=[;,\t\r\n])){}(?=['"\s]*[=+\-@])|^{}(?='*[\t\r])"""
_UNGUARDED, _GUARDED = (re.compile(_BEFORE_FORMULA.format(guard, guard)) for guard in ("", "'"))
_AS_TEXT = re.compile(r'="([^"]*)"')
_AS_DECIMAL = re.compile(r"([0-9]+)[.,]0+")
# 1.000 and 1,000 are one to some and a thousand to others, so neither is read.
_WHOLE = re.compile(r"\+?([0-9]{1,10})(?:[.,](?:0{1,2}|0{4,}))?")


def guarded(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running the text as a formula. `trimmed` takes it off again."""
    return _UNGUARDED.sub("'", text)


def trimmed(text: str) -> str:
    text = _INVISIBLE.sub("", text).strip()
    if (unguarded := _GUARDED.sub("", text)) != text:
        return unguarded
    return found[1] if (found := _AS_TEXT.fullmatch(text)) else text


def one_line(text: str) -> str:
    return normalize("NFC", " ".join(text.split()))


def folded(text: str) -> str:
    """For comparing names whatever their case and padding."""
    return one_line(text).casefold()


def as_code(text: str) -> str:
    """31.0 was 31 before a spreadsheet had it."""
    text = one_line(text)
    return found[1] if (found := _AS_DECIMAL.fullmatch(text)) else text


def whole_number(text: str) -> int | None:
    found = _WHOLE.fullmatch(re.sub(r"(?<=[0-9])\s(?=[0-9]{3}\b)", "", text))
    return int(found[1]) if found and int(found[1]) <= INT32 else None
