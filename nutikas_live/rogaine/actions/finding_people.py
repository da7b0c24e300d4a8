"""Finding a person in all of an organiser's contests, also one of whom only a name is left."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from nutikas_live.accounts.store import organises
from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import token_hash
from nutikas_live.core.names import name_key
from nutikas_live.core.search import finds, search_key, search_words
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.extensions import OTHER_NAMES
from nutikas_live.rogaine.limits import MAX_PEOPLE_FOUND
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.rules import erasing, names
from nutikas_live.rogaine.rules.erasing import Named
from nutikas_live.rogaine.rules.mentions import NEUTRAL, fits_any
from nutikas_live.rogaine.shapes.erasing import FoundPerson, PeopleSearch
from nutikas_live.rogaine.store import contests, team_histories
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.people import PEOPLE
from nutikas_live.rogaine.store.teams import IN_CONTEST, TEAMS
from nutikas_live.storage import Tx

# A team that has no people may be one person, who was entered as a team.
_BESIDE_PEOPLE = f"""
    SELECT guest_name, team_id FROM user_teams WHERE guest_name NOT NULL AND {IN_CONTEST.replace("?", "?1")}
    UNION SELECT first_name, team_id FROM user_teams JOIN holders ON user_team_id = user_teams.id
          JOIN users ON users.id = holders.user_id AND limited_to = 'racing' WHERE {IN_CONTEST.replace("?", "?1")}
    UNION SELECT value ->> 1, teams.id FROM teams, json_each(si_cards_json) WHERE contest_id = ?1
    UNION SELECT name, id FROM teams
          WHERE contest_id = ?1 AND NOT EXISTS (SELECT 1 FROM people WHERE team_id = teams.id)"""


@dataclass(frozen=True, slots=True, repr=False)
class Match:
    """With no `person`, only the name is left: of someone who was taken out of a team, or of a guest or a card."""

    contest: Contest
    named: Named
    person: Person | None = None

    @property
    def id(self) -> str:
        if self.person:
            return self.person.id
        name, team_id, key = self.named
        return f"{self.contest.id}.{token_hash(f'{team_id} {key} {name_key(name)}')[:16]}"


def _names_left(tx: Tx, contest_id: str) -> Iterator[Named]:
    yield from (Named(*row) for row in tx.rows(_BESIDE_PEOPLE, contest_id) if row[0])
    for team_id, text in tx.rows("SELECT id, member_names FROM frozen_teams WHERE contest_id = ?", contest_id):
        yield from (Named(each, team_id) for each in names.split(text))
    for change in team_histories.changes(tx, contest_id):
        for side in change.before, change.after:
            yield from (Named(name, change.team_id) for _, name in erasing.people_in(side))
    yield from OTHER_NAMES.gather(tx, contest_id)


def _former(tx: Tx, contest: Contest, words: set[str]) -> Iterator[Match]:
    """A name that fits one of its team's people is left out, since it goes when they are erased."""
    present: dict[str | None, list[str]] = defaultdict(list)
    for team_id, name in tx.rows(f"SELECT team_id, name FROM people WHERE {IN_CONTEST}", contest.id):
        present[team_id].append(name)
    seen = set()
    for named in dict.fromkeys(_names_left(tx, contest.id)):
        own = present[named.team_id]
        if named.name in (NEUTRAL, *own) or not finds(words, search_key(named.name)) or fits_any(named.name, own):
            continue
        if (match := Match(contest, named)).id not in seen:
            seen.add(match.id)
            yield match


def _matches(tx: Tx, actor: Actor, words: set[str], with_former: bool) -> Iterator[Match]:
    for contest in (*contests.organised_by(tx, actor.user_id), *contests.deleted_of(tx, actor.user_id)):
        sql = f"SELECT id, name FROM people WHERE NOT is_erased AND {IN_CONTEST} ORDER BY name"
        for person_id, name in tx.rows(sql, contest.id):
            if finds(words, search_key(name)):
                person = PEOPLE.require(tx, person_id)
                yield Match(contest, Named(name, person.team_id), person)
        if with_former:
            yield from _former(tx, contest, words)


def search(tx: Tx, actor: Actor, asked: PeopleSearch) -> list[FoundPerson]:
    """The latest contest first, and those in the trash last. It reads every name, so ask it on a reader."""
    words = search_words(asked.q)
    found = list(islice(_matches(tx, actor, words, asked.former), MAX_PEOPLE_FOUND)) if words else []
    teams = TEAMS.by_key(tx, {each.named.team_id for each in found})
    return [_item(each, teams.get(each.named.team_id)) for each in found]


def _item(match: Match, team: Team | None) -> FoundPerson:
    return {
        "id": match.id,
        "name": match.named.name,
        "teamId": match.named.team_id,
        "contestId": match.contest.id,
        "teamNumber": team.number if team else None,
        "teamName": team.name if team else None,
        "contestName": match.contest.name,
        "inTrash": match.contest.deleted_at is not None,
        "former": match.person is None,
    }


def own_contest(tx: Tx, actor: Actor, contest_id: str) -> Contest:
    """Also one that is in the trash."""
    contest = CONTESTS.get(tx, contest_id)
    if contest is None or not organises(tx, actor.user_id, contest.organisation_id):
        raise NotFound(N_("Person not found."))
    return contest


def with_id(tx: Tx, actor: Actor, match_id: str) -> Match | None:
    """None for someone who has been erased already."""
    if person := PEOPLE.get(tx, match_id):
        contest = own_contest(tx, actor, TEAMS.require(tx, person.team_id).contest_id)
        return None if person.is_erased else Match(contest, Named(person.name, person.team_id), person)
    contest = own_contest(tx, actor, match_id.rpartition(".")[0])
    return next((each for each in _former(tx, contest, set()) if each.id == match_id), None)
