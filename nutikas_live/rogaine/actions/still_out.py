"""The list of teams that are still in the forest, or at the base."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from nutikas_live.rogaine.actions import base, permissions, rolls
from nutikas_live.rogaine.actions.base import Whereabouts
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.extensions import CARDS_IN, CLOCK_STOPS, UNACCOUNTED, MemberPosition
from nutikas_live.rogaine.model.contests import Contest, ContestClass
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import MemberKey
from nutikas_live.rogaine.rules import contacts, safety
from nutikas_live.rogaine.rules.contacts import Contact
from nutikas_live.rogaine.rules.missing import Missing, Roll
from nutikas_live.rogaine.store import classes, people, sightings, teams
from nutikas_live.rogaine.store.sightings import Sighting
from nutikas_live.storage import Tx


@dataclass(frozen=True, slots=True)
class TeamOut:
    """`by_its_scans` says that only stray scans or a missing card keep it listed, so an organiser can say it is back.

    `missing` are the members who are not in, of a team whose others are. `base` is None unless it can be at the base.
    """

    team: Team
    contest_class: ContestClass
    due: int | None
    last: Sighting | None
    by_its_scans: bool
    missing: Sequence[Missing]
    base: Whereabouts | None

    @property
    def is_at_base(self) -> bool:
        return self.base is not None and self.base.is_at_base

    def is_overdue(self, now: float) -> bool:
        return self.due is not None and self.due < now


def list_all(
    tx: Tx, actor: Actor, contest_id: str, seen: Mapping[str, Sighting], positions: Iterable[MemberPosition]
) -> list[TeamOut]:
    """By when they are due back, so the longest overdue come first."""
    contest, unaccounted = permissions.contest(tx, actor, contest_id), set(UNACCOUNTED.gather(tx, contest_id))
    rules, entered = {each.id: each for each in classes.of_contest(tx, contest_id)}, teams.of_contest(tx, contest_id)
    signs_of_life, missing, out = sightings.signs_of_life(tx, contest_id), _missing(tx, contest, rules, entered), []
    stops = dict(CLOCK_STOPS.gather(tx, [team.id for team in entered]))
    at_base = base.whereabouts(tx, contest, rules, entered, positions)
    for team in entered:
        signs, contest_class = signs_of_life.get(team.id, safety.NO_SIGNS), rules[team.class_id]
        plainly_out, names = safety.is_out(team, unaccounted=team.id in unaccounted), missing.get(team.id, [])
        if plainly_out or safety.is_out(team, signs) or (names and safety.awaits_members(team)):
            due = safety.due_back(team, signs, contest_class, stops.get(team.id))
            last = sightings.last_before_finish(tx, team.id) if names else seen.get(team.id)
            out.append(TeamOut(team, contest_class, due, last, not plainly_out, names, at_base.get(team.id)))
    return sorted(out, key=lambda each: (each.due is None, each.due))


def whom_to_ring(tx: Tx, listed: Sequence[TeamOut]) -> dict[str, list[Contact]]:
    """By the team's id."""
    everyone, found = people.of_teams(tx, [each.team.id for each in listed]), {}
    for each in listed:
        missing = {key for key, _ in (*each.missing, *(each.base.missing if each.base else ()))}
        found[each.team.id] = contacts.of_team(everyone[each.team.id], missing)
    return found


def _missing(
    tx: Tx, contest: Contest, rules: Mapping[str, ContestClass], entered: list[Team]
) -> dict[str, list[Missing]]:
    """A person is in once any card or phone of theirs has punched or scanned a finish, or has been read out."""
    every_member = {class_id for class_id, each in rules.items() if each.rules.every_member}
    if not contest.uses_cards and not every_member:
        return {}
    finishes, cards_in = defaultdict(list), set(CARDS_IN.gather(tx, contest, entered))
    for marking in sightings.finishes(tx, contest.id):
        finishes[marking.team_id].append(marking)
    partly_in: dict[str, set[MemberKey]] = {}
    for team in entered:
        back = {each.member for each in finishes[team.id] if each.dt >= (team.start_dt or each.dt)}
        if None in back:  # An organiser has entered the finish of the whole team.
            continue
        cards = {card.number for card in team.si_cards}
        back |= cards & cards_in
        if back and (cards - back or (team.finish_dt is None and team.class_id in every_member)):
            partly_in[team.id] = {each for each in back if each is not None}
    found = rolls.of_teams(tx, [team for team in entered if team.id in partly_in], every_member)
    return {
        team_id: roll.missing(partly_in[team_id], _still_moving(tx, team_id, roll, partly_in[team_id])) or []
        for team_id, roll in found.items()
    }


def _still_moving(tx: Tx, team_id: str, roll: Roll, back: set[MemberKey]) -> list[int]:
    """The cards that have punched since their holder came in with another card or a phone. Someone else has them."""
    here = set(map(roll.who, back))
    spare = [card for each in roll.people if each.id in here for card in each.cards if card not in back]
    last = sightings.last_of_each_member(tx, team_id) if spare else {}
    return [
        card
        for card in spare
        if last.get(card, 0) > max(last.get(each, 0) for each in back if roll.who(each) == roll.who(card))
    ]
