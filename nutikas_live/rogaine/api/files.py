"""Routes for importing and exporting."""

from aiohttp import web


def setup(app: web.Application) -> None:
    pass
