"""What every part of the application shares."""

from aiohttp import web

from nutikas_live.core.clock import Clock
from nutikas_live.settings import Settings
from nutikas_live.storage import Database

SETTINGS = web.AppKey("settings", Settings)
CLOCK = web.AppKey("clock", Clock)
DB = web.AppKey("db", Database)
