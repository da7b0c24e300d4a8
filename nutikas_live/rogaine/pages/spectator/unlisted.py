"""Keeps an unlisted contest out of search engines, with a header on every reply under its addresses."""

from collections.abc import Callable

from aiohttp import web

from nutikas_live.web.headers import ON_REPLY


def mark_replies(app: web.Application, is_unlisted: Callable[[str], bool]) -> None:
    """The server asks its database about a contest's id, and a relay its copy of the frames."""

    def mark(request: web.Request, response: web.StreamResponse) -> None:
        # No refusal is indexed, and a mark on one would tell that a hidden contest exists.
        contest_id = response.status < 400 and request.match_info.get("contest_id")
        if contest_id and is_unlisted(contest_id.lower()):
            response.headers["X-Robots-Tag"] = "noindex"

    app[ON_REPLY].extend((prefix, mark) for prefix in ("/contests/", "/api/v1/contests/"))
