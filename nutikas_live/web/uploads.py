"""A file in a request: as its body, as a multipart field, or coming back in the form of its preview."""

import base64
from contextlib import suppress
from typing import Any

from aiohttp import web

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.web.bodies import FORM_ROOM, MAX_UPLOAD_BYTES, read_body, too_large
from nutikas_live.web.forms import Form, parse_form

# Room for the file in base 64, and for the other fields.
FORM_BYTES = MAX_UPLOAD_BYTES * 3 // 2
_EMPTY = N_("Choose a file that is not empty.")
BINARY = {"type": "string", "format": "binary"}


def upload_of(**more_fields: object) -> dict[str, Any]:
    """For OpenAPI."""
    fields = {"type": "object", "properties": {"file": BINARY, **more_fields}, "required": ["file"]}
    content = {"multipart/form-data": {"schema": fields}, "application/octet-stream": {"schema": BINARY}}
    return {"requestBody": {"required": True, "content": content}}


UPLOAD = upload_of()


async def uploaded_form(request: web.Request, limit: int) -> Form:
    """It is sure to have a `file`."""
    if request.content_type != "multipart/form-data":
        return Form(files={"file": await read_body(request, limit)})
    form = await parse_form(request, limit + FORM_ROOM)
    if "file" not in form.files:
        raise Invalid(N_("Send the file as the body, or in a multipart field named 'file'."))
    if len(form.files["file"]) > limit:
        raise too_large(limit)
    return form


async def uploaded(request: web.Request, limit: int = MAX_UPLOAD_BYTES) -> bytes:
    return (await uploaded_form(request, limit)).files["file"]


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
