"""Picks. Each is its owner's secret until its match's deadline."""

from nutikas_live.core.errors import Conflict, Forbidden
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.predictions import rules, store
from nutikas_live.predictions.actions import audit, memberships
from nutikas_live.predictions.model import Pick
from nutikas_live.predictions.shapes import times
from nutikas_live.predictions.shapes.errors import BadField
from nutikas_live.predictions.shapes.play import PickItem, RevealedPick, pick_item
from nutikas_live.predictions.shapes.requests import OutcomePick, ScorePick
from nutikas_live.predictions.store import BY_SENIORITY, DISPLAY_NAME, PICKS
from nutikas_live.storage import Tx

_UPSERT = """INSERT INTO pool_picks VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8, ?8)
             ON CONFLICT DO UPDATE SET outcome = ?5, home_goals = ?6, away_goals = ?7, updated_at = ?8 RETURNING *"""


def put(tx: Tx, user_id: str, pool_id: str, match_id: str, choice: ScorePick | OutcomePick) -> PickItem:
    membership = memberships.of_member(tx, user_id, pool_id)
    memberships.check_writable(membership.instance)
    if membership.fixture(tx, match_id).is_locked:
        raise Conflict(N_("Cannot modify pick after deadline"), code="DEADLINE_PASSED")
    if isinstance(choice, OutcomePick):
        values: tuple[object, ...] = choice.outcome, None, None
    elif membership.preset.allows_scores:
        values = rules.outcome_of(choice.home_goals, choice.away_goals), choice.home_goals, choice.away_goals
    else:
        raise BadField("pick", N_("This pool takes outcomes only, not scores."))
    [pick] = tx.all(Pick, _UPSERT, new_id(), pool_id, match_id, membership.member.id, *values, times.now(tx))
    audit.record(tx, "PREDICTION_UPSERTED", user_id, pick.id, poolId=pool_id, matchId=match_id)
    return pick_item(pick, user_id)


def list_mine(tx: Tx, user_id: str, pool_id: str) -> list[PickItem]:
    member = memberships.of_member(tx, user_id, pool_id).member
    return [pick_item(pick, user_id) for pick in store.picks_of(tx, member.id).values()]


def reveal(tx: Tx, user_id: str, pool_id: str, match_id: str) -> list[RevealedPick]:
    membership = memberships.of_member(tx, user_id, pool_id)
    fixture = membership.fixture(tx, match_id)
    if not fixture.shows_picks:
        raise Forbidden(N_("Picks stay hidden until the match's deadline."))

    def item(owner_id: str, name: str, pick: Pick) -> RevealedPick:
        award = rules.award(membership.preset, fixture.result, pick.outcome, pick.home_goals, pick.away_goals)
        points = award.points if fixture.result else None
        return {**pick_item(pick, owner_id), "displayName": name, "pointsEarned": points}

    sql = f"""SELECT users.id, {DISPLAY_NAME}, {PICKS.columns} FROM pool_picks
              JOIN pool_members ON pool_members.id = member_id JOIN users ON users.id = user_id
              WHERE pool_picks.pool_id = ? AND match_id = ? AND status = 'ACTIVE' ORDER BY {BY_SENIORITY}"""
    return [item(owner_id, name, Pick(*row)) for owner_id, name, *row in tx.rows(sql, pool_id, match_id)]
