"""Translations. English is the source; each other language is a folder of .po files under locale/.

`pages/*.po` hold what the server renders, and `scripts/*.po` what is sent along for the browser's scripts.
"""

import gettext
from functools import cache
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog, mofile, pofile

LANGUAGES = {"en": "English", "et": "Eesti"}
DEFAULT_LANGUAGE = "en"
LOCALE = Path(__file__).parents[1] / "locale"
# Only the read-out desk needs this catalog of its scripts, so spectators' phones are spared it.
DESK_CATALOG = "sportident"


def N_(message: str) -> str:
    """Marks a text that is translated later, once its reader is known."""
    return message


@cache
def catalog(language: str, kind: str, without: str = "") -> Catalog:
    merged = Catalog(locale=language, fuzzy=False)
    for path in sorted(each for each in (LOCALE / language / kind).glob("*.po") if each.stem != without):
        with path.open("rb") as file:
            for message in pofile.read_po(file, locale=language, abort_invalid=True):
                if message.id:
                    merged[message.id] = message
    return merged


@cache
def translations(language: str) -> gettext.NullTranslations:
    compiled = BytesIO()
    mofile.write_mo(compiled, catalog(language, "pages"))
    compiled.seek(0)
    return gettext.GNUTranslations(compiled)


@cache
def script_messages(language: str, with_desk: bool = False) -> dict[str, object]:
    """English text to its translation, or to the list of its plural forms."""
    return {
        message.id if isinstance(message.id, str) else message.id[0]: message.string
        for message in catalog(language, "scripts", "" if with_desk else DESK_CATALOG)
        if message.id
    }
