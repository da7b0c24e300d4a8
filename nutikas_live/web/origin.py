"""Where a request came from and went to. Forwarding headers count only from a trusted proxy."""

from contextlib import suppress
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

from aiohttp import web

from nutikas_live.web.app_keys import SETTINGS


def _parse(text: str | None) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address((text or "").strip())
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def _is_proxy(request: web.Request, address: IPv4Address | IPv6Address | None) -> bool:
    return address is not None and any(address in network for network in request.app[SETTINGS].trusted_proxies)


def client_address(request: web.Request) -> str:
    """The nearest sender that is not one of our proxies. An IPv6 client is its /64, all of which it controls."""
    address = _parse(request.remote)
    hops = ",".join(request.headers.getall("X-Forwarded-For", ())).split(",")
    while hops and _is_proxy(request, address) and (forwarded := _parse(hops.pop())):
        address = forwarded
    if isinstance(address, IPv6Address):
        return str(ip_network((int(address), 64), strict=False))
    return str(address)


def is_https(request: web.Request) -> bool:
    if request.secure:
        return True
    return request.headers.get("X-Forwarded-Proto") == "https" and _is_proxy(request, _parse(request.remote))


def public_url(request: web.Request) -> str:
    """The start of a link that another device can follow, without a final slash."""
    host = request.host.encode(errors="replace").decode()  # A header's stray bytes cannot go into a reply.
    return request.app[SETTINGS].public_url or f"{'https' if is_https(request) else 'http'}://{host}"


def reach(address: str) -> str:
    """Who can follow a link to this address: "local" for this computer, "private" for its network, else "public"."""
    host = ""
    with suppress(ValueError):
        host = urlsplit(address).hostname or ""
        number = ip_address(host)
        return "local" if number.is_loopback or number.is_unspecified else "private" if number.is_private else "public"
    return "local" if f".{host}".rstrip(".").endswith(".localhost") else "public"


def from_our_origin(request: web.Request) -> bool:
    origin = request.headers.get("Origin", "").lower()
    own = (f"{scheme}://{request.host.lower()}" for scheme in ("https", "https" if is_https(request) else "http"))
    return origin in (request.app[SETTINGS].public_url, *own)
