import asyncio
import logging

import pytest

from tests.support.site import PATIENCE


@pytest.mark.parametrize(
    ("refusal", "words"),
    [
        (b"-DENIED Redis is running in protected mode because no password is set.\r\n", "is in protected mode"),
        (b"-WRONGPASS invalid username-password pair\r\n", "wants a password"),
    ],
)
async def test_a_broker_that_refuses_is_logged_with_the_cause_and_not_the_password(start_site, caplog, refusal, words):
    async def refuse(reader, writer):
        while await reader.read(4096):
            writer.write(refusal)
        writer.close()

    logged = asyncio.Event()
    caplog.handler.addFilter(lambda record: record.levelno < logging.WARNING or not logged.set())
    async with await asyncio.start_server(refuse, "127.0.0.1", 0) as redis:
        site = await start_site(broker=f"redis://:hushhush@127.0.0.1:{redis.sockets[0].getsockname()[1]}")
        await asyncio.wait_for(logged.wait(), PATIENCE)
        await site.stop()
    caplog.handler.filters.clear()
    assert (words in caplog.text, "hushhush" in caplog.text) == (True, False)
