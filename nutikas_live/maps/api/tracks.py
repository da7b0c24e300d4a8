"""Sending tracks and live positions."""

from aiohttp import web

from nutikas_live.core.errors import Problem
from nutikas_live.maps.actions import arrivals, tracking, tracks
from nutikas_live.maps.actions.tracks import TRACK_UPLOADS
from nutikas_live.maps.limits import MAX_TRACK_BYTES
from nutikas_live.maps.model.tracks import fix_of
from nutikas_live.maps.rules import tracker_apps, tracker_setup
from nutikas_live.maps.shapes import tracks as shapes
from nutikas_live.maps.shapes.arrivals import OwnTrackAndArrivals
from nutikas_live.maps.tasks import FIXES, sender_of
from nutikas_live.rogaine.access import MEMBER, MEMBER_OR_SHUT_OUT, OWNER, TRACKER
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.extensions import MemberPosition
from nutikas_live.web.app_keys import CLOCK, DB
from nutikas_live.web.bodies import MAX_JSON_BYTES, read_body
from nutikas_live.web.origin import public_url
from nutikas_live.web.pages import translator
from nutikas_live.web.qr import qr_document
from nutikas_live.web.routes import Routes
from nutikas_live.web.uploads import UPLOAD, uploaded_large

of_member = Routes("/api/v1/userteams/{user_team_id}", tag="Maps and tracks")
of_tracker = Routes("/api/v1/trackers/{token}", tag="Maps and tracks")
organiser = Routes("/api/v1/organiser", tag="Organiser: maps and tracks")

_PROFILE = {"responses": {"200": {"description": "A Java properties file", "content": {"text/plain": {}}}}}


@of_member.post("/track", MEMBER, body_limit=MAX_TRACK_BYTES, openapi=UPLOAD)
async def upload_own_track(request: web.Request, caller: str, user_team_id: str) -> shapes.TrackSize:
    """Upload your track

    GPX, TCX or FIT. Your earlier files stay.
    """
    try:
        path, _ = await uploaded_large(request, MAX_TRACK_BYTES)
        return await request.app[TRACK_UPLOADS].own(caller, user_team_id, path)
    except Problem as refusal:
        raise refusal.translated(translator(request)) from None


@of_member.get("/track", MEMBER_OR_SHUT_OUT)
async def get_own_track(request: web.Request, caller: str, user_team_id: str) -> OwnTrackAndArrivals:
    """How much of your track the server has, and what is arriving from your tracker"""
    return await request.app[DB].read(arrivals.with_own_track, caller, user_team_id, translator(request))


@of_member.delete("/track", MEMBER_OR_SHUT_OUT)
async def delete_own_track(request: web.Request, caller: str, user_team_id: str) -> None:
    """Delete your track

    The files and live positions that this login has sent. It works also after you have been shut out.
    """
    await request.app[DB].write(tracks.delete_own, caller, user_team_id)


async def _token(request: web.Request, holder_id: str, user_team_id: str) -> str:
    db = request.app[DB]
    known = db.peek(tracking.token_of, holder_id, user_team_id)
    return known or await db.write(tracking.begin, holder_id, user_team_id)


def _address(request: web.Request, token: str) -> str:
    return public_url(request) + of_tracker.prefix.format(token=token)


@of_member.post("/tracker", MEMBER)
async def get_tracker_address(request: web.Request, caller: str, user_team_id: str) -> shapes.TrackerAddress:
    """Your secret address for a tracker app

    It is made the first time, and stays the same. Each login of a member has its own.
    """
    address = _address(request, await _token(request, caller, user_team_id))
    return {
        "url": address,
        "traccarUrl": tracker_setup.traccar_code(address),
        "osmAndUrl": tracker_setup.osmand_address(address),
        "qr": qr_document(tracker_setup.traccar_code(address)),
        "traccarLink": tracker_setup.traccar_link(address),
        "ownTracksLink": tracker_setup.owntracks_link(address),
        "gpsLoggerLink": tracker_setup.gpslogger_link(address),
    }


@of_member.delete("/tracker", MEMBER_OR_SHUT_OUT)
async def end_tracker_address(request: web.Request, caller: str, user_team_id: str) -> None:
    """Make your tracker's address stop working"""
    await request.app[DB].write(tracking.end_address, caller, user_team_id)


@of_member.post("/positions", MEMBER)
async def send_positions(
    request: web.Request, caller: str, user_team_id: str, body: shapes.PositionsRequest
) -> shapes.TakenPositions:
    """Send live positions

    They punch nothing: a client that sends them makes its own GPS punches.
    """
    fixes = [fix for each in body.positions if (fix := fix_of(each.dt, each.lat, each.lon, each.accuracy))]
    return {"kept": await request.app[FIXES].take(await _token(request, caller, user_team_id), fixes, may_punch=False)}


@of_tracker.get("", TRACKER)
async def fix_in_query(request: web.Request, token: str) -> list[str]:
    """A position from OsmAnd or GPSLogger"""
    return await fix_in_body(request, token)


@of_tracker.post("", TRACKER)
async def fix_in_body(request: web.Request, token: str) -> list[str]:
    """A position from Traccar Client or OwnTracks

    The reply is 200 with `[]` also for one that is dropped, since an app would send that again and again.
    The member's `GET /track` then says why.
    A position that is kept is on disk by then. If it cannot be stored the reply is 503, and the app sends it again.
    """
    body = await read_body(request, MAX_JSON_BYTES)
    fixes, drops = tracker_apps.read(request.query, body, int(request.app[CLOCK].now()))
    await request.app[FIXES].take(token, fixes, drops, may_punch=True)
    return []


@of_tracker.get(f"/{tracker_setup.GPSLOGGER_FILE}", TRACKER, openapi=_PROFILE)
async def gpslogger_profile(request: web.Request, token: str) -> web.Response:
    """The settings that make GPSLogger send to this address"""
    request.app[DB].peek(sender_of, token)
    return web.Response(text=tracker_setup.gpslogger_profile(_address(request, token)))


@organiser.post("/teams/{team_id}/track", OWNER, body_limit=MAX_TRACK_BYTES, openapi=UPLOAD)
async def upload_track(request: web.Request, caller: Actor, team_id: str) -> shapes.TrackWithPasses:
    """Upload a team's track

    GPX, TCX or FIT. `passes` has the closest approach of its first pass of each checkpoint. They score only where the
    contest is punched by GPS.
    """
    path, _ = await uploaded_large(request, MAX_TRACK_BYTES)
    return await request.app[TRACK_UPLOADS].for_team(caller, team_id, path)


@organiser.delete("/teams/{team_id}/track", OWNER)
async def delete_tracks(request: web.Request, caller: Actor, team_id: str) -> None:
    """Delete all of a team's tracks and live positions"""
    await request.app[DB].write(tracks.delete_all, caller, team_id)


@organiser.get("/contests/{contest_id}/positions", OWNER)
async def list_positions(request: web.Request, caller: Actor, contest_id: str) -> list[MemberPosition]:
    """The last position of each phone that sends them"""
    return await request.app[DB].read(tracking.positions, caller, contest_id)
