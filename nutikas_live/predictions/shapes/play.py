"""Matches, picks, results and the leaderboard."""

from typing import Literal, NotRequired, cast

import orjson
from typing_extensions import TypedDict

from nutikas_live.core.validation import IsoTime
from nutikas_live.predictions.model import MatchOutcome, Pick, PresetKey, Result
from nutikas_live.predictions.rules import Award, Fixture, Preset
from nutikas_live.predictions.shapes.pools import MyMembership, PoolSettings
from nutikas_live.predictions.shapes.times import stamp


class ScorePickJson(TypedDict):
    type: Literal["SCORE"]
    homeGoals: int
    awayGoals: int


class OutcomePickJson(TypedDict):
    type: Literal["OUTCOME"]
    outcome: MatchOutcome


PickJson = ScorePickJson | OutcomePickJson


class MyPick(TypedDict):
    pickJson: PickJson
    createdAtUtc: IsoTime
    updatedAtUtc: IsoTime


class PickItem(MyPick):
    id: str
    poolId: str
    userId: str
    matchId: str


class RevealedPick(PickItem):
    displayName: str
    pointsEarned: int | None


class ResultSummary(TypedDict):
    """`createdByUserId` is null for a duel's result, and for a deleted account's."""

    versionNumber: int
    homeGoals: int
    awayGoals: int
    reason: str | None
    createdByUserId: str | None
    publishedAtUtc: IsoTime


class ResultVersion(ResultSummary):
    id: str
    resultId: str
    status: Literal["PUBLISHED", "WITHDRAWN"]
    createdAtUtc: IsoTime
    updatedAtUtc: IsoTime


class MatchResult(TypedDict):
    id: str
    poolId: str
    matchId: str
    currentVersionId: str
    createdAtUtc: IsoTime
    updatedAtUtc: IsoTime
    currentVersion: ResultVersion


class CurrentResult(TypedDict):
    currentVersion: ResultSummary


class MatchTimes(TypedDict):
    id: str
    kickoffUtc: IsoTime
    deadlineUtc: IsoTime
    isLocked: bool


class PoolMatch(MatchTimes):
    """Also holds the match's other fields from the template."""

    phaseId: str
    homeTeamId: str
    awayTeamId: str


class MatchTeam(TypedDict):
    """Also holds the team's other fields from the template."""

    id: str
    name: str


class OverviewMatch(PoolMatch):
    homeTeam: MatchTeam
    awayTeam: MatchTeam
    myPick: MyPick | None
    result: CurrentResult | None


class AwardDetails(TypedDict):
    outcomeCorrect: bool
    exactScoreCorrect: bool
    outcomePoints: int
    exactBonus: int


class BreakdownEntry(TypedDict):
    matchId: str
    pointsEarned: int
    details: AwardDetails


class ExplainedEntry(BreakdownEntry):
    """Another member's pick is hidden, and null, until the match's deadline."""

    homeTeamName: str
    awayTeamName: str
    pickJson: PickJson | None
    isPickHidden: bool
    result: ResultSummary


class MemberBreakdown(TypedDict):
    userId: str
    displayName: str
    totalPoints: int
    breakdown: list[ExplainedEntry]


class PoolStanding(TypedDict):
    rank: int
    userId: str
    displayName: str
    totalPoints: int
    matchesScored: int
    exactScoreCount: int
    joinedAtUtc: IsoTime
    breakdown: NotRequired[list[BreakdownEntry]]


class PoolScoring(TypedDict):
    outcomePoints: int
    exactScoreBonus: int


class PoolLeaderboard(TypedDict):
    scoring: PoolScoring
    rows: list[PoolStanding]


class ScoringPreset(PoolScoring):
    key: PresetKey
    name: str
    description: str
    allowScorePick: bool


class OverviewPool(PoolSettings):
    scoringPreset: ScoringPreset


class PoolPermissions(TypedDict):
    canManageResults: bool
    canInvite: bool


class PoolOverview(TypedDict):
    nowUtc: IsoTime
    pool: OverviewPool
    myMembership: MyMembership
    permissions: PoolPermissions
    matches: list[OverviewMatch]
    leaderboard: PoolLeaderboard


def pick_json(pick: Pick) -> PickJson:
    if pick.home_goals is None or pick.away_goals is None:
        return {"type": "OUTCOME", "outcome": MatchOutcome(pick.outcome)}
    return {"type": "SCORE", "homeGoals": pick.home_goals, "awayGoals": pick.away_goals}


def my_pick(pick: Pick) -> MyPick:
    return {"pickJson": pick_json(pick), "createdAtUtc": stamp(pick.created_at), "updatedAtUtc": stamp(pick.updated_at)}


def pick_item(pick: Pick, user_id: str) -> PickItem:
    return {"id": pick.id, "poolId": pick.pool_id, "userId": user_id, "matchId": pick.match_id, **my_pick(pick)}


def result_summary(result: Result) -> ResultSummary:
    return {
        "versionNumber": result.number,
        "homeGoals": result.home_goals,
        "awayGoals": result.away_goals,
        "reason": result.reason,
        "createdByUserId": result.created_by,
        "publishedAtUtc": stamp(result.published_at),
    }


def result_version(result: Result) -> ResultVersion:
    return {
        "id": result.id,
        "resultId": result.result_id,
        "status": "WITHDRAWN" if result.is_withdrawal else "PUBLISHED",
        **result_summary(result),
        "createdAtUtc": stamp(result.published_at),
        "updatedAtUtc": stamp(result.published_at),
    }


def match_result(first: Result, current: Result) -> MatchResult:
    return {
        "id": current.result_id,
        "poolId": current.pool_id,
        "matchId": current.match_id,
        "currentVersionId": current.id,
        "createdAtUtc": stamp(first.published_at),
        "updatedAtUtc": stamp(current.published_at),
        "currentVersion": result_version(current),
    }


def match_times(fixture: Fixture) -> MatchTimes:
    return {
        "id": fixture.match.id,
        "kickoffUtc": stamp(fixture.kickoff_at),
        "deadlineUtc": stamp(fixture.deadline_at),
        "isLocked": fixture.is_locked,
    }


def pool_match(fixture: Fixture) -> PoolMatch:
    return cast(PoolMatch, orjson.loads(fixture.match.json) | match_times(fixture))


def overview_match(fixture: Fixture, pick: Pick | None) -> OverviewMatch:
    return {
        **pool_match(fixture),
        "homeTeam": orjson.loads(fixture.match.home_json),
        "awayTeam": orjson.loads(fixture.match.away_json),
        "myPick": my_pick(pick) if pick else None,
        "result": {"currentVersion": result_summary(fixture.result)} if fixture.result else None,
    }


def breakdown_entry(match_id: str, award: Award) -> BreakdownEntry:
    return {
        "matchId": match_id,
        "pointsEarned": award.points,
        "details": {
            "outcomeCorrect": award.outcome_points > 0,
            "exactScoreCorrect": award.exact_bonus > 0,
            "outcomePoints": award.outcome_points,
            "exactBonus": award.exact_bonus,
        },
    }


def scoring(preset: Preset) -> PoolScoring:
    return {"outcomePoints": preset.outcome_points, "exactScoreBonus": preset.exact_bonus}


def scoring_preset(preset: Preset) -> ScoringPreset:
    return {
        "key": PresetKey(preset.key),
        "name": preset.name,
        "description": preset.description,
        **scoring(preset),
        "allowScorePick": preset.allows_scores,
    }
