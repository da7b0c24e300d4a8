"""Invite codes, and joining with one."""

import secrets

from nutikas_live.core.errors import Conflict, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.core.rate_limiter import RateLimiter
from nutikas_live.predictions import store
from nutikas_live.predictions.actions import audit, memberships
from nutikas_live.predictions.limits import MAX_INVITES, MAX_MEMBERS
from nutikas_live.predictions.model import Invite, Member, MemberStatus, Role
from nutikas_live.predictions.shapes import times
from nutikas_live.predictions.shapes.pools import JoinedPool, PoolInvite, membership_item, pool_invite, pool_label
from nutikas_live.predictions.shapes.requests import InviteRequest
from nutikas_live.predictions.store import INSTANCES, INVITES, MEMBERS, POOLS
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW

_HOST_ONLY = N_("Only HOST can manage invites")


def issue(tx: Tx, user_id: str, pool_id: str, request: InviteRequest) -> Invite:
    while INVITES.count(tx, "code = ?", code := secrets.token_hex(6)):
        pass
    invite = Invite(new_id(), pool_id, code, user_id, request.max_uses, request.expires_at_utc, times.now(tx))
    INVITES.insert(tx, invite)
    return invite


def create(tx: Tx, user_id: str, pool_id: str, request: InviteRequest) -> PoolInvite:
    memberships.check_writable(memberships.of_host(tx, user_id, pool_id, N_("Only HOST can create invites")).instance)
    if INVITES.count(tx, "pool_id = ?", pool_id) >= MAX_INVITES:
        raise Conflict(N_("The pool has reached its limit of %(limit)s invites."), limit=MAX_INVITES)
    invite = issue(tx, user_id, pool_id, request)
    audit.record(tx, "POOL_INVITE_CREATED", user_id, invite.id, poolId=pool_id, maxUses=invite.max_uses)
    return pool_invite(invite)


def of_pool(tx: Tx, pool_id: str) -> list[Invite]:
    return INVITES.where(tx, "pool_id = ? ORDER BY rowid DESC", pool_id)


def list_all(tx: Tx, user_id: str, pool_id: str) -> list[PoolInvite]:
    memberships.of_host(tx, user_id, pool_id, _HOST_ONLY)
    return list(map(pool_invite, of_pool(tx, pool_id)))


def revoke(tx: Tx, user_id: str, pool_id: str, invite_id: str) -> None:
    memberships.check_writable(memberships.of_host(tx, user_id, pool_id, _HOST_ONLY).instance)
    if not tx.run("DELETE FROM pool_invites WHERE id = ? AND pool_id = ?", invite_id, pool_id):
        raise NotFound(N_("Invite code not found"))
    tx.announce(BACK_UP_NOW)
    audit.record(tx, "POOL_INVITE_REVOKED", user_id, invite_id, poolId=pool_id)


def look_up(tx: Tx, guesses: RateLimiter, user_id: str, code: str) -> Invite:
    guesses.check(user_id)
    if invite := INVITES.first(tx, "code = ?", code.lower()):
        return invite
    guesses.count(user_id)
    raise NotFound(N_("Invite code not found"))


def check_admission(tx: Tx, invite: Invite, earlier: Member | None) -> None:
    memberships.check_writable(INSTANCES.require(tx, POOLS.require(tx, invite.pool_id).instance_id))
    if earlier and earlier.status == MemberStatus.BANNED:
        raise Conflict(N_("You are banned from this pool"))
    if earlier and earlier.status == MemberStatus.ACTIVE:
        raise Conflict(N_("Already a member of this pool"))
    if invite.has_expired(times.now(tx)):
        raise Conflict(N_("Invite code has expired"))
    if invite.is_used_up:
        raise Conflict(N_("Invite code has reached max uses"))
    if store.member_count(tx, invite.pool_id) >= MAX_MEMBERS:
        raise Conflict(N_("The pool has reached its limit of %(limit)s members."), limit=MAX_MEMBERS)


def join(tx: Tx, guesses: RateLimiter, user_id: str, code: str) -> JoinedPool:
    """Someone who comes back keeps their picks and points, and counts as having joined now."""
    invite = look_up(tx, guesses, user_id, code)
    pool_id, now = invite.pool_id, times.now(tx)
    earlier = store.member(tx, pool_id, user_id)
    check_admission(tx, invite, earlier)
    # A pool is empty only if its last member's account was deleted.
    role = Role.PLAYER if MEMBERS.first(tx, "pool_id = ? AND status = 'ACTIVE'", pool_id) else Role.HOST
    if member := earlier:
        member.role, member.status, member.joined_at, member.left_at = role, MemberStatus.ACTIVE, now, None
        MEMBERS.update(tx, member, only=("role", "status", "joined_at", "left_at"))
    else:
        member = Member(new_id(), pool_id, user_id, role, MemberStatus.ACTIVE, now)
        MEMBERS.insert(tx, member)
    invite.uses += 1
    INVITES.update(tx, invite, only=("uses",))
    store.begin_change(tx, pool_id)
    audit.record(tx, "POOL_JOINED", user_id, pool_id, inviteId=invite.id)
    return {"pool": pool_label(POOLS.require(tx, pool_id)), "membership": membership_item(member)}
