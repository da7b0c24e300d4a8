"""Results. A correction or a withdrawal is a new version with a reason, and the earlier versions stay."""

from dataclasses import replace

from nutikas_live.core.errors import Conflict
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.predictions import rules, store
from nutikas_live.predictions.actions import audit, memberships
from nutikas_live.predictions.model import Duel, Pool, Result
from nutikas_live.predictions.shapes import times
from nutikas_live.predictions.shapes.errors import BadField
from nutikas_live.predictions.shapes.play import MatchResult, ResultVersion, match_result, result_version
from nutikas_live.predictions.shapes.requests import ResultRequest, WithdrawalRequest
from nutikas_live.predictions.store import PICKS, RESULTS
from nutikas_live.storage import Tx
from nutikas_live.storage.backup import BACK_UP_NOW

HOST_ONLY = N_("Only HOST can publish results")
_NO_MATCH = N_("Match not found in instance snapshot")


def _move_totals(tx: Tx, pool: Pool, old: Result | None, new: Result) -> None:
    """A result locks its match, so these are the very picks that `old` was scored on."""
    preset, changes = rules.PRESETS[pool.preset_key], []
    for member_id, outcome, home_goals, away_goals in store.picks_on(tx, pool.id, new.match_id):
        was, now = (rules.award(preset, rules.in_force(each), outcome, home_goals, away_goals) for each in (old, new))
        if now != was:
            scored, exact = bool(now.points) - bool(was.points), bool(now.exact_bonus) - bool(was.exact_bonus)
            changes.append((now.points - was.points, scored, exact, member_id))
    sql = "UPDATE pool_members SET points = points + ?, scored = scored + ?, exact = exact + ? WHERE id = ?"
    tx.run_many(sql, changes)


def _save(tx: Tx, pool: Pool, old: Result | None, new: Result) -> None:
    RESULTS.insert(tx, new)
    _move_totals(tx, pool, old, new)
    event = "RESULT_WITHDRAWN" if new.is_withdrawal else "RESULT_PUBLISHED"
    details = {"poolId": pool.id, "matchId": new.match_id, "versionNumber": new.number}
    audit.record(tx, event, new.created_by, new.result_id, **details)


def _add_version(tx: Tx, user_id: str | None, pool: Pool, match_id: str, request: ResultRequest) -> Result:
    old = store.latest_version(tx, pool.id, match_id)
    if old and not request.reason:
        raise BadField("reason", N_("reason is required for errata (version > 1)"))
    new = Result(
        id=new_id(),
        result_id=old.result_id if old else new_id(),
        pool_id=pool.id,
        match_id=match_id,
        number=old.number + 1 if old else 1,
        home_goals=request.home_goals,
        away_goals=request.away_goals,
        reason=request.reason or None,
        created_by=user_id,
        published_at=times.now(tx),
        revision=store.begin_change(tx, pool.id),
    )
    _save(tx, pool, old, new)
    return new


def _versions(tx: Tx, pool_id: str, match_id: str) -> list[Result]:
    return RESULTS.where(tx, "pool_id = ? AND match_id = ? ORDER BY number", pool_id, match_id)


def _managed(tx: Tx, user_id: str, pool_id: str, match_id: str) -> tuple[Pool, rules.Fixture]:
    membership = memberships.of_host(tx, user_id, pool_id, HOST_ONLY)
    memberships.check_writable(membership.instance)
    fixture = membership.fixture(tx, match_id, _NO_MATCH)
    if not membership.can_manage_results:
        raise Conflict(N_("The results of duels come from the race by themselves."))
    return membership.pool, fixture


def publish(tx: Tx, user_id: str, pool_id: str, match_id: str, request: ResultRequest) -> MatchResult:
    pool, _ = _managed(tx, user_id, pool_id, match_id)
    current = _add_version(tx, user_id, pool, match_id, request)
    return match_result(_versions(tx, pool_id, match_id)[0], current)


def withdraw(tx: Tx, user_id: str, pool_id: str, match_id: str, request: WithdrawalRequest) -> ResultVersion:
    """The result's points have told who picked what. So the match opens again only if nobody had picked it."""
    pool, fixture = _managed(tx, user_id, pool_id, match_id)
    if (old := fixture.result) is None:
        raise Conflict(N_("This match has no result to withdraw."))
    new = replace(
        old,
        id=new_id(),
        number=old.number + 1,
        reason=request.reason,
        created_by=user_id,
        published_at=times.now(tx),
        # An update only adds and replaces results, so listeners need a snapshot.
        revision=store.begin_change(tx, pool_id, structure=True),
        is_withdrawal=True,
        locks_match=PICKS.first(tx, "pool_id = ? AND match_id = ?", pool_id, match_id) is not None,
    )
    _save(tx, pool, old, new)
    tx.announce(BACK_UP_NOW)
    return result_version(new)


def follow_duel(tx: Tx, pool: Pool, duel: Duel, reason: str | None) -> None:
    if duel.outcome is not None:
        home, away = rules.DUEL_SCORES[duel.outcome]
        _add_version(tx, None, pool, duel.match_id, ResultRequest(home_goals=home, away_goals=away, reason=reason))


def history(tx: Tx, user_id: str, pool_id: str, match_id: str) -> list[ResultVersion]:
    memberships.of_member(tx, user_id, pool_id).fixture(tx, match_id, _NO_MATCH)
    return list(map(result_version, _versions(tx, pool_id, match_id)))
