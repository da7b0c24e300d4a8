"""Making a pool, and reading it."""

from nutikas_live.core.errors import Conflict
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.predictions import store
from nutikas_live.predictions.actions import audit, instances, invites, leaderboard, memberships, results
from nutikas_live.predictions.actions.memberships import Seat
from nutikas_live.predictions.model import InstanceStatus, Member, MemberStatus, Pool, PresetKey, Role
from nutikas_live.predictions.shapes import play, times
from nutikas_live.predictions.shapes import pools as replies
from nutikas_live.predictions.shapes.catalogue import instance_label
from nutikas_live.predictions.shapes.paging import PageOf, listing
from nutikas_live.predictions.shapes.requests import InviteRequest, PageQuery, PoolRequest
from nutikas_live.predictions.store import DUELS, INSTANCES, MEMBERS, POOLS
from nutikas_live.storage import Tx

_MINE = "user_id = ? AND status = 'ACTIVE'"


def create(tx: Tx, user_id: str, request: PoolRequest) -> replies.CreatedPool:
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
    return {"pool": replies.pool_item(pool), "membership": replies.membership(host), "firstInviteCode": invite.code}


def seats_of(tx: Tx, user_id: str, limit: int = -1, offset: int = 0) -> list[Seat]:
    """The most recently joined first."""
    members = MEMBERS.where(tx, f"{_MINE} ORDER BY joined_at DESC, rowid DESC LIMIT ? OFFSET ?", user_id, limit, offset)
    pools = [POOLS.require(tx, member.pool_id) for member in members]
    return [Seat(pool, INSTANCES.require(tx, pool.instance_id), me) for pool, me in zip(pools, members, strict=True)]


def _my_pool(seat: Seat) -> replies.MyPool:
    return {
        **replies.membership(seat.member),
        "id": seat.pool.id,
        "pool": {**replies.pool_settings(seat.pool), "tournamentInstance": instance_label(seat.instance)},
    }


def list_mine(tx: Tx, user_id: str, query: PageQuery) -> list[replies.MyPool] | PageOf[replies.MyPool]:
    total = MEMBERS.count(tx, _MINE, user_id)
    return listing(query, total, lambda limit, offset: list(map(_my_pool, seats_of(tx, user_id, limit, offset))))


def get(tx: Tx, user_id: str, pool_id: str) -> replies.PoolDetails:
    seat = memberships.of_member(tx, user_id, pool_id)
    return {
        **replies.pool_item(seat.pool),
        "tournamentInstance": {**instance_label(seat.instance), "dataJson": instances.data(tx, seat.instance)},
    }


def list_matches(tx: Tx, user_id: str, pool_id: str) -> list[play.PoolMatch]:
    seat = memberships.of_member(tx, user_id, pool_id)
    return list(map(play.pool_match, memberships.fixtures(tx, seat.pool, seat.instance)))


def overview(tx: Tx, user_id: str, pool_id: str, verbose: bool) -> play.PoolOverview:
    seat = memberships.of_member(tx, user_id, pool_id)
    picks, fixtures = store.picks_of(tx, seat.member.id), memberships.fixtures(tx, seat.pool, seat.instance)
    return {
        "nowUtc": times.stamp(times.now(tx)),
        "pool": {**replies.pool_settings(seat.pool), "scoringPreset": play.scoring_preset(seat.preset)},
        "myMembership": replies.my_membership(seat.member),
        "permissions": {"canManageResults": seat.can_manage_results, "canInvite": seat.can_invite},
        "matches": [play.overview_match(each, picks.get(each.match.id)) for each in fixtures],
        "leaderboard": leaderboard.of_pool(tx, seat.pool, fixtures if verbose else None),
    }
