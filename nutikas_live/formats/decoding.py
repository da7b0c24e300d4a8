"""Bytes to text. chardet says which encoding a file is in, unless its user does."""

import codecs
import re
from collections.abc import Collection, Iterable
from typing import Any

from nutikas_live.core.i18n import N_
from nutikas_live.formats.reading import BadFile, Note, Reading, listed, note

# Those in which spreadsheets save a table without naming them, the commonest first. chardet chooses only among these.
CODE_PAGES = (
    *("windows-1252", "windows-1257", "windows-1250", "windows-1251", "windows-1253", "windows-1254"),
    *("mac-roman", "mac-latin2", "mac-cyrillic", "iso-8859-15", "iso-8859-2"),
    *("cp775", "cp850", "cp852", "cp866", "koi8-r"),
)
_UNICODE = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
# From Python's name for each to the one that people know.
_NAMES = {codecs.lookup(name).name: name for name in (*_UNICODE, *CODE_PAGES)}
_NAMES |= {"ascii": "utf-8", "utf-8-sig": "utf-8"}
_ENCODINGS = re.compile(
    r"utf-(8|8-sig|(16|32)(-[bl]e)?)|ascii|cp\d+|iso8859-\d+|koi8-[ru]|mac-\w+|gb\w+|big5|shift_jis|euc_\w+"
)
_CELL = re.compile(rb'[^,;|"<>\t\r\n]{1,40}')
_NAMES_SHOWN = 8


def _is_known(name: str) -> bool:
    """Python also has codecs that are no encodings of text, such as zlib."""
    try:
        return bool(_ENCODINGS.fullmatch(codecs.lookup(name).name))
    except (LookupError, ValueError):
        return False


def decode(data: bytes, wanted: str | None, reading: Reading[Any]) -> str:
    """Notes the encoding in `reading`. If that is a code page, it also notes how others would spell the names."""
    import chardet  # It takes 25 MB, which a server that is sent no text file need not pay.

    if wanted and not _is_known(wanted):
        raise BadFile(note(N_("'%(name)s' is not a known encoding. Try utf-8, utf-16 or windows-1257."), name=wanted))
    found = chardet.detect_all(
        data, ignore_threshold=True, max_bytes=len(data) + 1, compat_names=False, include_encodings=_NAMES
    )
    likely = [_NAMES[codecs.lookup(each["encoding"] or "ascii").name] for each in found]
    reading.encoding = encoding = wanted or likely[0]
    if likely[0] in CODE_PAGES:
        reading.spellings = _spellings(data, [encoding, *likely[:2], *CODE_PAGES])
        if not wanted:
            reading.encoding_warning = _guessed(encoding, reading.spellings[encoding])
            reading.warnings.append(reading.encoding_warning)
    try:
        return data.decode(encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        message = N_("This is not valid %(encoding)s text. Choose another encoding, or save the file as UTF-8.")
        raise BadFile(note(message, len((data[: error.start] + b".").splitlines()), encoding=encoding)) from None


def _guessed(encoding: str, names: list[str]) -> Note:
    if not names:
        return note(N_("The file does not name its encoding, so it was read as %(encoding)s."), encoding=encoding)
    message = N_("The file does not name its encoding, so it was read as %(encoding)s. Check these: %(names)s.")
    return note(message, encoding=encoding, names=listed(names))


def withhold(private: Iterable[str], data: bytes, reading: Reading[Any]) -> None:
    """Chooses the names to check again, from the cells that are not `private`, since a refusal quotes them."""
    if not (reading.spellings and (encoding := reading.encoding)):
        return
    hidden = {part.strip() for cell in private for part in _CELL.findall(cell.encode(encoding, "ignore"))}
    spellings = _spellings(data, [*reading.spellings, *CODE_PAGES], hidden)
    reading.spellings = spellings if spellings[encoding] else {}
    if reading.encoding_warning:
        place = reading.warnings.index(reading.encoding_warning)
        reading.warnings[place] = reading.encoding_warning = _guessed(encoding, spellings[encoding])


def _spellings(data: bytes, encodings: list[str], hidden: Collection[bytes] = ()) -> dict[str, list[str]]:
    """A name for each special letter, in each encoding that spells them in a new way.

    The rarest letters come first: among a hundred names with õ or ä, only the one with š may show a wrong guess.
    """
    special = [
        cell.strip() for cell in dict.fromkeys(_CELL.findall(data)) if not cell.isascii() and cell.strip() not in hidden
    ]
    rarest = sorted((byte for byte in set(b"".join(special)) if byte >= 0x80), key=data.count)
    names = list(dict.fromkeys(next(cell for cell in special if byte in cell) for byte in rarest))[:_NAMES_SHOWN]
    spellings: dict[str, list[str]] = {}
    for encoding in encodings:
        spelled = [name.decode(encoding, "replace") for name in names]
        if not spellings or (spelled not in spellings.values() and "\ufffd" not in "".join(spelled)):
            spellings[encoding] = spelled
    return spellings
