"""What hosts and players call.

A match's id is read from the path as it was sent: it comes from a template, so its letter case counts.
"""

from aiohttp import web

from nutikas_live.accounts.access import USER, USER_SOCKET
from nutikas_live.accounts.store import Caller
from nutikas_live.live import HUB
from nutikas_live.predictions import channels
from nutikas_live.predictions.access import GUESSES, still_member
from nutikas_live.predictions.actions import instances, invites, leaderboard, members, picks, pools, results
from nutikas_live.predictions.shapes import play, requests
from nutikas_live.predictions.shapes import pools as shapes
from nutikas_live.predictions.shapes.catalogue import InstanceDetails
from nutikas_live.predictions.shapes.paging import PageOf
from nutikas_live.web.app_keys import DB
from nutikas_live.web.routes import Routes

routes = Routes("/api/predictions", tag="Predictions")
sockets = Routes("/ws/pools")


@routes.get("/me/pools", USER)
async def my_pools(
    request: web.Request, caller: Caller, query: requests.PageQuery
) -> list[shapes.MyPool] | PageOf[shapes.MyPool]:
    """List my pools, the most recently joined first"""
    return await request.app[DB].read(pools.list_mine, caller.id, query)


@routes.get("/catalog/instances", USER)
async def catalogue(request: web.Request) -> list[InstanceDetails]:
    """List the instances on which a pool can be made"""
    return await request.app[DB].read(instances.catalogue)


@routes.post("/pools", USER, status=201)
async def create_pool(request: web.Request, caller: Caller, body: requests.PoolRequest) -> shapes.CreatedPool:
    """Create a pool and become its host"""
    return await request.app[DB].write(pools.create, caller.id, body)


@routes.post("/pools/join", USER)
async def join_pool(request: web.Request, caller: Caller, body: requests.JoinPoolRequest) -> shapes.JoinedPool:
    """Join a pool with an invite code"""
    return await request.app[DB].write(invites.join, request.app[GUESSES], caller.id, body.code)


@routes.get("/pools/{pool_id}", USER)
async def get_pool(request: web.Request, caller: Caller, pool_id: str) -> shapes.PoolDetails:
    """Get a pool and its tournament"""
    return await request.app[DB].read(pools.get, caller.id, pool_id)


@routes.get("/pools/{pool_id}/overview", USER)
async def overview(
    request: web.Request, caller: Caller, pool_id: str, query: requests.OverviewQuery
) -> play.PoolOverview:
    """Get the matches, my picks, the results and the leaderboard in one call"""
    return await request.app[DB].read(pools.overview, caller.id, pool_id, requests.is_on(query.leaderboard_verbose))


@routes.get("/pools/{pool_id}/members", USER)
async def list_members(
    request: web.Request, caller: Caller, pool_id: str, query: requests.PageQuery
) -> list[shapes.PoolMember] | PageOf[shapes.PoolMember]:
    """List present and past members"""
    return await request.app[DB].read(members.list_all, caller, pool_id, query)


@routes.post("/pools/{pool_id}/leave", USER)
async def leave_pool(request: web.Request, caller: Caller, pool_id: str) -> shapes.PoolMembership:
    """Leave a pool"""
    return await request.app[DB].write(members.leave, caller.id, pool_id)


@routes.post("/pools/{pool_id}/members/{user_id}/ban", USER)
async def ban_member(request: web.Request, caller: Caller, pool_id: str, user_id: str) -> shapes.PoolMembership:
    """Ban a member (host)"""
    return await request.app[DB].write(members.ban, caller.id, pool_id, user_id)


@routes.post("/pools/{pool_id}/members/{user_id}/unban", USER)
async def unban_member(request: web.Request, caller: Caller, pool_id: str, user_id: str) -> shapes.PoolMembership:
    """Let a banned member join again (host)"""
    return await request.app[DB].write(members.unban, caller.id, pool_id, user_id)


@routes.get("/pools/{pool_id}/members/{user_id}/breakdown", USER)
async def breakdown(request: web.Request, caller: Caller, pool_id: str, user_id: str) -> play.MemberBreakdown:
    """Get one member's picks and points for the matches that have a result"""
    return await request.app[DB].read(leaderboard.explain, caller.id, pool_id, user_id)


@routes.post("/pools/{pool_id}/invites", USER, status=201)
async def create_invite(
    request: web.Request, caller: Caller, pool_id: str, body: requests.InviteRequest
) -> shapes.PoolInvite:
    """Create an invite code (host)"""
    return await request.app[DB].write(invites.create, caller.id, pool_id, body)


@routes.get("/pools/{pool_id}/invites", USER)
async def list_invites(request: web.Request, caller: Caller, pool_id: str) -> list[shapes.PoolInvite]:
    """List the invite codes, newest first (host)"""
    return await request.app[DB].read(invites.list_all, caller.id, pool_id)


@routes.delete("/pools/{pool_id}/invites/{invite_id}", USER)
async def revoke_invite(request: web.Request, caller: Caller, pool_id: str, invite_id: str) -> None:
    """Withdraw an invite code (host)"""
    await request.app[DB].write(invites.revoke, caller.id, pool_id, invite_id)


@routes.get("/pools/{pool_id}/matches", USER)
async def list_matches(request: web.Request, caller: Caller, pool_id: str) -> list[play.PoolMatch]:
    """List the matches with their deadlines"""
    return await request.app[DB].read(pools.list_matches, caller.id, pool_id)


@routes.get("/pools/{pool_id}/matches/{match_id}/picks", USER)
async def revealed_picks(request: web.Request, caller: Caller, pool_id: str) -> list[play.RevealedPick]:
    """List every member's pick for a match whose deadline has passed"""
    return await request.app[DB].read(picks.reveal, caller.id, pool_id, request.match_info["match_id"])


@routes.put("/pools/{pool_id}/picks/{match_id}", USER)
async def put_pick(request: web.Request, caller: Caller, pool_id: str, body: requests.PickRequest) -> play.PickItem:
    """Make or change my pick"""
    return await request.app[DB].write(picks.put, caller.id, pool_id, request.match_info["match_id"], body.pick)


@routes.get("/pools/{pool_id}/picks", USER)
async def my_picks(request: web.Request, caller: Caller, pool_id: str) -> list[play.PickItem]:
    """List my picks"""
    return await request.app[DB].read(picks.list_mine, caller.id, pool_id)


@routes.put("/pools/{pool_id}/results/{match_id}", USER)
async def put_result(
    request: web.Request, caller: Caller, pool_id: str, body: requests.ResultRequest
) -> play.MatchResult:
    """Publish a result, or correct it with a reason (host)"""
    return await request.app[DB].write(results.publish, caller.id, pool_id, request.match_info["match_id"], body)


@routes.post("/pools/{pool_id}/results/{match_id}/withdraw", USER)
async def withdraw_result(
    request: web.Request, caller: Caller, pool_id: str, body: requests.WithdrawalRequest
) -> play.ResultVersion:
    """Withdraw a result, with a reason (host)"""
    return await request.app[DB].write(results.withdraw, caller.id, pool_id, request.match_info["match_id"], body)


@routes.get("/pools/{pool_id}/results/{match_id}/versions", USER)
async def result_history(request: web.Request, caller: Caller, pool_id: str) -> list[play.ResultVersion]:
    """List a result's versions, oldest first"""
    return await request.app[DB].read(results.history, caller.id, pool_id, request.match_info["match_id"])


@routes.get("/pools/{pool_id}/leaderboard", USER)
async def get_leaderboard(
    request: web.Request, caller: Caller, pool_id: str, query: requests.LeaderboardQuery
) -> play.PoolLeaderboard:
    """Get the leaderboard"""
    return await request.app[DB].read(leaderboard.get, caller.id, pool_id, requests.is_on(query.verbose))


@sockets.get("/{pool_id}", USER_SOCKET)
async def listen(request: web.Request, pool_id: str) -> web.StreamResponse:
    feed = channels.feed(request.app[DB], pool_id)
    return await request.app[HUB].serve(request, feed, lambda: still_member(request, pool_id))
