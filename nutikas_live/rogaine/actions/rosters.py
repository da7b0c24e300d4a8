"""Storing a team's people, and finding the one among them who holds a phone. Callers have checked their right to."""

from collections.abc import Sequence
from dataclasses import replace

from nutikas_live.core.errors import FieldError, InvalidFields
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import local
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import Member, Team
from nutikas_live.rogaine.rules import details, names
from nutikas_live.rogaine.rules.people import settle, with_cards
from nutikas_live.rogaine.shapes.people import PersonRequest
from nutikas_live.rogaine.store import people as stored
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.teams import members_of_team
from nutikas_live.storage import Tx


def as_asked(
    tx: Tx, contest: Contest, team_id: str, present: Sequence[Person], asked: Sequence[PersonRequest]
) -> list[Person]:
    """The people that a request lists. An id must be that of one of the `present`."""
    free, today = {each.id: each for each in present}, local(tx.now, contest.time_zone).date()
    people, errors = [], []
    for place, each in enumerate(asked):
        if each.id and each.id not in free:
            errors.append(FieldError(f"people.{place}.id", N_("Must be a person of this team, and be listed once.")))
        if each.born and not details.is_born_by(each.born, today):
            errors.append(FieldError(f"people.{place}.born", details.NOT_YET_BORN))
        old = free.pop(each.id or "", None) or Person(new_id(), team_id, each.name)
        is_erased = old.is_erased and each.name == old.name
        people.append(replace(old, name=each.name, is_erased=is_erased, **each.details))
    if errors:
        raise InvalidFields(errors)
    return people


def store(tx: Tx, team: Team, before: Sequence[Person], after: Sequence[Person]) -> list[Person]:
    """Call this when a team's people or its name change. Then write the team, which it edits too."""
    people = settle(team, CONTESTS.require(tx, team.contest_id), before, after)
    stored.save(tx, before, people)
    known = {(each.id, each.name) for each in before}
    match_phones(tx, team.id, people, [each for each in people if (each.id, each.name) not in known])
    return people


def hand_out_cards(tx: Tx, team: Team) -> None:
    """After a change of the team's cards alone."""
    people = stored.of_team(tx, team.id)
    stored.save(tx, people, with_cards(team, people))


def match_phones(tx: Tx, team_id: str, people: Sequence[Person], newcomers: Sequence[Person]) -> None:
    """A phone that is nobody's goes to the one of the `newcomers` who has its owner's name."""
    members = members_of_team(tx, team_id) if newcomers else []
    for place, member in enumerate(members):
        if member.name and member.person_id is None:
            holder = holder_among(people, members, member.name, has_account=member.user_id is not None)
            if holder and holder in newcomers:
                set_holder(tx, member.id, holder.id)
                members[place] = replace(member, person_id=holder.id)


def set_holder(tx: Tx, user_team_id: str, person_id: str | None) -> None:
    tx.run("UPDATE user_teams SET person_id = ?, has_left = 0 WHERE id = ?", person_id, user_team_id)


def candidates(people: Sequence[Person], members: Sequence[Member], name: str) -> list[Person]:
    """Those whom someone of this name may be. "Mari K" is not the "Mari" who has joined already."""
    with_phone = {each.person_id for each in members}
    free = [each for each in people if each.id not in with_phone]
    return names.meant_by(name, people) or names.listed_shortly(name, free)


def holder_among(people: Sequence[Person], members: Sequence[Member], name: str, *, has_account: bool) -> Person | None:
    """None unless it is clear. Of several who fit, it is the one with no phone yet. Two accounts are two people."""
    taken = {each.person_id for each in members if each.user_id and has_account}
    fitting = [each for each in candidates(people, members, name) if each.id not in taken]
    if len(fitting) > 1:
        fitting = [each for each in fitting if all(member.person_id != each.id for member in members)]
    return fitting[0] if len({each.name for each in fitting}) == 1 else None
