"""A file in a page's form. One that has a preview is chosen once, and then travels in the preview's form."""

import base64
from contextlib import suppress

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.web.bodies import MAX_UPLOAD_BYTES, too_large
from nutikas_live.web.forms import Form

# Room for the file in base 64, and for the other fields.
FORM_BYTES = MAX_UPLOAD_BYTES * 3 // 2
_EMPTY = N_("Choose a file that is not empty.")


def chosen_file(form: Form) -> bytes:
    if data := form.files.get("file"):
        return data
    raise Invalid(_EMPTY)


def kept_file(form: Form) -> bytes:
    """The file that was just chosen, or else the one that came back. Either is left in the form's field `kept`."""
    data = form.files.get("file")
    if data is None:
        with suppress(ValueError):
            data = base64.b64decode(form.get("kept"))
    if not data:
        raise Invalid(_EMPTY)
    if len(data) > MAX_UPLOAD_BYTES:
        raise too_large(MAX_UPLOAD_BYTES)
    form.values["kept"] = base64.b64encode(data).decode()
    return data
