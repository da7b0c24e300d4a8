"""A file in a request: as its body, as a multipart field, or coming back in the form of its preview."""

import base64
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from aiohttp import web

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.core.job_queue import JobQueue, QueueForEach
from nutikas_live.web.app_keys import SETTINGS
from nutikas_live.web.bodies import (
    FORM_ROOM,
    MAX_BYTES_IN_MEMORY,
    MAX_JSON_BYTES,
    MAX_UPLOAD_BYTES,
    chunks_of,
    read_body,
    too_large,
    unless_stalled,
)
from nutikas_live.web.forms import Form, parse_form
from nutikas_live.web.origin import client_address
from nutikas_live.web.spool import SPOOL, SPOOLED, Spool

# Room for the file in base 64, and for the other fields.
FORM_BYTES = MAX_UPLOAD_BYTES * 3 // 2
_EMPTY = N_("Choose a file that is not empty.")
_NO_FILE = N_("Send the file as the body, or in a multipart field named 'file'.")
BINARY = {"type": "string", "format": "binary"}


def upload_of(**more_fields: object) -> dict[str, Any]:
    """For OpenAPI."""
    fields = {"type": "object", "properties": {"file": BINARY, **more_fields}, "required": ["file"]}
    content = {"multipart/form-data": {"schema": fields}, "application/octet-stream": {"schema": BINARY}}
    return {"requestBody": {"required": True, "content": content}}


UPLOAD = upload_of()

# Of one sender's files that are read into memory.
AT_ONCE, WAITING = 2, 16
_SENDERS = web.AppKey("upload_senders", QueueForEach)


def setup(app: web.Application) -> None:
    message = N_("Many files are being prepared. Try again in %(seconds)s s.")
    app[_SENDERS] = QueueForEach(
        partial(JobQueue, at_once=AT_ONCE, capacity=AT_ONCE + WAITING, message=message, retry_seconds=5)
    )
    app[SPOOL] = Spool(app[SETTINGS].db)
    app.cleanup_ctx.append(_cleared)


async def _cleared(app: web.Application) -> AsyncIterator[None]:
    app[SPOOL].clear()
    yield
    app[SPOOL].clear()


@asynccontextmanager
async def room_for_upload(request: web.Request, limit: int, caller: object) -> AsyncIterator[None]:
    """Surrounds each request to a route that takes more than a plain form."""
    if limit > MAX_BYTES_IN_MEMORY:
        with request.app[SPOOL].place(client_address(request)) as request[SPOOLED]:
            yield
    elif (request.content_length or limit) > MAX_JSON_BYTES or "Content-Encoding" in request.headers:
        async with request.app[_SENDERS].slot(repr(caller)):  # Each kind of access has its own type of caller.
            yield
    else:
        yield


async def uploaded(request: web.Request) -> bytes:
    if request.content_type != "multipart/form-data":
        return await read_body(request, MAX_UPLOAD_BYTES)
    if (data := (await parse_form(request, MAX_UPLOAD_BYTES + FORM_ROOM)).files.get("file")) is None:
        raise Invalid(_NO_FILE)
    if len(data) > MAX_UPLOAD_BYTES:
        raise too_large(MAX_UPLOAD_BYTES)
    return data


async def uploaded_large(request: web.Request, limit: int) -> tuple[Path, Form]:
    """The file, which lasts as long as the request, and the other fields."""
    if request.content_type != "multipart/form-data":
        if (expected := request.content_length or 0) > limit:
            raise too_large(limit)
        filling = request.app[SPOOL].fill(request[SPOOLED], chunks_of(request, limit), expected)
        return await unless_stalled(request, filling), Form()
    form = await parse_form(request, limit + FORM_ROOM)
    if form.large_file is None:
        raise Invalid(_NO_FILE)
    if form.large_file.stat().st_size > limit:
        raise too_large(limit)
    return form.large_file, form


def chosen_file(form: Form) -> Path:
    """On a page for large files."""
    if form.large_file and form.large_file.stat().st_size:
        return form.large_file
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
