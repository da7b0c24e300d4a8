"""The public routes, those of participants, and a challenge's socket."""

from importlib.metadata import version

import orjson
from aiohttp import web

from nutikas_live.challenges import channels, shapes, store
from nutikas_live.challenges.access import PARTICIPANT, WHOEVER
from nutikas_live.challenges.access.quota import limit_requests
from nutikas_live.challenges.actions import admin, badges, ending, participation, standings
from nutikas_live.challenges.actions.badge_images import IMAGE_POLICY, STAND_IN
from nutikas_live.challenges.actions.participation import Holder
from nutikas_live.challenges.limits import MAX_LISTED
from nutikas_live.challenges.shapes import BASE, Data
from nutikas_live.live import HUB
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import CLOCK, DB
from nutikas_live.web.bodies import JSON, Prepared
from nutikas_live.web.routes import ANYONE, Routes

routes = Routes(f"{BASE}/v1", tag="Challenges", gate=limit_requests)
sockets = Routes("/ws/challenges")

_VERSION = version("nutikas-live")
_NOT_MODIFIED = {"304": {"description": "Unchanged since the `If-None-Match` tag"}}
_IMAGE = {"200": {"description": "The image", "content": {"image/png": {}, "image/svg+xml": {}}}}


async def snapshot_reply(request: web.Request, challenge_id: str) -> web.Response:
    snapshot = await ending.snapshot(request.app[DB], challenge_id)
    response = web.Response(body=b'{"data":%b}' % snapshot, headers={"Content-Type": JSON})
    response.enable_compression()
    return response


@routes.get("/health", ANYONE)
async def health(request: web.Request) -> shapes.ChallengeHealth:
    """Whether the API answers, and the server's version."""
    return {"status": "ok", "version": _VERSION}


@routes.get("/challenges", ANYONE)
async def list_challenges(request: web.Request, query: shapes.ChallengeFilter) -> Data[shapes.ChallengeList]:
    """Challenges, the newest first. A limit above 100 counts as 100."""
    limit, now = min(query.limit, MAX_LISTED), int(request.app[CLOCK].now())
    page, total = await request.app[DB].read(
        store.search, query.category, query.type, query.active, limit, query.offset
    )
    items = [shapes.item(challenge, now) for challenge in page]
    return {"data": {"challenges": items, "total": total, "limit": limit, "offset": query.offset}}


@routes.get(
    "/challenges/{challenge_id}", ANYONE, reply=Data[shapes.ChallengeDetails], openapi={"responses": _NOT_MODIFIED}
)
async def get_challenge(request: web.Request, challenge_id: str) -> web.Response:
    """A challenge with its configuration and badges."""
    details = await request.app[DB].read(admin.public_details, challenge_id)
    response = await Prepared(orjson.dumps({"data": details})).response(request)
    response.headers["X-Challenge-Version"] = str(details["version"])
    return response


@routes.post("/challenges/{challenge_id}/join", WHOEVER, status=201)
async def join(
    request: web.Request, caller: Holder, challenge_id: str, body: shapes.ChallengeJoinRequest
) -> Data[shapes.ChallengeJoined]:
    """Join under a callsign.

    A device token of the same callsign, sent as the bearer, is extended to this challenge. A JWT ties the
    participation to its account, which a challenge with source contests requires.
    """
    return {"data": await request.app[DB].write(participation.join, challenge_id, caller, body)}


@routes.post("/challenges/{challenge_id}/progress", PARTICIPANT)
async def report_progress(
    request: web.Request, caller: Holder, challenge_id: str, body: shapes.ProgressReport
) -> Data[shapes.ReportAccepted]:
    """Replace the caller's progress."""
    return {"data": await request.app[DB].write(participation.report, challenge_id, caller, body)}


@routes.get("/challenges/{challenge_id}/progress", PARTICIPANT)
async def get_progress(request: web.Request, caller: Holder, challenge_id: str) -> Data[shapes.ServerProgress]:
    """The caller's progress."""
    return {"data": (await request.app[DB].read(participation.participation, challenge_id, caller))["progress"]}


@routes.get("/challenges/{challenge_id}/participation", PARTICIPANT)
async def get_participation(request: web.Request, caller: Holder, challenge_id: str) -> Data[shapes.Participation]:
    """The caller's callsign, progress and badges."""
    return {"data": await request.app[DB].read(participation.participation, challenge_id, caller)}


@routes.get("/challenges/{challenge_id}/leaderboard", WHOEVER)
async def leaderboard(
    request: web.Request, caller: Holder, challenge_id: str, query: shapes.BoardQuery
) -> Data[shapes.ChallengeBoard]:
    """A page of the leaderboard, or the neighbours of the callsign `around`."""

    def read(tx: Tx) -> shapes.ChallengeBoard:
        return standings.board(tx, store.find(tx, challenge_id), query, participation.held(tx, challenge_id, caller))

    return {"data": await request.app[DB].read(read)}


@routes.delete("/challenges/{challenge_id}/leave", PARTICIPANT)
async def leave(request: web.Request, caller: Holder, challenge_id: str) -> None:
    """Leave, and lose the progress and badges."""
    await request.app[DB].write(participation.leave, challenge_id, caller)


@routes.get("/challenges/{challenge_id}/snapshot", ANYONE, reply=Data[shapes.ChallengeSnapshot])
async def get_snapshot(request: web.Request, challenge_id: str) -> web.Response:
    """The final standings. 404 until the challenge has ended."""
    return await snapshot_reply(request, challenge_id)


@routes.get("/badges/{badge_id}/image", ANYONE, openapi={"responses": _IMAGE})
async def badge_image(request: web.Request, badge_id: str) -> web.Response:
    """A badge's PNG or SVG."""
    image = await request.app[DB].read(badges.image_of, badge_id)
    headers = {
        "Content-Security-Policy": IMAGE_POLICY,
        "Cache-Control": "public, max-age=86400" if image else "no-cache",
    }
    content, content_type = (image.content, image.content_type) if image else (STAND_IN, "image/svg+xml")
    return web.Response(body=content, content_type=content_type, headers=headers)


@sockets.get("/{challenge_id}", ANYONE)
async def follow(request: web.Request, challenge_id: str) -> web.StreamResponse:
    db = request.app[DB]
    db.peek(store.find, challenge_id)
    return await request.app[HUB].serve(request, channels.feed(db, challenge_id))
