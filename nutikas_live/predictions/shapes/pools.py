"""Pools, their members and invites. A user's id is null once that account has been deleted."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from nutikas_live.core.validation import IsoTime
from nutikas_live.predictions.model import Invite, Member, MemberStatus, Pool, PresetKey, Role
from nutikas_live.predictions.shapes.catalogue import InstanceLabel, InstanceWithData
from nutikas_live.predictions.shapes.times import stamp, stamp_or_none


class PoolLabel(TypedDict):
    id: str
    name: str
    description: str | None


class PoolSettings(PoolLabel):
    visibility: Literal["PRIVATE"]
    timeZone: str
    deadlineMinutesBeforeKickoff: int
    scoringPresetKey: PresetKey
    createdAtUtc: IsoTime


class PoolItem(PoolSettings):
    tournamentInstanceId: str
    createdByUserId: str | None
    updatedAtUtc: IsoTime


class PoolDetails(PoolItem):
    tournamentInstance: InstanceWithData


class PoolWithInstance(PoolSettings):
    tournamentInstance: InstanceLabel


class MyMembership(TypedDict):
    role: Role
    status: MemberStatus
    joinedAtUtc: IsoTime


class _Membership(MyMembership):
    id: str
    userId: str | None
    leftAtUtc: IsoTime | None


class PoolMembership(_Membership):
    poolId: str


class MyPool(PoolMembership):
    """Its `id` is the pool's."""

    pool: PoolWithInstance


class PoolUser(TypedDict):
    id: str
    displayName: str
    email: NotRequired[str]


class PoolMember(_Membership):
    user: PoolUser | None


class CreatedPool(TypedDict):
    pool: PoolItem
    membership: PoolMembership
    firstInviteCode: str


class JoinedPool(TypedDict):
    pool: PoolLabel
    membership: PoolMembership


class PoolInvite(TypedDict):
    id: str
    poolId: str
    code: str
    createdByUserId: str | None
    maxUses: int | None
    uses: int
    expiresAtUtc: IsoTime | None
    createdAtUtc: IsoTime


def pool_label(pool: Pool) -> PoolLabel:
    return {"id": pool.id, "name": pool.name, "description": pool.description}


def pool_settings(pool: Pool) -> PoolSettings:
    return {
        **pool_label(pool),
        "visibility": "PRIVATE",
        "timeZone": pool.time_zone,
        "deadlineMinutesBeforeKickoff": pool.deadline_minutes,
        "scoringPresetKey": PresetKey(pool.preset_key),
        "createdAtUtc": stamp(pool.created_at),
    }


def pool_item(pool: Pool) -> PoolItem:
    return {
        **pool_settings(pool),
        "tournamentInstanceId": pool.instance_id,
        "createdByUserId": pool.created_by,
        "updatedAtUtc": stamp(pool.created_at),  # A pool's settings are fixed when it is made.
    }


def my_membership(member: Member) -> MyMembership:
    return {"role": Role(member.role), "status": MemberStatus(member.status), "joinedAtUtc": stamp(member.joined_at)}


def _membership(member: Member) -> _Membership:
    left_at = stamp_or_none(member.left_at)
    return {"id": member.id, "userId": member.user_id, **my_membership(member), "leftAtUtc": left_at}


def membership_item(member: Member) -> PoolMembership:
    return {**_membership(member), "poolId": member.pool_id}


def pool_member(member: Member, user: PoolUser | None) -> PoolMember:
    return {**_membership(member), "user": user}


def pool_invite(invite: Invite) -> PoolInvite:
    return {
        "id": invite.id,
        "poolId": invite.pool_id,
        "code": invite.code,
        "createdByUserId": invite.created_by,
        "maxUses": invite.max_uses,
        "uses": invite.uses,
        "expiresAtUtc": stamp_or_none(invite.expires_at),
        "createdAtUtc": stamp(invite.created_at),
    }
