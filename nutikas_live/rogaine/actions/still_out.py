"""The list of teams that are still in the forest."""

from collections.abc import Container, Mapping
from dataclasses import dataclass

from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model import ContestClass, Team
from nutikas_live.rogaine.rules import safety
from nutikas_live.rogaine.store import classes, sightings, teams
from nutikas_live.rogaine.store.sightings import Sighting
from nutikas_live.storage import Tx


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


def list_all(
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
