"""WebSocket channels. A competition supplies a `Feed`; this package knows nothing of any sport."""

from nutikas_live.live.feed import Cursor, Events, Feed, Frame, Patching, Reading, Resume
from nutikas_live.live.hub import HUB, Hub
from nutikas_live.live.subscriber import ACCESS_TOPIC

__all__ = ["ACCESS_TOPIC", "HUB", "Cursor", "Events", "Feed", "Frame", "Hub", "Patching", "Reading", "Resume"]
