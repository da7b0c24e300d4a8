"""What a crowd costs as it arrives: bytes, page loads, a long backlog and a restart."""

import asyncio
import os
import random
import select
import socket
import time
from contextlib import ExitStack
from urllib.parse import urlencode

import orjson
from playwright.async_api import async_playwright

from benchmarks import servers
from benchmarks.browser import launch, on_both_cores
from benchmarks.load import HANDSHAKE, Crowd, Scanners, broadcast, now, percentile, saturate
from benchmarks.seed import post

RATE = 50
SPECTATORS = 5_000
OUR_PAGES = "patches=true&markings=latest"


def _racing(**contest):
    return servers.nutikas(**contest | {"finished": 0.2})


def _get(path):
    return f"GET {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nAccept-Encoding: gzip\r\n\r\n".encode()


def _correction_bytes(server):
    """What one of our pages gets for an edit, and then for a deletion, each with a rescore."""
    with ExitStack() as stack:
        page = Crowd(server, 1, stack, OUR_PAGES)
        marking = server.seeded.last_marking
        path = f"/api/v1/organiser/markings/{marking.id}?rescore=true"
        edit = {"userTeamId": marking.user_team_id, "checkPointId": server.seeded.checkpoints[-1].id, "score": 1}
        sizes = []
        for method, body in ((b"PUT", orjson.dumps(edit | {"dt": "2026-01-01T00:00:00Z"})), (b"DELETE", b"")):
            before = page.bytes
            saturate(server, [method + post(path, body, server.seeded.organiser).removeprefix(b"POST")], clients=1)
            time.sleep(0.5)
            while page.read():
                pass
            sizes.append(page.bytes - before)
    if not all(sizes):
        raise RuntimeError("a correction sent nothing")
    return sizes


def _first_frame_bytes(**contest):
    """With compression, and without."""
    with _racing(**contest) as server, ExitStack() as stack:
        saturate(server, server.scans(4_000))
        compressed = Crowd(server, 1, stack).first_bytes
        server.socket_headers = ""
        return compressed, Crowd(server, 1, stack).first_bytes


def sizes(curves):
    with _racing(visited=10) as server:
        edit, deletion = _correction_bytes(server)
    each = {}
    for spectators in (SPECTATORS, 1):
        with servers.nutikas() as server:
            run = broadcast(server, spectators, RATE, 8)
        if not run.complete:
            raise RuntimeError("a spectator missed a marking")
        each[spectators] = run.bytes_per_delivery
    return [
        (
            f"Bytes a scan and spectator, at {RATE} scans a second",
            f"**{each[SPECTATORS]:.0f}** among 5,000 spectators; {each[1]:.0f} for a lone one",
            "100",
            max(each.values()) <= 100,
        ),
        *(
            (
                f"First frame at 500 teams, {words}",
                f"**{compressed / 1000:.1f} kB**; {plain / 1000:.0f} kB without compression",
                "25 kB",
                compressed <= 25_000,
            )
            for words, alike in (("with names that are alike", True), ("with names that all differ", False))
            for compressed, plain in [_first_frame_bytes(alike=alike)]
        ),
        (
            "Bytes to each of our pages when a marking is corrected",
            f"**{edit}** for an edit; {deletion} for a deletion",
            "2 kB",
            max(edit, deletion) <= 2_000,
        ),
    ]


async def _page_load(server):
    """Through a proxy that counts every byte in both directions, headers and the socket included."""
    seen = {"requests": 0, "bytes": 0}

    async def copy(reader, writer):
        while chunk := await reader.read(65536):
            seen["bytes"] += len(chunk)
            seen["requests"] += chunk.startswith(b"GET ")
            writer.write(chunk)
        writer.close()

    async def relay(reader, writer):
        from_server, to_server = await asyncio.open_connection("127.0.0.1", server.port)
        await asyncio.gather(copy(reader, to_server), copy(from_server, writer), return_exceptions=True)

    proxy = await asyncio.start_server(relay, "127.0.0.1", 0)
    async with asyncio.timeout(120), async_playwright() as playwright:
        chromium = await launch(playwright)
        page = await chromium.new_page(viewport={"width": 360, "height": 740})
        await page.goto(f"http://127.0.0.1:{proxy.sockets[0].getsockname()[1]}/contests/{server.seeded.contest_id}")
        await page.wait_for_selector("#connection[data-state=live]")
        await page.wait_for_selector("#ticker li", state="attached")
        await asyncio.sleep(2)
        counted = dict(seen)
        await chromium.close()
    proxy.close()
    return counted


def page(curves):
    with _racing() as server:
        saturate(server, server.scans(4_000))
        with on_both_cores():
            seen = asyncio.run(_page_load(server))
    figures = f"**{seen['requests']} requests and {seen['bytes'] / 1000:.1f} kB**, the socket included"
    met = seen["requests"] <= 12 and seen["bytes"] <= 70_000
    return [("Chromium opens the leaderboard, 500 teams", figures, "12 requests, 70 kB", met)]


def _scans_among_readers(server, scans, count):
    """Half of the readers' requests are searches: for a part of a name, a number or one letter."""
    chance, board = random.Random(1), f"/contests/{server.seeded.contest_id}"

    def reading():
        search = chance.choice([chance.choice(server.seeded.names)[:4], chance.randrange(2000), chance.choice("aeio")])
        return _get(chance.choice([board, f"{board}?{urlencode({'q': search})}"]))

    with ExitStack() as stack:
        scanners, readers = Scanners(server.port, stack, 16), Scanners(server.port, stack, count)
        began, sent = now(), 0
        while scanners.replies < len(scans) and now() < began + 120:
            if sent < len(scans) and (planned := began + sent / RATE) <= now():
                scanners.send(scans[sent], planned)
                sent += 1
            while readers.idle:
                readers.send(reading(), now())
            readers.read()
            scanners.read(0.0005)
        if scanners.failures or scanners.replies < len(scans):
            raise RuntimeError("a scan was refused")
        return scanners.waits, (readers.replies - readers.failures) / (now() - began), readers.failures


def readers(curves):
    with servers.nutikas(teams=2000, visited=10) as server:
        scans = server.scans(25 * RATE)
        quiet, *_ = _scans_among_readers(server, scans[: 5 * RATE], 0)
        busy, pages, refused = _scans_among_readers(server, scans[5 * RATE :], 50)
    median, p99 = percentile(quiet, 0.5), percentile(busy, 0.99)
    figures = f"p99 **{p99} ms**, {p99 / median:.1f}× the quiet median ({median} ms); "
    figures += f"{pages:.0f} pages a second, {refused} refused"
    measure = "A scan at 2,000 teams, while 50 readers load and search the leaderboard"
    return [(measure, figures, "10×, or 100 ms", p99 <= 10 * median or p99 < 100)]


class Returning:
    """Clients that all connect at once, without waiting for each other, and read as fast as they can."""

    def __init__(self, server, count, query, stack, markings=0):
        self._poll = stack.enter_context(select.epoll())
        self._handshake = HANDSHAKE.format(f"{server.socket_path}?{query}", server.socket_headers).encode()
        self._port, self._stack, self._markings = server.port, stack, markings
        self._peers, self._heard, self._counts = {}, {}, {}
        self.unopened = self.waiting = count
        self.began = self.ended = None

    def step(self):
        self.began = self.began or now()
        for _ in range(min(50, self.unopened)):
            peer = self._stack.enter_context(socket.socket())
            peer.setblocking(False)
            peer.connect_ex(("127.0.0.1", self._port))
            self._peers[peer.fileno()], self.unopened = peer, self.unopened - 1
            self._poll.register(peer, select.EPOLLOUT)
        for descriptor, event in self._poll.poll(0, 64):
            peer = self._peers[descriptor]
            if event == select.EPOLLOUT:
                peer.sendall(self._handshake)
                self._poll.modify(peer, select.EPOLLIN)
                self._heard[descriptor], self._counts[descriptor] = b"", 0
            elif not (chunk := peer.recv(1 << 18)):
                raise RuntimeError("the server hung up on a spectator")
            elif descriptor in self._heard and self._is_current(descriptor, chunk):
                del self._heard[descriptor]
                self.waiting, self.ended = self.waiting - 1, now()

    def _is_current(self, descriptor, chunk):
        """Once it has that many markings, or else all of its first frame."""
        heard = self._heard[descriptor] = self._heard[descriptor] + chunk
        if self._markings:
            self._counts[descriptor] += heard.count(b'"dt":')
            self._heard[descriptor] = heard[-4:]
            return self._counts[descriptor] >= self._markings
        head, _, frame = heard.partition(b"\r\n\r\n")
        if frame and b" 101 " not in head:
            raise RuntimeError(f"a spectator was refused: {head[:40]}")
        if len(frame) < 10:
            return False
        start = {126: 4, 127: 10}.get(frame[1], 2)
        return len(frame) >= start + (int.from_bytes(frame[2:start]) or frame[1])


def backlog(curves):
    with servers.nutikas(visited=100) as server, ExitStack() as stack:
        late = Returning(server, 20, "since=1", stack, markings=500 * 100)
        run = broadcast(server, SPECTATORS, RATE, 30, beside=late.step)
    took = "not all of them were served" if late.waiting else f"they had all after {late.ended - late.began:.0f} s"
    figures = f"Others' p99 **{run.p99} ms**; {took}"
    measure = "20 clients ask for all 50,000 markings of a race, beside 5,000 spectators at 50 scans a second"
    return [(measure, figures, "1 s", run.complete and not late.waiting and run.p99 < 1000)]


def restart(curves):
    """Scans go on being made while the server is down, and each comes on a new connection."""
    with servers.nutikas(visited=10) as server, ExitStack() as stack:
        scans = server.scans(60 * RATE)
        with ExitStack() as before:
            seq = Crowd(server, SPECTATORS, before, OUR_PAGES).first_seq
            stopped = now()
            [child] = server.process.children()
            child.terminate()
            server.process.wait(30)
        stack.enter_context(servers.running(server.command, server.port))
        crowd = Returning(server, SPECTATORS, f"{OUR_PAGES}&since={seq}", stack)
        scanners, sent = Scanners(server.port, stack, 0), 0
        while (crowd.waiting or scanners.replies < sent) and now() < stopped + 55:
            while crowd.waiting and stopped + sent / RATE <= now():
                scanners.idle.clear()
                scanners.send(scans[sent], now())
                sent += 1
            crowd.step()
            scanners.read()
            os.sched_yield()
    took, refused = crowd.ended - stopped, scanners.failures + sent - scanners.replies
    figures = f"{'Not all' if crowd.waiting else 'All'} current **{took:.1f} s** after the stop, of which "
    figures += f"{crowd.began - stopped:.1f} s down; {refused} of {sent} scans refused; "
    figures += f"their p99 {percentile(scanners.waits, 0.99)} ms"
    measure = "5,000 spectators reconnect at once after a restart, at 50 scans a second"
    return [(measure, figures, "10 s, none refused", not crowd.waiting and took <= 10 and not refused)]
