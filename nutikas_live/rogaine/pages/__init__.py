"""The HTML routes."""

from aiohttp import web

from nutikas_live.rogaine.pages import console, files, participant, spectator


def setup(app: web.Application) -> None:
    for part in (spectator, participant, console, files):
        part.setup(app)
