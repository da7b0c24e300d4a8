"""The admin routes."""

from aiohttp import web

from nutikas_live.challenges import shapes, store
from nutikas_live.challenges.access import ADMIN
from nutikas_live.challenges.access.quota import limit_requests
from nutikas_live.challenges.actions import admin, badge_images, badges, ending
from nutikas_live.challenges.api.participant import snapshot_reply
from nutikas_live.challenges.limits import MAX_CHALLENGE_BYTES, MAX_FORM_BYTES
from nutikas_live.challenges.shapes import BASE, BadgeItem, ChallengeRequest, ChallengeSaved, Data, invite_url
from nutikas_live.core.errors import TooLarge
from nutikas_live.web.app_keys import DB
from nutikas_live.web.forms import parse_form
from nutikas_live.web.origin import public_url
from nutikas_live.web.routes import Routes

routes = Routes(f"{BASE}/v1/admin", tag="Challenges admin", gate=limit_requests)

_TEXT = {"type": "string"}
_BADGE_FORM = {
    "type": "object",
    "required": ["name", "image"],
    "properties": {"name": _TEXT, "tierId": _TEXT, "image": _TEXT | {"format": "binary"}},
}
_UPLOAD = {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": _BADGE_FORM}}}}
# A callsign may hold a slash, as in ES1ABC/P.
_PARTICIPANT = "/challenges/{challenge_id}/participants/{callsign:.+}"


@routes.post("/challenges", ADMIN, status=201, body_limit=MAX_CHALLENGE_BYTES)
async def create_challenge(request: web.Request, body: ChallengeRequest) -> ChallengeSaved:
    """Create a challenge."""
    return await request.app[DB].write(admin.save, None, body)


@routes.put("/challenges/{challenge_id}", ADMIN, body_limit=MAX_CHALLENGE_BYTES)
async def update_challenge(request: web.Request, challenge_id: str, body: ChallengeRequest) -> ChallengeSaved:
    """Replace a challenge, raise its version, and score everyone under the new rules.

    One that has ended keeps its type and its configuration.
    """
    return await request.app[DB].write(admin.save, challenge_id, body)


@routes.delete("/challenges/{challenge_id}", ADMIN)
async def delete_challenge(request: web.Request, challenge_id: str) -> None:
    """Delete a challenge with its participants, badges, invites and snapshot."""
    await request.app[DB].write(admin.delete, challenge_id)


@routes.post("/challenges/{challenge_id}/badges", ADMIN, status=201, body_limit=MAX_FORM_BYTES, openapi=_UPLOAD)
async def upload_badge(request: web.Request, challenge_id: str) -> Data[BadgeItem]:
    """Add a badge: a PNG or SVG of up to 1 MiB."""
    request.app[DB].peek(store.find, challenge_id)
    try:
        form = await parse_form(request, MAX_FORM_BYTES)
    except TooLarge:
        raise badge_images.too_large() from None
    return {"data": await request.app[DB].write(badges.add, challenge_id, *await badges.read_upload(form))}


@routes.delete("/badges/{badge_id}", ADMIN)
async def delete_badge(request: web.Request, badge_id: str) -> None:
    """Delete a badge, also from those who have earned it."""
    await request.app[DB].write(badges.delete, None, badge_id)


@routes.post("/challenges/{challenge_id}/invites", ADMIN, status=201)
async def create_invite(
    request: web.Request, challenge_id: str, body: shapes.ChallengeInviteRequest
) -> Data[shapes.ChallengeInvite]:
    """Make an invite. Its `url` opens a join page."""
    invite = await request.app[DB].write(admin.invite, challenge_id, body)
    return {"data": {"token": invite.token, "url": invite_url(public_url(request), invite.token)}}


@routes.delete("/invites/{token}", ADMIN)
async def withdraw_invite(request: web.Request, token: str) -> None:
    """Withdraw an invite. Those who have used it stay."""
    await request.app[DB].write(admin.withdraw_invite, None, token)


@routes.delete("/participants/{callsign:.+}/tokens", ADMIN)
async def revoke_tokens(request: web.Request, callsign: str) -> None:
    """Revoke every device token of a callsign."""
    await request.app[DB].write(admin.revoke_tokens, callsign)


@routes.post(f"{_PARTICIPANT}/tokens", ADMIN, status=201)
async def issue_token(request: web.Request, challenge_id: str, callsign: str) -> Data[shapes.IssuedToken]:
    """Issue a device token in place of a lost or revoked one."""
    return {"data": await request.app[DB].write(admin.issue_token, challenge_id, callsign)}


@routes.delete(_PARTICIPANT, ADMIN)
async def remove_participant(request: web.Request, challenge_id: str, callsign: str) -> None:
    """Take a participant off a challenge."""
    await request.app[DB].write(admin.remove_participant, challenge_id, callsign)


@routes.post("/challenges/{challenge_id}/end", ADMIN, reply=Data[shapes.ChallengeSnapshot])
async def end_challenge(request: web.Request, challenge_id: str) -> web.Response:
    """End a challenge now, and return its snapshot. Ending it again changes nothing."""
    await request.app[DB].write(ending.end, challenge_id)
    return await snapshot_reply(request, challenge_id)
