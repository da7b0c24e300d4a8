"""What an entry file makes of a team's people and its categories."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from operator import attrgetter
from typing import Any

import orjson

from nutikas_live.core.ids import new_id
from nutikas_live.core.names import name_key
from nutikas_live.office.files.entries import TeamRow
from nutikas_live.office.files.entry_details import Entrant
from nutikas_live.office.shapes import Difference
from nutikas_live.rogaine.actions import rosters
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.people import DETAILS, Detail, Person
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.rules import names
from nutikas_live.rogaine.rules.categories import with_implied
from nutikas_live.rogaine.rules.people import follow_categories, settle
from nutikas_live.rogaine.store import people as stored
from nutikas_live.rogaine.store import teams
from nutikas_live.storage import Tx, json_list

_FIELDS_OF_A_TEAM = attrgetter(*(each.name for each in fields(Team)))


@dataclass(slots=True)
class TeamWithPeople(Team):
    """A plan compares these, so a change of one person's detail is a change of the team."""

    people: tuple[Person, ...] = ()


def present(tx: Tx, contest_id: str) -> list[TeamWithPeople]:
    everyone = stored.of_contest(tx, contest_id)
    entered = [TeamWithPeople(*_FIELDS_OF_A_TEAM(team)) for team in teams.of_contest(tx, contest_id)]
    for team in entered:
        team.people = tuple(everyone[team.id])
    return entered


def self_added(tx: Tx, contest_id: str) -> set[str]:
    """The ids of the people who added themselves to a team by joining it. No entry file knows of them."""
    sql = f"SELECT person_id FROM user_teams WHERE brought_person AND person_id IS NOT NULL AND {teams.IN_CONTEST}"
    return set(tx.all(str, sql, contest_id))


def is_same_team(row: TeamRow, team: TeamWithPeople, names_had: Collection[str], self_added: Collection[str]) -> bool:
    """For a team that has changed in ways that no file can know of: someone has joined it, or has been erased."""
    entered = {name_key(each.name) for each in team.people if not (each.is_erased or each.id in self_added)}
    listed, erased = {name_key(each.name) for each in row.people}, sum(each.is_erased for each in team.people)
    is_named = name_key(row.name) in names_had or bool(erased and entered)
    return is_named and entered <= listed and len(listed) <= len(entered) + erased


def _alike(entrant: Entrant, free: Sequence[Person]) -> list[Person]:
    return [each for each in free if name_key(each.name) == name_key(entrant.name)]


def _born_alike(entrant: Entrant, free: Sequence[Person]) -> list[Person]:
    return [each for each in _alike(entrant, free) if each.born == entrant.details.get("born")]


def _respelled(entrant: Entrant, free: Sequence[Person]) -> list[Person]:
    """By the federation's number, or as "Mets Mari", "Mari" and "Marii Mets" are Mari Mets."""
    number = entrant.details.get("federationId")
    fitting = [each for each in free if number and each.federation_id == number]
    fitting = fitting or names.meant_by(entrant.name, free) or names.listed_shortly(entrant.name, free)
    born = entrant.details.get("born")
    alike = (each for each in free if not (born and each.born) or born[:4] == each.born[:4])
    fitting = fitting or [each for each in alike if names.is_respelling(each.name, entrant.name)]
    return fitting if len(fitting) == 1 else []


def _recognised(entrants: Sequence[Entrant], people: Sequence[Person]) -> dict[int, Person]:
    """By their place in the file. The surest ways come first, and nobody is taken twice."""
    found: dict[int, Person] = {}
    free = list(people)
    ways: tuple[Callable[[Entrant, Sequence[Person]], list[Person]], ...] = (_born_alike, _alike, _respelled)
    for way in ways:
        for place, entrant in enumerate(entrants):
            if free and place not in found and (fitting := way(entrant, free)):
                found[place] = fitting[0]
                free.remove(fitting[0])
    return found


def _says_less(detail: Detail, given: str, had: str) -> bool:
    """A year of a date that is known, or a number whose + or first zeros a spreadsheet has dropped."""
    if detail == "born":
        return had.startswith(given)
    return detail in ("phone", "federationId") and re.sub(r"^[+0]+|[\s.,']", "", had) == given


def _filled_in(person: Person, entrant: Entrant) -> Person:
    given: dict[str, Any] = {
        DETAILS[detail]: value
        for detail, value in entrant.details.items()
        if not _says_less(detail, value, getattr(person, DETAILS[detail]) or "")
    }
    return replace(person, name=entrant.name, is_erased=person.is_erased and person.name == entrant.name, **given)


def take_people(row: TeamRow, team: TeamWithPeople, staying: Collection[str]) -> None:
    """Gives the team the file's people, and after them those of its own who are `staying`."""
    had = team.people
    # Our own list of teams has only the names, which a file's reader may part in more places than the race did.
    if not row.people or (had and row.members == team.member_names and not any(each.details for each in row.people)):
        return
    if had and row.people[0].is_unnamed:
        team.people = _filled_in(had[0], replace(row.people[0], name=had[0].name)), *had[1:]
        return
    known = _recognised(row.people, had)
    listed = [
        _filled_in(known.get(place) or Person(new_id(), team.id, each.name), each)
        for place, each in enumerate(row.people)
    ]
    others = [each for each in had if each.id in staying and each not in known.values()]
    # Someone who was erased is rightly not in the file, and keeps their place unless another has taken it.
    erased = [each for each in had if each.is_erased and each not in (*known.values(), *others)]
    others = erased[: max(len(had) - len(listed) - len(others), 0)] + others
    team.people = (*listed, *others)
    if names.joined(team.people) != names.joined(had):
        team.member_names = names.joined(team.people) if others else row.members


def settle_team(row: TeamRow, old: TeamWithPeople | None, new: TeamWithPeople, contest: Contest) -> None:
    """Call this last. A file that only repeats a team's automatic categories leaves them automatic."""
    before = old.people if old else ()
    if not old or (old.name, old.people, old.si_cards_json) != (new.name, new.people, new.si_cards_json):
        new.people = tuple(settle(new, contest, before, new.people))
    if row.categories is not None and (not old or set(row.categories) != set(with_implied(new.categories))):
        new.categories_json, new.keeps_categories = orjson.dumps(row.categories).decode(), bool(row.categories)
        follow_categories(new, contest, new.people)


def changed_details(old: TeamWithPeople, new: TeamWithPeople) -> Iterator[Difference]:
    """Of those who stay in the team."""
    had = {each.id: each for each in old.people}
    for person in (each for each in new.people if each.id in had):
        for detail, name in DETAILS.items():
            if (was := getattr(had[person.id], name)) != (now := getattr(person, name)):
                yield {"field": detail, "person": person.name, "old": was, "new": now}


def are_as_planned(tx: Tx, planned: Sequence[TeamWithPeople]) -> bool:
    """Private details can be removed with no change to their team, and an older plan must not bring them back."""
    now = stored.of_teams(tx, (team.id for team in planned))
    return all(tuple(now[team.id]) == team.people for team in planned)


def store(tx: Tx, created: Sequence[TeamWithPeople], updated: Sequence[tuple[TeamWithPeople, TeamWithPeople]]) -> None:
    before = [person for old, _ in updated for person in old.people]
    stored.save(tx, before, (person for team in (*created, *(new for _, new in updated)) for person in team.people))
    known = {(each.id, each.name) for each in before}
    sql = "SELECT team_id FROM user_teams WHERE team_id IN (SELECT value FROM json_each(?))"
    with_phones = set(tx.all(str, sql, json_list(new.id for _, new in updated)))
    for team in (new for _, new in updated if new.id in with_phones):
        rosters.match_phones(
            tx, team.id, team.people, [each for each in team.people if (each.id, each.name) not in known]
        )
