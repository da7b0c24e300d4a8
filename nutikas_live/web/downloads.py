"""Replies that a browser saves as a file."""

import re
from unicodedata import normalize
from urllib.parse import quote

from aiohttp import web

CONTENT_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "xml": "application/xml",
    "gpx": "application/gpx+xml",
}


def as_attachment(response: web.Response, title: str, name: str) -> web.Response:
    """The file is called by a user's `title` and our `name`, with a plain spelling for clients that know no other."""
    full = "-".join([*re.findall(r"\w+", title[:60]), name])
    plain = "-".join(re.findall(r"[\w.]+", normalize("NFKD", full).encode("ascii", "ignore").decode()))
    response.headers["Content-Disposition"] = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(full)}"
    return response


def download(body: bytes, title: str, name: str) -> web.Response:
    response = web.Response(body=body, headers={"Content-Type": CONTENT_TYPES[name.rpartition(".")[2]]})
    return as_attachment(response, title, name)
