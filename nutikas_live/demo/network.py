"""The demo's address as a phone on the same network would use it."""

import socket
from ipaddress import ip_address
from urllib.parse import urlsplit

from nutikas_live.settings import Settings
from nutikas_live.web.origin import reach

# Set aside for examples, so it is on nobody's own network, and the way to it is the way out of this computer.
_ELSEWHERE = "192.0.2.1", 9


def _own_address() -> str:
    """Connecting a UDP socket only picks a route: nothing is sent."""
    try:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            probe.connect(_ELSEWHERE)
            return str(probe.getsockname()[0])
    except OSError:
        return "127.0.0.1"


def _is_every_address(host: str) -> bool:
    try:
        return ip_address(host).is_unspecified
    except ValueError:
        return False


def address_for_phones(settings: Settings, address: str) -> str | None:
    """None if only this computer can reach the demo. `address` is where it listens."""
    if _is_every_address(settings.host):
        address = f"http://{_own_address()}:{urlsplit(address).port}"
    return next((each for each in (settings.public_url, address) if each and reach(each) != "local"), None)
