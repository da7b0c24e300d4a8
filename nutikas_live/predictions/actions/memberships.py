"""A member's place in a pool. Everything that reads or changes a pool begins by finding it."""

from dataclasses import dataclass, replace

from nutikas_live.core.errors import Conflict, Forbidden, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.predictions import rules, store
from nutikas_live.predictions.actions import instances, team_names
from nutikas_live.predictions.model import Instance, InstanceStatus, Member, MemberStatus, Pool, Role
from nutikas_live.predictions.rules import PRESETS, Fixture, Preset
from nutikas_live.predictions.shapes import times
from nutikas_live.predictions.store import INSTANCES, MATCHES, PICKS, POOLS
from nutikas_live.storage import Tx


@dataclass(frozen=True, slots=True)
class Membership:
    pool: Pool
    instance: Instance
    member: Member

    @property
    def preset(self) -> Preset:
        return PRESETS[self.pool.preset_key]

    @property
    def is_host(self) -> bool:
        return self.member.role == Role.HOST

    @property
    def is_archived(self) -> bool:
        return self.instance.status == InstanceStatus.ARCHIVED

    @property
    def can_invite(self) -> bool:
        return self.is_host and not self.is_archived

    @property
    def can_manage_results(self) -> bool:
        return self.can_invite and self.instance.contest_id is None

    def fixtures(self, tx: Tx) -> list[Fixture]:
        return fixtures(tx, self.pool, self.instance)

    def fixture(self, tx: Tx, match_id: str, missing: str = N_("Match not found in tournament instance")) -> Fixture:
        match = MATCHES.first(tx, "version_id = ? AND id = ?", self.instance.version_id, match_id)
        if match is None:
            raise NotFound(missing)
        latest = store.latest_version(tx, self.pool.id, match_id)
        pool = with_lock_kept(tx, self.pool, self.instance)
        return rules.fixture(pool, match, instances.kickoff(tx, self.instance), latest, times.now(tx))


def with_lock_kept(tx: Tx, pool: Pool, instance: Instance) -> Pool:
    """Members have seen each other's picks once they lock, so a race whose opening then moves does not unlock them."""
    if instance.kickoff_at is None or instance.kickoff_at == instances.kickoff(tx, instance):
        return pool
    deadline_at = rules.deadline(pool, instance.kickoff_at)
    shown = deadline_at <= times.now(tx) and PICKS.first(tx, "pool_id = ?", pool.id)
    return replace(pool, locked_at=deadline_at) if shown else pool


def fixtures(tx: Tx, pool: Pool, instance: Instance) -> list[Fixture]:
    """In the template's order."""
    latest, kickoff, now = store.latest_versions(tx, pool.id), instances.kickoff(tx, instance), times.now(tx)
    matches, pool = team_names.matches(tx, instance), with_lock_kept(tx, pool, instance)
    return [rules.fixture(pool, match, kickoff, latest.get(match.id), now) for match in matches]


def find_pool(tx: Tx, pool_id: str) -> Pool:
    if pool := POOLS.get(tx, pool_id):
        return pool
    raise NotFound(N_("Pool not found"))


def of_member(tx: Tx, user_id: str, pool_id: str) -> Membership:
    pool, member = find_pool(tx, pool_id), store.member(tx, pool_id, user_id)
    if member is None or member.status != MemberStatus.ACTIVE:
        raise Forbidden(N_("Not a member of this pool"))
    return Membership(pool, INSTANCES.require(tx, pool.instance_id), member)


def of_host(tx: Tx, user_id: str, pool_id: str, refusal: str) -> Membership:
    find_pool(tx, pool_id)
    member = store.member(tx, pool_id, user_id)
    if member is None or member.role != Role.HOST:
        raise Forbidden(refusal)
    return of_member(tx, user_id, pool_id)


def check_writable(instance: Instance) -> None:
    if instance.status == InstanceStatus.ARCHIVED:
        raise Conflict(N_("This pool is read-only, because its tournament has been archived."))
