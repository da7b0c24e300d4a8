"""A pool's leaderboard: most points first, then whoever joined earlier. So no two members share a rank."""

from collections.abc import Sequence
from functools import cache
from typing import cast

import orjson

from nutikas_live.core.errors import Invalid
from nutikas_live.core.i18n import N_
from nutikas_live.predictions import rules, store
from nutikas_live.predictions.actions import members, memberships
from nutikas_live.predictions.limits import MAX_BREAKDOWN_ENTRIES
from nutikas_live.predictions.model import Pool, Result
from nutikas_live.predictions.rules import NOTHING, PRESETS, Award, Fixture
from nutikas_live.predictions.shapes import play
from nutikas_live.predictions.shapes.times import stamp
from nutikas_live.predictions.store import BY_SENIORITY, DISPLAY_NAME
from nutikas_live.storage import Tx

_STANDINGS = f"""SELECT pool_members.id, users.id, {DISPLAY_NAME}, points, scored, exact, joined_at
                 FROM pool_members JOIN users ON users.id = user_id
                 WHERE pool_id = ? AND status = 'ACTIVE' ORDER BY points DESC, {BY_SENIORITY}"""


def of_pool(tx: Tx, pool: Pool, explained_by: Sequence[Fixture] | None = None) -> play.PoolLeaderboard:
    """Reads each member's stored totals. Only a breakdown, asked for by passing the fixtures, reads the picks."""
    rows: dict[str, play.PoolStanding] = {
        member_id: {
            "rank": rank,
            "userId": user_id,
            "displayName": name,
            "totalPoints": points,
            "matchesScored": scored,
            "exactScoreCount": exact,
            "joinedAtUtc": stamp(joined_at),
        }
        for rank, (member_id, user_id, name, points, scored, exact, joined_at) in enumerate(
            tx.rows(_STANDINGS, pool.id), 1
        )
    }
    if explained_by is not None:
        results = [fixture.result for fixture in explained_by if fixture.result]
        if len(rows) * len(results) > MAX_BREAKDOWN_ENTRIES:
            raise Invalid(
                N_("The breakdown would pass %(limit)s entries. Ask for one member's."), limit=MAX_BREAKDOWN_ENTRIES
            )
        columns = [_entries(tx, pool, result, list(rows)) for result in results]
        for row, *breakdown in zip(rows.values(), *columns, strict=True):
            row["breakdown"] = breakdown
    return {"scoring": play.scoring(PRESETS[pool.preset_key]), "rows": list(rows.values())}


def _entries(tx: Tx, pool: Pool, result: Result, member_ids: list[str]) -> list[play.BreakdownEntry]:
    """One match's entry for each member. Only three entries are possible, so each is encoded once and shared."""

    @cache
    def encoded(award: Award) -> play.BreakdownEntry:
        return cast(play.BreakdownEntry, orjson.Fragment(orjson.dumps(play.breakdown_entry(result.match_id, award))))

    @cache
    def entry(outcome: str, home_goals: int | None, away_goals: int | None) -> play.BreakdownEntry:
        return encoded(rules.award(PRESETS[pool.preset_key], result, outcome, home_goals, away_goals))

    picks = store.picks_on(tx, pool.id, result.match_id)
    picked = {member_id: entry(outcome, home, away) for member_id, outcome, home, away in picks}
    missed = encoded(NOTHING)
    return [picked.get(member_id, missed) for member_id in member_ids]


def get(tx: Tx, user_id: str, pool_id: str, verbose: bool) -> play.PoolLeaderboard:
    membership = memberships.of_member(tx, user_id, pool_id)
    return of_pool(tx, membership.pool, membership.fixtures(tx) if verbose else None)


def explain(tx: Tx, user_id: str, pool_id: str, subject_id: str) -> play.MemberBreakdown:
    """One member's points match by match. It holds only matches with a result."""
    membership = memberships.of_member(tx, user_id, pool_id)
    subject = members.find(tx, pool_id, subject_id)
    picks, entries = store.picks_of(tx, subject.id), list[play.ExplainedEntry]()
    for fixture in membership.fixtures(tx):
        if result := fixture.result:
            pick, is_hidden = picks.get(result.match_id), subject_id != user_id and not fixture.shows_picks
            award = (
                rules.award(membership.preset, result, pick.outcome, pick.home_goals, pick.away_goals)
                if pick
                else NOTHING
            )
            entries.append(
                {
                    **play.breakdown_entry(result.match_id, award),
                    "homeTeamName": fixture.match.home_name,
                    "awayTeamName": fixture.match.away_name,
                    "pickJson": play.pick_json(pick) if pick and not is_hidden else None,
                    "isPickHidden": is_hidden,
                    "result": play.result_summary(result),
                }
            )
    name = store.display_name(tx, subject_id)
    return {"userId": subject_id, "displayName": name, "totalPoints": subject.points, "breakdown": entries}
