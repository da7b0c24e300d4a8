"""Logging that never holds a token or a QR text."""

import logging

from aiohttp import web
from aiohttp.abc import AbstractAccessLogger
from aiohttp.http import HttpProcessingError

from nutikas_live.web.origin import client_address
from nutikas_live.web.problems import route_name


class AccessLog(AbstractAccessLogger):
    """Names the route's pattern, where aiohttp's own log would write the path and the query."""

    def log(self, request: web.BaseRequest, response: web.StreamResponse, time: float) -> None:
        if isinstance(request, web.Request) and response.headers.get("X-Content-Type-Options"):  # It was routed.
            self.logger.info(
                "%s %s %s %.0f ms", client_address(request), route_name(request), response.status, time * 1e3
            )


def _hide_malformed_request(record: logging.LogRecord) -> bool:
    """aiohttp quotes the bytes of a request that it cannot parse."""
    return not (record.exc_info and isinstance(record.exc_info[1], HttpProcessingError | web.RequestPayloadError))


def configure_logging() -> None:
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    logging.getLogger("aiohttp.server").addFilter(_hide_malformed_request)
