"""The load generator: bare sockets and epoll, so that one core can read faster than the other can write."""

import gc
import re
import select
import socket
import ssl
import time
import zlib
from array import array
from collections import Counter, deque
from contextlib import ExitStack
from dataclasses import dataclass
from math import inf

from benchmarks.seed import FIRST_DT
from nutikas_live.core.validation import parse_time

now = time.perf_counter

DT = re.compile(rb'"dt":"([^"]+)"')
LENGTH = re.compile(rb"content-length: *(\d+)", re.IGNORECASE)
HANDSHAKE = (
    "GET {} HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
    "Sec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n{}\r\n"
)
# More connections are opened only up to this many.
MAX_SCANNERS = 1000
DRAIN_SECONDS = 3


def _connect(port, stack, secure=None):
    peer = stack.enter_context(socket.create_connection(("127.0.0.1", port)))
    peer.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    peer.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, b"\1\0\0\0\0\0\0\0")  # Leaves no port in TIME_WAIT.
    return stack.enter_context(secure(peer)) if secure else peer


class Crowd:
    """Spectators. All get the same frames, so each frame is parsed once and after that only recognised."""

    def __init__(self, server, size, stack, query=""):
        self._poll = stack.enter_context(select.epoll())
        self._peers, self._rest, self._received = {}, {}, Counter()
        self._buffer = bytearray(1 << 20)
        # A frame's length and first bytes: the scans in it, and when it reached each spectator.
        self.frames = {}
        self.delivered = self.bytes = 0
        self._inflater = zlib.decompressobj(-zlib.MAX_WBITS)
        for first in range(0, size, 250):
            group = [_connect(server.port, stack, server.secure) for _ in range(min(250, size - first))]
            for peer in group:
                peer.sendall(
                    HANDSHAKE.format(server.socket_path + (query and f"?{query}"), server.socket_headers).encode()
                )
            for peer in group:
                self._greet(peer, server)

    def _greet(self, peer, server):
        peer.settimeout(60)
        with peer.makefile("rb") as stream:
            if b" 101 " not in (status := stream.readline()):
                raise RuntimeError(f"a spectator was refused: {status}")
            while stream.readline().strip():
                pass
            peer.sendall(server.greeting)
            for _ in range(server.first_frames):
                flags, size = stream.read(2)
                payload = stream.read(int.from_bytes(stream.read(2 if size == 126 else 8)) if size >= 126 else size)
                self._first = flags, payload
        peer.setblocking(False)
        self._peers[peer.fileno()] = peer
        self._poll.register(peer, select.EPOLLIN)

    @property
    def first_bytes(self):
        return len(self._first[1])

    @property
    def first_seq(self):
        return int(re.search(rb'"seq":(\d+)', self._text(*self._first))[1])

    def _text(self, flags, payload):
        """Frames are first seen in the order in which they were sent, which is what the inflater needs."""
        return self._inflater.decompress(bytes(payload) + b"\0\0\xff\xff") if flags & 0x40 else payload

    def read(self):
        """Reads from a few of the sockets that are ready, and says whether there were any."""
        ready = self._poll.poll(0, 32)
        view = memoryview(self._buffer)
        for descriptor, _ in ready:
            try:
                size = self._peers[descriptor].recv_into(view)
            except ssl.SSLWantReadError:
                continue
            except ConnectionError:
                size = 0
            if not size:
                self._poll.unregister(descriptor)
                continue
            self.bytes += size
            rest = self._rest.pop(descriptor, None)
            self._take(descriptor, memoryview(rest + view[:size]) if rest else view[:size])
        return bool(ready)

    def _take(self, descriptor, data):
        arrived, start, end = now(), 0, len(data)
        while end - start >= 10:
            size, head = data[start + 1], 2
            if size >= 126:
                head = 4 if size == 126 else 10
                size = int.from_bytes(data[start + 2 : start + head])
            if end - start < head + size:
                break
            key = bytes(data[start : start + min(head + size, 64)])
            if (frame := self.frames.get(key)) is None:
                text = self._text(data[start], data[start + head : start + head + size])
                scans = [parse_time(dt.decode()) - FIRST_DT for dt in DT.findall(text)]
                frame = self.frames[key] = (scans, array("d"))
            frame[1].append(arrived)
            self.delivered += len(frame[0])
            self._received[descriptor] += len(frame[0])
            start += head + size
        if start < end:
            self._rest[descriptor] = bytes(data[start:])

    def has_everything(self, count):
        copies = Counter()
        for scans, arrivals in self.frames.values():
            copies.update(dict.fromkeys(scans, len(arrivals)))
        each_got_all = all(self._received[descriptor] == count for descriptor in self._peers)
        return each_got_all and all(copies[scan] == len(self._peers) for scan in range(count))

    def delays(self, planned):
        """How many deliveries took each whole number of milliseconds."""
        histogram = Counter()
        for scans, arrivals in self.frames.values():
            by_moment = Counter(round(arrived * 1000) for arrived in arrivals)
            for scan in scans:
                due = round(planned[scan] * 1000)
                for moment, count in by_moment.items():
                    histogram[moment - due] += count
        return histogram


class Scanners:
    """Phones. A scan never waits for another's reply: with no idle connection, it opens one."""

    def __init__(self, port, stack, connections, ticks_a_second=1000, secure=None, hello=b""):
        self._port, self._stack, self._ticks_a_second, self._secure = port, stack, ticks_a_second, secure
        self._poll = stack.enter_context(select.epoll())
        self._busy = {}
        self.idle = deque(self._open(hello) for _ in range(connections))
        self.waits = Counter()
        self.failures = self.replies = 0

    def _open(self, hello=b""):
        peer = _connect(self._port, self._stack, self._secure)
        if hello:
            peer.sendall(hello)
            peer.recv(65536)
        self._poll.register(peer, select.EPOLLIN)
        return peer

    def send(self, request, planned):
        if not self.idle and len(self._busy) >= MAX_SCANNERS:
            self.failures += 1
            self.replies += 1
            return
        peer = self.idle.popleft() if self.idle else self._open()
        peer.sendall(request)
        self._busy[peer.fileno()] = (peer, planned, b"")

    def read(self, timeout=0):
        for descriptor, _ in self._poll.poll(timeout):
            peer, planned, reply = self._busy.pop(descriptor)
            if not (chunk := peer.recv(65536)):
                raise RuntimeError("the server hung up on a scanner")
            reply += chunk
            head, found, body = reply.partition(b"\r\n\r\n")
            if not found or len(body) < int((LENGTH.search(head) or b"\0\0")[1]):
                self._busy[descriptor] = (peer, planned, reply)
                continue
            self.failures += head[9:11] != b"20" or body.startswith(b'{"statusOk":false')
            self.replies += 1
            self.waits[round((now() - planned) * self._ticks_a_second)] += 1
            self.idle.append(peer)


def percentile(histogram, share):
    left = share * histogram.total()
    for value in sorted(histogram):
        if (left := left - histogram[value]) <= 0:
            return value
    return inf


@dataclass
class Run:
    """Times are in milliseconds, and the two loads are shares of a core."""

    rate: float
    complete: bool
    median: float
    p99: float
    reply_p99: float
    server_load: float
    own_load: float
    bytes_per_spectator: float
    bytes_per_delivery: float
    # The median delay to whichever spectator gets a scan first.
    soonest: float = inf


def broadcast(server, spectators, rate, seconds, watched=None, elsewhere=(), beside=lambda: None):
    """Scans on a fixed schedule. Delay runs from the planned time, so a stalled server cannot slow the load down.

    Spectators connect to `watched`, if that is another server. Each server `elsewhere` gets one spectator.
    `beside` is called over and over meanwhile.
    """
    watched = watched or server
    requests = server.scans(round(rate * seconds))
    with ExitStack() as stack:
        # One spectator comes early, so that what the first one sets up is not counted as everyone's memory.
        singles = [Crowd(each, 1, stack) for each in ([watched] if spectators else elsewhere)]
        # Enough for a second's scans, so that no server is judged by how fast it accepts connections.
        scanners = Scanners(server.port, stack, max(64, round(rate)), secure=server.secure, hello=server.hello)
        memory = watched.memory()
        crowd = Crowd(watched, spectators, stack)
        memory = watched.memory() - memory
        time.sleep(1)
        gc.disable()
        stack.callback(gc.enable)
        began, cpu, own_cpu = now(), watched.cpu_seconds(), time.process_time()
        planned = [began + 0.05 + number / rate for number in range(len(requests))]
        sent, crowds, wanted = 0, [crowd, *singles], len(requests) * (spectators + len(singles))
        while now() < planned[-1] + DRAIN_SECONDS:
            if scanners.replies == len(requests) and sum(each.delivered for each in crowds) >= wanted:
                break
            while sent < len(requests) and planned[sent] <= now():
                scanners.send(requests[sent], planned[sent])
                sent += 1
            scanners.read()
            beside()
            if not crowd.read():
                for single in singles:
                    single.read()
                # A nap instead of a wait on the sockets: waking this core would be charged to the server's sends.
                time.sleep(0.0005)
        elapsed = now() - began
        loads = (watched.cpu_seconds() - cpu) / elapsed, (time.process_time() - own_cpu) / elapsed
        complete = all(each.has_everything(len(requests)) for each in crowds) and not scanners.failures
    delays = crowd.delays(planned)
    times = percentile(delays, 0.5), percentile(delays, 0.99), percentile(scanners.waits, 0.99)
    firsts = Counter(round((at[0] - planned[scan]) * 1000, 1) for scans, at in crowd.frames.values() for scan in scans)
    sizes = memory / max(1, spectators), crowd.bytes / max(1, crowd.delivered)
    return Run(rate, complete, *times, *loads, *sizes, percentile(firsts, 0.5))


def saturate(server, requests, clients=64, spectators=0):
    """Each client sends its next request as soon as it has a reply. Returns the rate, and CPU seconds a request."""
    with ExitStack() as stack:
        scanners, crowd = Scanners(server.port, stack, clients), Crowd(server, spectators, stack)
        waiting, began, cpu = deque(requests), now(), server.cpu_seconds()
        while scanners.replies < len(requests):
            if now() > began + 120:
                raise RuntimeError("the server is too slow to measure")
            while waiting and scanners.idle:
                scanners.send(waiting.popleft(), now())
            crowd.read()
            scanners.read(1)
        if scanners.failures:
            raise RuntimeError(f"{scanners.failures} requests were refused")
        return len(requests) / (now() - began), (server.cpu_seconds() - cpu) / len(requests)
