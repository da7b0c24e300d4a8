"""The HTML routes."""

from aiohttp import web

from nutikas_live.rogaine.pages import console, spectator


def setup(app: web.Application) -> None:
    for part in (spectator, console):
        part.setup(app)
