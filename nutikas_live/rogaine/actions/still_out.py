"""What an organiser keeps an eye on during a race, and settling a team's held scans together."""

from collections.abc import Container, Mapping
from dataclasses import dataclass

from nutikas_live.rogaine.actions import held, permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model import ContestClass, Outcome, Team
from nutikas_live.rogaine.rules import safety
from nutikas_live.rogaine.store import classes, sent_scans, sightings, teams
from nutikas_live.rogaine.store.sent_scans import SENT_SCANS
from nutikas_live.rogaine.store.sightings import Sighting
from nutikas_live.storage import Tx

# Each acceptance rescores the team, and scans must not wait long behind that.
DECIDED_AT_ONCE = 200


@dataclass(frozen=True, slots=True)
class TeamOut:
    """`by_its_scans` says that only stray scans keep it on the list, so that an organiser can say that it is back."""

    team: Team
    contest_class: ContestClass
    due: int | None
    last: Sighting | None
    by_its_scans: bool

    def is_overdue(self, now: float) -> bool:
        return self.due is not None and self.due < now


def still_out(
    tx: Tx, actor: Actor, contest_id: str, seen: Mapping[str, Sighting], unaccounted: Container[str] = ()
) -> list[TeamOut]:
    """By when they are due back, so the longest overdue come first."""
    rules = {each.id: each for each in classes.of_contest(tx, permissions.contest(tx, actor, contest_id).id)}
    signs_of_life, out = sightings.signs_of_life(tx, contest_id), []
    for team in teams.of_contest(tx, contest_id):
        signs, contest_class = signs_of_life.get(team.id, safety.NO_SIGNS), rules[team.class_id]
        plainly_out = safety.is_out(team, unaccounted=team.id in unaccounted)
        if plainly_out or safety.is_out(team, signs):
            due = safety.due_back(team, signs, contest_class)
            out.append(TeamOut(team, contest_class, due, seen.get(team.id), not plainly_out))
    return sorted(out, key=lambda each: (each.due is None, each.due))


def decide_all_held(tx: Tx, actor: Actor, team_id: str, *, accept: bool) -> None:
    """A scan received once the QR texts were public proves no visit, so it is never accepted with the rest."""
    waiting = [
        sent
        for sent in sent_scans.of_team(tx, permissions.team(tx, actor, team_id).id)
        if sent.outcome == Outcome.HELD and not (accept and sent.after_reveal)
    ]
    for sent in waiting[:DECIDED_AT_ONCE]:
        # Accepting a start releases the scans that waited for one.
        if SENT_SCANS.require(tx, sent.id).outcome == Outcome.HELD:
            held.decide(tx, actor, sent.id, accept=accept)
