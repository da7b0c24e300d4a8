"""What a lobby allows. docs/lobbies.md lists these."""

from aiohttp import web

from nutikas_live.core.i18n import N_
from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.web.app_keys import CLOCK, SETTINGS

DEFAULT_PLACES = 10
MAX_PLACES = 200
# Counts those who have left too, so that joining and leaving cannot fill the disk.
MAX_JOINS = 2000
MAX_DURATION = 7 * 86400
MAX_NAME_LENGTH = 64
MAX_MESSAGE_LENGTH = 2000
MAX_MESSAGES_OF_A_PARTICIPANT = 500
# Long enough for a phone to come out of the forest and upload its queue.
TOKEN_SECONDS_AFTER_END = 86400

MESSAGE_BURST, MESSAGE_SECONDS = 10, 6
# A whole class types the code behind one address, and some of them will get it wrong.
WRONG_CODE_BURST, WRONG_CODE_SECONDS = 20, 5

MESSAGE_PACE = web.AppKey("lobby_message_pace", RateLimiter)
WRONG_CODES = web.AppKey("wrong_lobby_codes", RateLimiter)


def setup(app: web.Application) -> None:
    for key, burst, interval, message in (
        (MESSAGE_PACE, MESSAGE_BURST, MESSAGE_SECONDS, N_("Too many messages. Try again in %(seconds)s s.")),
        (
            WRONG_CODES,
            WRONG_CODE_BURST,
            WRONG_CODE_SECONDS,
            N_("Too many wrong lobby codes. Try again in %(seconds)s s."),
        ),
    ):
        app[key] = RateLimiter(
            app[CLOCK], burst=burst, interval=interval, message=message, enabled=app[SETTINGS].rate_limits
        )
