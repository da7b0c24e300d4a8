"""Reading request bodies within their limits, and writing JSON replies."""

import asyncio
import gzip
import hashlib
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from functools import lru_cache, partial
from typing import TypeVar

import brotli
import orjson
from aiohttp import hdrs, web
from aiohttp.http import HttpProcessingError

from nutikas_live.core.clock import Timer
from nutikas_live.core.errors import Invalid, TimedOut, TooLarge
from nutikas_live.core.i18n import N_
from nutikas_live.web.app_keys import CLOCK

T = TypeVar("T")

MAX_JSON_BYTES = 256 * 1024
MAX_UPLOAD_BYTES = 5 * 1024 * 1024
# A route that takes more than this gets its file on disk.
MAX_BYTES_IN_MEMORY = 2 * MAX_UPLOAD_BYTES
# For what a form has beside its file: boundaries, the parts' headers and small fields.
FORM_ROOM = 64 * 1024
# A body has stalled when less than this much of it arrives in this long.
STALL_BYTES = 1024
STALL_SECONDS = 20
UNREADABLE = (web.RequestPayloadError, HttpProcessingError, ConnectionError)
JSON = "application/json; charset=utf-8"
_AS_JSON: dict[str, str] = {hdrs.CONTENT_TYPE: JSON}


def too_large(limit: int) -> TooLarge:
    if limit > MAX_BYTES_IN_MEMORY:
        return TooLarge(N_("The file is larger than the limit of %(size)s MiB."), size=limit // 2**20)
    return TooLarge(N_("The request is larger than the limit of %(size)s KiB."), size=limit // 1024)


async def unless_stalled(request: web.Request, reading: Awaitable[T]) -> T:
    """Gives up on a body that has stopped coming, for which aiohttp would keep the connection for ever."""
    content, clock = request.content, request.app[CLOCK]
    if content.is_eof():
        return await reading

    timer: Timer

    def look(had: int) -> None:
        nonlocal timer
        if content.is_eof() or content.total_bytes - had >= STALL_BYTES:
            timer = clock.call_later(STALL_SECONDS, partial(look, content.total_bytes))
        else:
            deadline.reschedule(0)

    timer = clock.call_later(STALL_SECONDS, partial(look, content.total_bytes))
    try:
        async with asyncio.timeout(None) as deadline:
            return await reading
    except TimeoutError:
        # The connection closes straight after the reply, without waiting for the rest once more.
        request.protocol.close()
        content.feed_eof()
        raise TimedOut(N_("The request's body stopped arriving. Send it again.")) from None
    finally:
        timer.cancel()


async def read_body(request: web.Request, limit: int) -> bytes:
    content, length = request.content, request.content_length
    if (length or 0) > limit:
        raise too_large(limit)
    if content.is_eof() and content.total_bytes == length and not content.exception():
        return content.read_nowait()  # It came whole with its headers, as nearly every scan does.
    return await unless_stalled(request, _read_up_to(request, limit))


async def chunks_of(request: web.Request, limit: int) -> AsyncIterator[bytes]:
    size = 0
    try:
        while not request.content.at_eof():
            size += len(chunk := await request.content.readany())
            if size > limit:
                raise too_large(limit)
            yield chunk
    except UNREADABLE:
        raise Invalid(N_("The request's body could not be read.")) from None


async def _read_up_to(request: web.Request, limit: int) -> bytes:
    body = bytearray()
    async for chunk in chunks_of(request, limit):
        body += chunk
    return bytes(body)


async def read_json(request: web.Request, limit: int = MAX_JSON_BYTES) -> object:
    """An empty body reads as `{}`. orjson refuses NaN, lone surrogates and nesting deeper than 1,024."""
    body = await read_body(request, limit)
    try:
        return orjson.loads(body.removeprefix(b"\xef\xbb\xbf") or b"{}")
    except orjson.JSONDecodeError as error:
        raise Invalid(N_("The body is not valid JSON: %(cause)s."), cause=error.msg) from None


def json_response(data: object, status: int = 200, headers: Mapping[str, str] | None = None) -> web.Response:
    return web.Response(
        body=orjson.dumps(data), status=status, headers={**_AS_JSON, **headers} if headers else _AS_JSON
    )


# The better one first. Browsers ask for Brotli over HTTPS, and it makes a leaderboard a quarter smaller.
_COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    "br": partial(brotli.compress, quality=5),
    "gzip": partial(gzip.compress, compresslevel=6, mtime=0),
}
_COMPRESSING = ThreadPoolExecutor(2, "compress")


@lru_cache(maxsize=64)
def _best_encoding(accepted: str) -> str | None:
    offers = (offer.partition(";q=") for offer in accepted.lower().replace(" ", "").split(","))
    names = {name for name, weighted, weight in offers if not weighted or weight.strip("0.")}
    return next((name for name in _COMPRESSORS if name in names), None)


class Prepared:
    """A body that many will ask for: it is hashed once, and compressed at most once in each way, on a thread."""

    def __init__(self, body: bytes, content_type: str = JSON) -> None:
        self.body = body
        self._compressing: dict[str, Future[bytes]] = {}
        self._content_type = content_type
        self._tag = f'"{hashlib.blake2b(body, digest_size=12).hexdigest()}"'

    async def response(self, request: web.Request, cache_control: str = "no-cache") -> web.Response:
        headers = {"ETag": "W/" + self._tag, "Cache-Control": cache_control, "Vary": "Accept-Encoding"}
        if self._tag in request.headers.get("If-None-Match", ""):
            return web.Response(status=304, headers=headers)
        headers["Content-Type"] = self._content_type
        encoding, body = await self.encoded_for(request)
        return web.Response(body=body, headers=headers | {"Content-Encoding": encoding} if encoding else headers)

    async def encoded_for(self, request: web.Request) -> tuple[str | None, bytes]:
        encoding = _best_encoding(request.headers.get("Accept-Encoding", ""))
        if encoding is None or len(self.body) <= 1024:
            return None, self.body
        if (job := self._compressing.get(encoding)) is None:
            job = self._compressing[encoding] = _COMPRESSING.submit(_COMPRESSORS[encoding], self.body)
        return encoding, job.result() if job.done() else await asyncio.shield(asyncio.wrap_future(job))
