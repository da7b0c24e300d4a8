"""Replies that need rows from more than one table."""

from collections.abc import Sequence

from nutikas_live.accounts.store import ORGANISATIONS
from nutikas_live.rogaine.model.contests import Checkpoint, Contest
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import Fact
from nutikas_live.rogaine.shapes import organiser as shapes
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.storage import Tx


def organiser_contest(tx: Tx, contest: Contest) -> shapes.OrganiserContestDetails:
    return shapes.contest_details(contest, ORGANISATIONS.require(tx, contest.organisation_id).name)


def _named_by(tx: Tx, rows: Sequence[Fact]) -> tuple[dict[str | None, Checkpoint], dict[str, Team]]:
    return CHECKPOINTS.by_key(tx, {row.checkpoint_id for row in rows}), TEAMS.by_key(tx, {row.team_id for row in rows})


def organiser_markings(tx: Tx, markings: Sequence[Fact]) -> list[shapes.OrganiserMarkingListItem]:
    checkpoints, teams = _named_by(tx, markings)
    return [shapes.organiser_marking(each, checkpoints[each.checkpoint_id], teams[each.team_id]) for each in markings]


def marking_details(tx: Tx, marking: Fact) -> shapes.OrganiserMarkingDetails:
    contest = CONTESTS.require(tx, marking.contest_id)
    return {**organiser_markings(tx, [marking])[0], "contestId": contest.id, "contestName": contest.name}


def held_scans(tx: Tx, scans: Sequence[Fact]) -> list[shapes.HeldScan]:
    checkpoints, teams = _named_by(tx, scans)
    return [shapes.held_scan(each, checkpoints[each.checkpoint_id], teams[each.team_id]) for each in scans]
