"""The names that people without an account go by."""

import unicodedata
from typing import Annotated

from pydantic import AfterValidator

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import text

MAX_NAME_LENGTH = 64


def name_key(name: str) -> str:
    """The same for names that read the same: whatever their case, spacing or invisible characters."""
    visible = "".join(character for character in name if unicodedata.category(character) != "Cf")
    return " ".join(unicodedata.normalize("NFKC", visible).casefold().split())


def display_name(value: str) -> str:
    name = " ".join(value.split())
    if not name_key(name) or any(unicodedata.category(character) == "Cc" for character in name):
        raise ValueError(N_("Must be a name that others can read."))
    return name


DisplayName = Annotated[str, text(MAX_NAME_LENGTH), AfterValidator(display_name)]
