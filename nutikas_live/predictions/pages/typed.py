"""Forms send text, where the API's models insist on numbers."""

import re

from nutikas_live.web.forms import Form


def with_numbers(form: Form, *names: str) -> dict[str, object]:
    """The form's fields, with those named as numbers if they read as such. The model refuses any other text."""
    return {
        name: int(value) if name in names and re.fullmatch(r"\s*-?[0-9]{1,12}\s*", value, re.ASCII) else value
        for name, value in form.data().items()
    }
