"""Writes the tables and the chart of docs/performance.md."""

import os
import platform
import re
import sqlite3
import subprocess
from math import log10
from pathlib import Path

import orjson

DOCS = Path(__file__).parent.parent / "docs"
COLOURS = ["#d95b00", "#1f6fb5", "#2c7d3f", "#8a3fa8", "#333333"]


def table(rows):
    """For the terminal, with the bound that each figure should keep."""
    verdicts = {True: "Met", False: "**Missed**", None: ""}
    lines = [f"| {measure} | {figures} | {target} | {verdicts[met]} |" for measure, figures, target, met in rows]
    return "\n".join(["| Measure | Result | Target | |", "| --- | --- | --- | --- |", *lines])


def _figures(rows):
    return "\n".join(["| Measure | Result |", "| --- | --- |", *(f"| {row[0]} | {row[1]} |" for row in rows)])


def _machine():
    def output(*command):
        return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()

    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    peers = orjson.loads((Path(__file__).parent / "peers" / "package.json").read_bytes())["dependencies"]
    caddy = output("caddy", "version").partition(" ")[0]
    nchan = output("dpkg-query", "-W", "-f", "${source:Upstream-Version}", "libnginx-mod-nchan")
    return (
        f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}; Python {platform.python_version()}, "
        f"SQLite {sqlite3.sqlite_version}; Bun {peers['bun']}; "
        f"Socket.IO {peers['socket.io']} on Node {output('node', '--version')}; Nchan {nchan}; Caddy {caddy}."
    )


def _chart(curves):
    """p99 against the scan rate, both on logarithmic scales."""

    def x(rate):
        return round(70 + 610 * log10(rate) / log10(6400), 1)

    def y(ms):
        return round(330 - 290 * log10(min(max(ms, 30), 10_000) / 30) / log10(10_000 / 30), 1)

    parts = ['<rect width="720" height="420" fill="#fff"/>']
    parts.append('<text x="70" y="24" font-weight="bold">Delay from scan to 5,000 spectators, p99</text>')
    for ms, label in ((100, "0.1 s"), (300, "0.3 s"), (1000, "1 s"), (3000, "3 s"), (10_000, "10 s")):
        parts.append(f'<path d="M70 {y(ms)}H680" stroke="{"#555" if ms == 1000 else "#ddd"}"/>')
        parts.append(f'<text x="62" y="{y(ms) + 4}" text-anchor="end">{label}</text>')
    parts += [
        f'<text x="{x(rate)}" y="350" text-anchor="middle">{rate}</text>'
        for rate in (1, 3, 10, 30, 100, 300, 1000, 3000)
    ]
    parts.append('<text x="375" y="372" text-anchor="middle">Scans a second (hollow: not all were delivered)</text>')
    legend_at = 30
    for (name, runs), colour in zip(curves.items(), COLOURS, strict=True):
        points = sorted((x(run.rate), y(run.p99), run.complete) for run in runs)
        line = " ".join(f"{across},{down}" for across, down, _ in points)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2.5"/>')
        for across, down, complete in points:
            parts.append(
                f'<circle cx="{across}" cy="{down}" r="4" stroke="{colour}" fill="{colour if complete else "#fff"}"/>'
            )
        parts.append(f'<text x="{legend_at}" y="402" fill="{colour}" font-weight="bold">● {name}</text>')
        legend_at += 30 + 7.5 * len(name)
    opening = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 420" font-family="sans-serif" font-size="13">'
    return "\n".join([opening, *parts, "</svg>\n"])


def write(rows, curves):
    """`rows` are each measure's, by its name. A table of the page names the measures that it holds."""
    page, unplaced = DOCS / "performance.md", dict(rows)

    def filled(block):
        names = block[1].split()
        text = _figures(row for name in names for row in unplaced.pop(name)) if names else f"Measured on {_machine()}"
        return f"<!-- make bench:{block[1]}-->\n{text}\n<!-- /make bench -->"

    page.write_text(re.sub(r"<!-- make bench:(.*?)-->.*?<!-- /make bench -->", filled, page.read_text(), flags=re.S))
    if unplaced:
        print(f"No table of {page.name} names {', '.join(unplaced)}.")
    (DOCS / "images" / "delay.svg").write_text(_chart(curves))
