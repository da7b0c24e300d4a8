"""Working out all that is one person's: their spellings, their phones, and the texts that mention them.

It reads a whole contest, so it is done on a reader. The writer then changes only the rows that are listed.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from nutikas_live.accounts.store import USERS
from nutikas_live.core.names import name_key
from nutikas_live.rogaine.actions import finding_people
from nutikas_live.rogaine.actions.finding_people import Match
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import Member
from nutikas_live.rogaine.rules import erasing
from nutikas_live.rogaine.rules.erasing import Erasure
from nutikas_live.rogaine.rules.mentions import NEUTRAL, Mentions, fits_any, respelt, words
from nutikas_live.rogaine.store import holders, people, team_histories
from nutikas_live.rogaine.store.team_histories import Change
from nutikas_live.rogaine.store.teams import IN_CONTEST, TEAMS, USER_TEAMS, members_of_team
from nutikas_live.storage import Tx

# What organisers write about a team: the table, the column, and the column with the team's id.
TEAM_TEXTS = (
    ("teams", "status_reason", "id"),
    ("frozen_teams", "status_reason", "id"),
    ("adjustments", "reason", "team_id"),
    ("registrations", "note", "team_id"),
)


@dataclass(frozen=True, slots=True, repr=False)
class Plan:
    """It holds for as long as the `version` does. The lists of entries reach up to the one with `last_seq`."""

    erasure: Erasure
    version: object
    last_seq: int
    own_entries: list[int]
    # What the fields of their team begin with, in each import's entry.
    imports: dict[int, str]
    other_entries: list[int]
    other_teams: list[str]


def version(tx: Tx, team_id: str | None) -> object:
    """Changes with all that says who is who in the team, but not with a scan."""
    team, own = TEAMS.get(tx, team_id), team_id or ""
    phones = [holders.phones(tx, each) for each in USER_TEAMS.where(tx, "team_id = ?", own)]
    return team and (team.number, team.si_cards_json), people.of_team(tx, own), members_of_team(tx, own), phones


def _listed(changes: Sequence[Change]) -> set[tuple[str | None, str]]:
    return {each for change in changes for side in (change.before, change.after) for each in erasing.people_in(side)}


def _in_the_trail(match: Match, present: Sequence[Person], changes: Sequence[Change]) -> set[str]:
    """Their name, and what they were called before. The present people's earlier names are not a former one's."""
    listed = _listed(changes)
    if match.person:
        ids = {match.person.id}
    else:
        ids = {each for each, name in listed if each and name_key(name) == name_key(match.named.name)}
        ids -= {each.id for each in present}
    found = {match.named.name} | {name for each, name in listed if each in ids}
    # A list of names has no ids, so there it goes by likeness.
    for change in changes:
        pair = respelt(erasing.members_in(change.before), erasing.members_in(change.after))
        if pair and "people" not in change.before and pair[1] in found:
            found.add(pair[0])
    return found


def _is_their_phone(member: Member, person: Person | None, mentions: Mentions) -> bool:
    if member.person_id:
        return person is not None and member.person_id == person.id
    return member.name is not None and mentions.is_theirs(member.name)


def _details(person: Person) -> set[str | None]:
    return {person.born, person.federation_id, person.phone, person.email, person.emergency_contact}


def _erasure(tx: Tx, match: Match, changes: Sequence[Change]) -> Erasure:
    person, team_id = match.person, match.named.team_id or ""
    present, team = people.of_team(tx, team_id), TEAMS.get(tx, team_id)
    mates = [each for each in present if each != person and not each.is_erased]
    mate_names = tuple(each.name for each in mates)
    namesakes = [each for each in mates if name_key(each.name) == name_key(match.named.name)]
    turn = sum(each.place < person.place for each in namesakes) if person else 0

    def only_theirs(found: set[str]) -> frozenset[str]:
        return frozenset({each for each in found - {NEUTRAL} if not fits_any(each, mate_names)} | {match.named.name})

    found = _in_the_trail(match, present, changes)
    if person and team:
        found |= {card.name for card in team.si_cards if card.name and card.number in person.cards}
    so_far = Mentions(only_theirs(found), mates=mate_names)
    phones = [each for each in members_of_team(tx, team_id) if _is_their_phone(each, person, so_far)]
    places = USER_TEAMS.among(tx, "id", (each.id for each in phones))
    logins = USERS.among(tx, "id", {login.id for each in places for login in holders.phones(tx, each)})
    found |= {each.guest_name for each in places if each.guest_name}
    found |= {name for each in logins if (name := f"{each.first_name} {each.last_name}".strip())}
    details = (_details(person) if person else set()) | {each.email for each in logins}
    own_details = frozenset(filter(None, details.difference(*map(_details, mates))))
    mentions = Mentions(only_theirs(found), own_details, mate_names, turn=turn)
    sql = f"SELECT DISTINCT name FROM people WHERE team_id != ? AND {IN_CONTEST}"
    earlier_mates = {name for _, name in _listed(changes) if name not in found and not mentions.is_theirs(name)}
    others = map(words, (*tx.all(str, sql, team_id, match.contest.id), *earlier_mates))
    return Erasure(
        match.contest.id,
        match.named,
        person,
        replace(mentions, others=frozenset(each for each in others if mentions.own_words.intersection(each))),
        frozenset(each.id for each in phones),
        frozenset(each.id for each in logins),
        nobody_is_left=not mates,
    )


def make(tx: Tx, actor: Actor, match_id: str) -> Plan | None:
    """None for someone who has been erased already."""
    if (match := finding_people.with_id(tx, actor, match_id)) is None:
        return None
    contest_id, team_id = match.contest.id, match.named.team_id
    changes = list(team_histories.changes(tx, contest_id, team_id)) if team_id else []
    erasure = _erasure(tx, match, changes)
    own = team_histories.about_team(tx, contest_id, team_id)
    is_mentioned = cache(lambda text: erasure.mentions.from_any_text(text) != text)
    entries = {seq for seq, reason in team_histories.reasons(tx, contest_id) if is_mentioned(reason)}
    teams: set[str] = set()
    for table, column, key in TEAM_TEXTS:
        sql = f"SELECT {key}, {column} FROM {table} WHERE {column} NOT NULL AND {IN_CONTEST.replace('team_id', key)}"
        teams |= {each for each, text in tx.rows(sql, contest_id) if each != team_id and is_mentioned(text)}
    contacts = f"SELECT team_id, emergency_contact FROM people WHERE emergency_contact NOT NULL AND {IN_CONTEST}"
    teams |= {each for each, text in tx.rows(contacts, contest_id) if each != team_id and erasure.is_contact(text)}
    imports = {each.seq: each.prefix for each in changes if each.prefix}
    others = sorted(entries.difference(own))
    return Plan(erasure, version(tx, team_id), team_histories.last_seq(tx), own, imports, others, sorted(teams))
