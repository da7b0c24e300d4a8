"""The list of teams that are still in the forest."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.extensions import CARDS_IN, CLOCK_STOPS, UNACCOUNTED
from nutikas_live.rogaine.model.contests import Contest, ContestClass
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import MemberKey
from nutikas_live.rogaine.rules import safety
from nutikas_live.rogaine.store import classes, people, sightings, teams
from nutikas_live.rogaine.store.sightings import Sighting
from nutikas_live.storage import Tx


@dataclass(frozen=True, slots=True)
class TeamOut:
    """`by_its_scans` says that only stray scans or a missing card keep it listed, so an organiser can say it is back.

    `missing` are the members who are not in, of a team whose others are: each has a name, or else a card's number.
    """

    team: Team
    contest_class: ContestClass
    due: int | None
    last: Sighting | None
    by_its_scans: bool
    missing: Sequence[str | int] = ()

    def is_overdue(self, now: float) -> bool:
        return self.due is not None and self.due < now


def list_all(tx: Tx, actor: Actor, contest_id: str, seen: Mapping[str, Sighting]) -> list[TeamOut]:
    """By when they are due back, so the longest overdue come first."""
    contest, unaccounted = permissions.contest(tx, actor, contest_id), set(UNACCOUNTED.gather(tx, contest_id))
    rules, entered = {each.id: each for each in classes.of_contest(tx, contest_id)}, teams.of_contest(tx, contest_id)
    signs_of_life, missing, out = sightings.signs_of_life(tx, contest_id), _missing(tx, contest, rules, entered), []
    stops = dict(CLOCK_STOPS.gather(tx, [team.id for team in entered]))
    for team in entered:
        signs, contest_class = signs_of_life.get(team.id, safety.NO_SIGNS), rules[team.class_id]
        plainly_out, names = safety.is_out(team, unaccounted=team.id in unaccounted), missing.get(team.id, [])
        if plainly_out or safety.is_out(team, signs) or (names and safety.awaits_members(team)):
            due = safety.due_back(team, signs, contest_class, stops.get(team.id))
            last = sightings.last_before_finish(tx, team.id) if names else seen.get(team.id)
            out.append(TeamOut(team, contest_class, due, last, not plainly_out, names))
    return sorted(out, key=lambda each: (each.due is None, each.due))


def _missing(
    tx: Tx, contest: Contest, rules: Mapping[str, ContestClass], entered: list[Team]
) -> dict[str, list[str | int]]:
    """A member is in once they have punched or scanned a finish, or have read their card out."""
    counts_members = {class_id for class_id, each in rules.items() if each.rules.every_member}
    if not contest.uses_cards and not counts_members:
        return {}
    finishes, cards_in, missing = defaultdict(list), set(CARDS_IN.gather(tx, contest, entered)), {}
    for marking in sightings.finishes(tx, contest.id):
        finishes[marking.team_id].append(marking)
    for team in entered:
        back = {each.member for each in finishes[team.id] if each.dt >= (team.start_dt or each.dt)}
        if None in back:  # An organiser has entered the finish of the whole team.
            continue
        back |= {card.number for card in team.si_cards if card.number in cards_in}
        names: dict[MemberKey, str | int] = {card.number: card.name or card.number for card in team.si_cards}
        groups: Sequence[Collection[MemberKey]] = [names]
        if back and team.finish_dt is None and team.class_id in counts_members:
            members = load_team(tx, team.id)[1].members()
            names |= {each.id: each.name or "?" for each in teams.members_of_team(tx, team.id)}
            names |= {each.id: each.name for each in people.of_team(tx, team.id)}
            groups, back = members.ways, {members.who(each) for each in back if each is not None}
        if begun := [group for group in groups if not back.isdisjoint(group)]:
            missing[team.id] = [name for key, name in names.items() if key in begun[0] and key not in back]
    return missing
