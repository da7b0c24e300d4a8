import asyncio

import pytest

from nutikas_live.web.bodies import STALL_BYTES, STALL_SECONDS
from tests.support.site import IDENTITY, PATIENCE


async def half_sent(site, path, content_type, first, length):
    reader, writer = await asyncio.open_connection("127.0.0.1", site.settings.port)
    head = f"POST {path} HTTP/1.1\r\nHost: test\r\nContent-Type: {content_type}\r\nContent-Length: {length}\r\n\r\n"
    await send(site, writer, head.encode() + first)
    return reader, writer


async def send(site, writer, data):
    """By the time that a later request is answered, the server has read it."""
    writer.write(data)
    await site.nobody.get("/healthz")


@pytest.mark.parametrize(
    ("path", "content_type", "first"),
    [
        (f"{IDENTITY}/login", "application/json", b'{"email":'),
        ("/login", "application/x-www-form-urlencoded", b"email="),
        ("/login", "multipart/form-data; boundary=x", b'--x\r\nContent-Disposition: form-data; name="a"\r\n\r\nb'),
    ],
)
async def test_a_body_that_stops_halfway_gets_408_and_is_closed(site, clock, path, content_type, first):
    reader, writer = await half_sent(site, path, content_type, first, 500)
    await send(site, writer, b" ")
    clock.advance(STALL_SECONDS)
    assert (await asyncio.wait_for(reader.read(), 5)).startswith(b"HTTP/1.1 408")
    writer.close()


async def test_a_slow_body_that_keeps_coming_is_read(site, clock):
    reader, writer = await half_sent(site, f"{IDENTITY}/login", "application/json", b"{", 5 * STALL_BYTES + 2)
    for _ in range(5):
        await send(site, writer, b" " * STALL_BYTES)
        clock.advance(STALL_SECONDS)
    writer.write(b"}")
    assert b"email: This is required" in await asyncio.wait_for(reader.readuntil(b"}"), PATIENCE)
    writer.close()
