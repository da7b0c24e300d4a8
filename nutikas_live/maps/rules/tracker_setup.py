"""The links that set up each tracker app to send often enough to punch by. No app's own defaults do."""

from base64 import b64encode
from urllib.parse import urlencode

import orjson

INTERVAL_SECONDS = 5
# GPSLogger names the profile after the file.
GPSLOGGER_FILE = "nutikas.properties"

# Version 9 has a `fastest_interval` of 30 s, which version 10 ignores.
_TRACCAR = {
    "id": "nutikas",
    "accuracy": "highest",
    "distance": 0,
    "interval": INTERVAL_SECONDS,
    "fastest_interval": INTERVAL_SECONDS,
    "stop_detection": "false",
    "buffer": "true",
}
# Mode 3 is HTTP, and monitoring 2 is Move. Android reads `moveModeLocatorInterval`. An iPhone reads the two `locator`
# settings, and with `adapt` or `downgrade` would leave Move by itself. A password for another server is not sent here.
_OWNTRACKS = {
    "_type": "configuration",
    "mode": 3,
    "monitoring": 2,
    "moveModeLocatorInterval": INTERVAL_SECONDS,
    "locatorInterval": INTERVAL_SECONDS,
    "locatorDisplacement": 25,
    "adapt": 0,
    "downgrade": 0,
    "auth": False,
    "username": "nutikas",
    "password": "",
    "encryptionKey": "",
}
# What a profile leaves out stays as it was, so another server's headers and password are blanked. The app gives up on
# a fix after a few tries, so it also keeps a GPX file, which can be uploaded.
_GPSLOGGER = {
    "log_customurl_enabled": "true",
    "log_customurl_method": "GET",
    "log_customurl_body": "",
    "log_customurl_headers": "",
    "log_customurl_basicauth_username": "",
    "log_customurl_basicauth_password": "",
    "time_before_logging": INTERVAL_SECONDS,
    "distance_before_logging": 0,
    "keep_fix": "true",
    "log_satellite_locations": "true",
    "log_network_locations": "false",
    "log_gpx": "true",
}


def traccar_code(address: str) -> str:
    """For the app's own scanner, which takes the settings from the query and keeps the rest as the address."""
    return f"{address}?{urlencode(_TRACCAR)}"


def traccar_link(address: str) -> str:
    return f"org.traccar.client://config?{urlencode({'url': address, **_TRACCAR})}"


def owntracks_link(address: str) -> str:
    return f"owntracks:///config?{urlencode({'inline': b64encode(orjson.dumps(_OWNTRACKS | {'url': address}))})}"


def gpslogger_link(address: str) -> str:
    """The app downloads its profile from the address in the link."""
    return f"gpslogger://properties/{address}/{GPSLOGGER_FILE}"


def gpslogger_profile(address: str) -> str:
    url = address + "?lat=%LAT&lon=%LON&timestamp=%TIMESTAMP&accuracy=%ACC"
    return "".join(f"{name}={value}\n" for name, value in (_GPSLOGGER | {"log_customurl_url": url}).items())


def osmand_address(address: str) -> str:
    """The app has no link, so this is pasted into it."""
    return address + "?lat={0}&lon={1}&timestamp={2}&hdop={3}"
