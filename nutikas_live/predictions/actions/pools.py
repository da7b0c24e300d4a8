"""Making a pool, and reading it."""

from nutikas_live.core.errors import Conflict
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.predictions import store
from nutikas_live.predictions.actions import audit, instances, invites, leaderboard, memberships, results
from nutikas_live.predictions.actions.memberships import Membership
from nutikas_live.predictions.model import InstanceStatus, Member, MemberStatus, Pool, PresetKey, Role
from nutikas_live.predictions.shapes import play, times
from nutikas_live.predictions.shapes import pools as shapes
from nutikas_live.predictions.shapes.catalogue import instance_label
from nutikas_live.predictions.shapes.paging import PageOf, listing
from nutikas_live.predictions.shapes.requests import InviteRequest, PageQuery, PoolRequest
from nutikas_live.predictions.store import DUELS, INSTANCES, MEMBERS, POOLS
from nutikas_live.storage import Tx

_MINE = "user_id = ? AND status = 'ACTIVE'"


def create(tx: Tx, user_id: str, request: PoolRequest) -> shapes.CreatedPool:
    instance = instances.find(tx, request.tournament_instance_id)
    if not instances.is_public(tx, instance):
        raise instances.not_found()
    if instance.status != InstanceStatus.ACTIVE:
        raise Conflict(N_("Cannot create pool on %(status)s instance"), status=instance.status)
    pool = Pool(
        id=new_id(),
        instance_id=instance.id,
        name=request.name,
        description=request.description or None,
        time_zone=request.time_zone,
        deadline_minutes=request.deadline_minutes_before_kickoff,
        preset_key=PresetKey.OUTCOME_ONLY if instance.is_duels else request.scoring_preset_key,
        created_by=user_id,
        created_at=times.now(tx),
    )
    host = Member(new_id(), pool.id, user_id, Role.HOST, MemberStatus.ACTIVE, pool.created_at)
    POOLS.insert(tx, pool)
    MEMBERS.insert(tx, host)
    invite = invites.issue(tx, user_id, pool.id, InviteRequest())
    audit.record(tx, "POOL_CREATED", user_id, pool.id, tournamentInstanceId=instance.id)
    for duel in DUELS.where(tx, "instance_id = ? ORDER BY rowid", instance.id):
        results.follow_duel(tx, pool, duel, None)
    return {"pool": shapes.pool_item(pool), "membership": shapes.membership_item(host), "firstInviteCode": invite.code}


def memberships_of(tx: Tx, user_id: str, limit: int = -1, offset: int = 0) -> list[Membership]:
    """The most recently joined first."""
    members = MEMBERS.where(tx, f"{_MINE} ORDER BY joined_at DESC, rowid DESC LIMIT ? OFFSET ?", user_id, limit, offset)
    pools = [POOLS.require(tx, member.pool_id) for member in members]
    return [
        Membership(pool, INSTANCES.require(tx, pool.instance_id), me) for pool, me in zip(pools, members, strict=True)
    ]


def _my_pool(membership: Membership) -> shapes.MyPool:
    return {
        **shapes.membership_item(membership.member),
        "id": membership.pool.id,
        "pool": {**shapes.pool_settings(membership.pool), "tournamentInstance": instance_label(membership.instance)},
    }


def list_mine(tx: Tx, user_id: str, query: PageQuery) -> list[shapes.MyPool] | PageOf[shapes.MyPool]:
    total = MEMBERS.count(tx, _MINE, user_id)
    return listing(query, total, lambda limit, offset: list(map(_my_pool, memberships_of(tx, user_id, limit, offset))))


def get(tx: Tx, user_id: str, pool_id: str) -> shapes.PoolDetails:
    membership = memberships.of_member(tx, user_id, pool_id)
    return {
        **shapes.pool_item(membership.pool),
        "tournamentInstance": {
            **instance_label(membership.instance),
            "dataJson": instances.data(tx, membership.instance),
        },
    }


def list_matches(tx: Tx, user_id: str, pool_id: str) -> list[play.PoolMatch]:
    membership = memberships.of_member(tx, user_id, pool_id)
    return list(map(play.pool_match, membership.fixtures(tx)))


def overview(tx: Tx, user_id: str, pool_id: str, verbose: bool) -> play.PoolOverview:
    membership = memberships.of_member(tx, user_id, pool_id)
    picks, fixtures = store.picks_of(tx, membership.member.id), membership.fixtures(tx)
    return {
        "nowUtc": times.stamp(times.now(tx)),
        "pool": {**shapes.pool_settings(membership.pool), "scoringPreset": play.scoring_preset(membership.preset)},
        "myMembership": shapes.my_membership(membership.member),
        "permissions": {"canManageResults": membership.can_manage_results, "canInvite": membership.can_invite},
        "matches": [play.overview_match(each, picks.get(each.match.id)) for each in fixtures],
        "leaderboard": leaderboard.of_pool(tx, membership.pool, fixtures if verbose else None),
    }
