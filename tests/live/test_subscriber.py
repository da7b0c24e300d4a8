import asyncio
import socket
from contextlib import suppress

import pytest

from nutikas_live.live.subscriber import ClientOptions, Subscriber


@pytest.fixture
async def connected():
    """A subscriber whose kernel buffer is small, the peer's socket, and an event for the connection's end."""
    with socket.create_server(("127.0.0.1", 0)) as listener, socket.create_connection(listener.getsockname()) as peer:
        ours, _ = listener.accept()
        ours.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
        peer.setblocking(False)
        transport, _ = await asyncio.get_running_loop().connect_accepted_socket(asyncio.Protocol, ours)
        lost = asyncio.Event()
        yield Subscriber(transport, None, ClientOptions(), None, None, lambda _: lost.set()), peer, lost
        transport.abort()
        await lost.wait()


async def test_straight_writes_arrive_whole_and_in_order_although_the_socket_fills(connected):
    subscriber, peer, _ = connected
    wires, received = [bytes([number]) * 30_001 for number in range(30)], b""
    for wire in wires:
        subscriber.write_straight(wire)
        with suppress(BlockingIOError):  # This makes room in the kernel, while older bytes wait in the transport.
            received += peer.recv(50_000)
    while len(received) < len(b"".join(wires)):
        received += await asyncio.get_running_loop().sock_recv(peer, 100_000)
    assert received == b"".join(wires)


async def test_nothing_is_written_to_whoever_has_the_descriptor_of_a_lost_connection(connected, monkeypatch):
    subscriber, peer, lost = connected
    peer.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, b"\1\0\0\0\0\0\0\0")
    peer.close()
    subscriber.write_straight(b"to a peer that has gone")
    await lost.wait()
    written = []
    with monkeypatch.context() as patch:
        patch.setattr("os.write", lambda *what: written.append(what))
        subscriber.write_straight(b"secret")
    assert written == []
