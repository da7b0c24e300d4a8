"""The people of teams, the desk's notes on their entries, and the terms that they agreed to."""

from collections import defaultdict
from collections.abc import Iterable

from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.people import Person, Registration, Terms
from nutikas_live.rogaine.store.teams import IN_CONTEST
from nutikas_live.storage import Table, Tx

PEOPLE = Table("people", Person)
REGISTRATIONS = Table("registrations", Registration)
TERMS = Table("terms", Terms)


def _by_team(people: Iterable[Person]) -> defaultdict[str, list[Person]]:
    found = defaultdict(list)
    for person in people:
        found[person.team_id].append(person)
    return found


def of_team(tx: Tx, team_id: str) -> list[Person]:
    return PEOPLE.where(tx, "team_id = ? ORDER BY place", team_id)


def of_teams(tx: Tx, team_ids: Iterable[str]) -> defaultdict[str, list[Person]]:
    return _by_team(PEOPLE.among(tx, "team_id", team_ids, order="team_id, place"))


def of_contest(tx: Tx, contest_id: str) -> defaultdict[str, list[Person]]:
    """By their team's id."""
    return _by_team(PEOPLE.where(tx, f"{IN_CONTEST} ORDER BY team_id, place", contest_id))


def save(tx: Tx, before: Iterable[Person], after: Iterable[Person]) -> None:
    """Writes only the difference, for one team or for many."""
    old, new = {each.id: each for each in before}, {each.id: each for each in after}
    gone = [(each,) for each in old.keys() - new.keys()]
    tx.run_many("UPDATE user_teams SET has_left = 1 WHERE person_id = ?", gone)
    tx.run_many("DELETE FROM people WHERE id = ?", gone)
    PEOPLE.update(tx, *(each for each in new.values() if old.get(each.id, each) != each))
    PEOPLE.insert(tx, *(each for each in new.values() if each.id not in old))


def registration(tx: Tx, team_id: str) -> Registration:
    return REGISTRATIONS.get(tx, team_id) or Registration(team_id)


def registrations(tx: Tx, contest_id: str) -> dict[str, Registration]:
    """By the team's id. Most teams have none."""
    return {each.team_id: each for each in REGISTRATIONS.where(tx, IN_CONTEST, contest_id)}


def save_registration(tx: Tx, changed: Registration) -> None:
    REGISTRATIONS.delete(tx, changed.team_id)
    if changed != Registration(changed.team_id):
        REGISTRATIONS.insert(tx, changed)


def terms_of(tx: Tx, contest: Contest) -> str | None:
    return TERMS.require(tx, contest.terms_id).text if contest.terms_id else None
