"""Who is in a pool: the list, leaving, and bans."""

from nutikas_live.accounts.store import Caller
from nutikas_live.core.errors import Conflict, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.live import ACCESS_TOPIC
from nutikas_live.predictions import store
from nutikas_live.predictions.actions import audit, memberships
from nutikas_live.predictions.model import Member, MemberStatus, Role
from nutikas_live.predictions.shapes import times
from nutikas_live.predictions.shapes.paging import PageOf, listing
from nutikas_live.predictions.shapes.pools import PoolMember, PoolMembership, PoolUser, membership_item, pool_member
from nutikas_live.predictions.shapes.requests import PageQuery
from nutikas_live.predictions.store import BY_SENIORITY, DISPLAY_NAME, MEMBERS
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW


def list_all(tx: Tx, caller: Caller, pool_id: str, query: PageQuery) -> list[PoolMember] | PageOf[PoolMember]:
    memberships.of_member(tx, caller.id, pool_id)

    def item(member: Member, name: str) -> PoolMember:
        user: PoolUser | None = {"id": member.user_id, "displayName": name} if member.user_id else None
        if user and member.user_id == caller.id:
            user["email"] = caller.email
        return pool_member(member, user)

    def fetch(limit: int, offset: int) -> list[PoolMember]:
        sql = f"""SELECT {DISPLAY_NAME}, {MEMBERS.columns} FROM pool_members LEFT JOIN users ON users.id = user_id
                  WHERE pool_id = ? ORDER BY {BY_SENIORITY} LIMIT ? OFFSET ?"""
        return [item(Member(*row), name) for name, *row in tx.rows(sql, pool_id, limit, offset)]

    return listing(query, MEMBERS.count(tx, "pool_id = ?", pool_id), fetch)


def _set_status(tx: Tx, user_id: str, member: Member, status: MemberStatus, event: str) -> PoolMembership:
    if member.role == Role.HOST:
        raise Conflict(N_("A pool cannot be left without its host."))
    member.status, member.left_at = status, member.left_at or times.now(tx)
    MEMBERS.update(tx, member, only=("status", "left_at"))
    store.begin_change(tx, member.pool_id)
    tx.announce(ACCESS_TOPIC)
    audit.record(tx, event, user_id, member.pool_id, memberId=member.id)
    return membership_item(member)


def leave(tx: Tx, user_id: str, pool_id: str) -> PoolMembership:
    membership = memberships.of_member(tx, user_id, pool_id)
    memberships.check_writable(membership.instance)
    return _set_status(tx, user_id, membership.member, MemberStatus.LEFT, "POOL_LEFT")


def find(tx: Tx, pool_id: str, user_id: str) -> Member:
    if member := store.member(tx, pool_id, user_id):
        return member
    raise NotFound(N_("Member not found"))


def _managed(tx: Tx, host_id: str, pool_id: str, user_id: str) -> Member:
    memberships.check_writable(memberships.of_host(tx, host_id, pool_id, N_("Only HOST can ban members")).instance)
    return find(tx, pool_id, user_id)


def ban(tx: Tx, host_id: str, pool_id: str, user_id: str) -> PoolMembership:
    tx.announce(BACK_UP_NOW)
    return _set_status(tx, host_id, _managed(tx, host_id, pool_id, user_id), MemberStatus.BANNED, "POOL_MEMBER_BANNED")


def unban(tx: Tx, host_id: str, pool_id: str, user_id: str) -> PoolMembership:
    """They can then join again with an invite."""
    member = _managed(tx, host_id, pool_id, user_id)
    if member.status != MemberStatus.BANNED:
        raise Conflict(N_("This member is not banned."))
    return _set_status(tx, host_id, member, MemberStatus.LEFT, "POOL_MEMBER_UNBANNED")
