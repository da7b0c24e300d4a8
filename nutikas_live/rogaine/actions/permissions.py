"""Finding a thing for an organiser. Another organisation's is not found, exactly as if it did not exist."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from nutikas_live.accounts.store import organises
from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.model.contests import Checkpoint, Contest, ContestClass
from nutikas_live.rogaine.model.decisions import Adjustment
from nutikas_live.rogaine.model.teams import Team, UserTeam
from nutikas_live.rogaine.model.visits import Fact
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.decisions import ADJUSTMENTS
from nutikas_live.rogaine.store.facts import FACTS
from nutikas_live.rogaine.store.markings import MARKINGS
from nutikas_live.rogaine.store.teams import TEAMS, USER_TEAMS
from nutikas_live.storage import Tx


class OfContest(Protocol):
    contest_id: str


InContest = TypeVar("InContest", bound=OfContest)
InTeam = TypeVar("InTeam", UserTeam, Adjustment)


@dataclass(frozen=True, slots=True)
class Actor:
    """An organiser, and the reason that they gave for what they are doing."""

    user_id: str
    reason: str | None = None


def owns(tx: Tx, actor: Actor, contest_id: str) -> bool:
    found = CONTESTS.get(tx, contest_id)
    return found is not None and found.deleted_at is None and organises(tx, actor.user_id, found.organisation_id)


def contest(tx: Tx, actor: Actor, contest_id: str) -> Contest:
    if not owns(tx, actor, contest_id):
        raise NotFound(N_("Contest not found."))
    return CONTESTS.require(tx, contest_id)


def in_contest(tx: Tx, actor: Actor, row: InContest | None, missing: str) -> InContest:
    if row is None or not owns(tx, actor, row.contest_id):
        raise NotFound(missing)
    return row


def _in_team(tx: Tx, actor: Actor, row: InTeam | None, missing: str) -> InTeam:
    if row is None or not owns(tx, actor, TEAMS.require(tx, row.team_id).contest_id):
        raise NotFound(missing)
    return row


def contest_class(tx: Tx, actor: Actor, class_id: str) -> ContestClass:
    return in_contest(tx, actor, CLASSES.get(tx, class_id), N_("Class not found."))


def checkpoint(tx: Tx, actor: Actor, checkpoint_id: str) -> Checkpoint:
    return in_contest(tx, actor, CHECKPOINTS.get(tx, checkpoint_id), N_("Checkpoint not found."))


def team(tx: Tx, actor: Actor, team_id: str) -> Team:
    return in_contest(tx, actor, TEAMS.get(tx, team_id), N_("Team not found."))


def marking(tx: Tx, actor: Actor, marking_id: str) -> Fact:
    return in_contest(tx, actor, MARKINGS.get(tx, marking_id), N_("Marking not found."))


def held_scan(tx: Tx, actor: Actor, held_scan_id: str) -> Fact:
    return in_contest(tx, actor, FACTS.get(tx, held_scan_id), N_("Held scan not found."))


def user_team(tx: Tx, actor: Actor, user_team_id: str) -> UserTeam:
    return _in_team(tx, actor, USER_TEAMS.get(tx, user_team_id), N_("Member not found."))


def adjustment(tx: Tx, actor: Actor, adjustment_id: str) -> Adjustment:
    return _in_team(tx, actor, ADJUSTMENTS.get(tx, adjustment_id), N_("Adjustment not found."))


# What each place in a route's path names. A feature that has places of its own adds them.
BY_PATH: dict[str, Callable[[Tx, Actor, str], Any]] = {
    "contest_id": contest,
    "class_id": contest_class,
    "checkpoint_id": checkpoint,
    "team_id": team,
    "user_team_id": user_team,
    "marking_id": marking,
    "held_scan_id": held_scan,
    "adjustment_id": adjustment,
}
