"""Compression, against the `websockets` library's client."""

import asyncio
import json
import zlib

import pytest
from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed
from websockets.extensions.permessage_deflate import ClientPerMessageDeflateFactory

from nutikas_live.live.wire import Packing, negotiate
from tests.support.site import PATIENCE
from tests.support.watcher import BareSocket

DEFLATE = "permessage-deflate"
FORGETFUL = f"{DEFLATE}; client_no_context_takeover"


@pytest.mark.parametrize(
    ("offers", "packing", "answer"),
    [
        ("", Packing.PLAIN, None),
        ("x-webkit-deflate-frame", Packing.PLAIN, None),
        (";;", Packing.PLAIN, None),
        (DEFLATE, Packing.CHAINED, FORGETFUL),
        (f"{DEFLATE}; client_max_window_bits", Packing.CHAINED, FORGETFUL),
        (f"{DEFLATE}; server_max_window_bits=15", Packing.CHAINED, f"{FORGETFUL}; server_max_window_bits=15"),
        (f"{DEFLATE}; server_max_window_bits=10", Packing.PLAIN, None),
        (f"{DEFLATE}; server_max_window_bits=10, {DEFLATE}", Packing.CHAINED, FORGETFUL),
        (f"{DEFLATE}; unheard_of", Packing.PLAIN, None),
        (f"{DEFLATE}; client_max_window_bits=99", Packing.PLAIN, None),
        (
            f"{DEFLATE}; server_no_context_takeover",
            Packing.ALONE,
            f"{DEFLATE}; server_no_context_takeover; client_no_context_takeover",
        ),
    ],
)
def test_an_offer_is_taken_only_if_shared_bytes_can_keep_it(offers, packing, answer):
    assert negotiate(offers) == (packing, answer)


async def client(contest, path="/ws/contests/{}", **offer):
    url = contest.site.url.replace("http", "ws") + path.format(contest.id)
    socket = await connect(url, extensions=[ClientPerMessageDeflateFactory(**offer)], proxy=None)
    contest.site.cleanup.push_async_callback(socket.close)
    return socket


async def frame(socket):
    return json.loads(await asyncio.wait_for(socket.recv(), PATIENCE))


async def test_every_kind_of_client_reads_what_a_plain_one_does_whenever_it_joins(contest, clock):
    team, plain, sockets = await contest.team("Öökullid", "S"), await contest.spectator(), []
    await plain.frame()

    async def ping():
        clock.advance(25)

    for offer in ({}, {"server_no_context_takeover": True}, {"server_max_window_bits": 9}, {}):
        sockets.append(await client(contest, **offer))
        assert (await frame(sockets[-1]))["type"] == "snapshot"
        for change in (lambda: team.scan("31"), ping, lambda: team.scan("42"), contest.edit, lambda: team.scan("W")):
            await change()
            expected = await plain.frame()
            assert [await frame(socket) for socket in sockets] == [expected] * len(sockets)
    assert [len(socket.protocol.extensions) for socket in sockets] == [1, 1, 0, 1]


async def test_a_scan_costs_a_lone_spectator_under_a_hundred_bytes(contest):
    team, sizes = await contest.team("Foxes", "S"), []
    async with BareSocket(contest, headers=f"Sec-WebSocket-Extensions: {DEFLATE}\r\n") as socket:
        inflater = zlib.decompressobj(-15)
        for second in range(10):
            flags, payload = await socket.frame()
            assert (flags, json.loads(inflater.decompress(payload + b"\0\0\xff\xff"))["seq"] > 0) == (0xC1, True)
            sizes.append(len(payload))
            await team.scan("31", second)
    assert max(sizes[2:]) < 100 < sizes[1]


async def test_a_private_channel_is_never_compressed(contest):
    socket = await client(contest, "/ws/organiser/contests/{}?access_token=" + contest.organiser.jwt)
    assert ((await frame(socket))["type"], socket.protocol.extensions) == ("snapshot", [])


async def test_a_clients_compressed_message_is_ignored_and_not_unpacked_past_the_limit(contest):
    socket = await client(contest)
    await frame(socket)
    await socket.send("x" * 4000)
    await asyncio.wait_for(await socket.ping(), PATIENCE)
    await socket.send("x" * 1_000_000)
    with pytest.raises(ConnectionClosed, match="1009"):
        await frame(socket)
