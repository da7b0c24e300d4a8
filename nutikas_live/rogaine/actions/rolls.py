"""Loading who is in a team, for the lists that name those who are missing."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import MemberKey
from nutikas_live.rogaine.rules.members import holders_of
from nutikas_live.rogaine.rules.missing import Roll
from nutikas_live.rogaine.store import people
from nutikas_live.rogaine.store.teams import USER_TEAMS, members_of_team
from nutikas_live.storage import Tx


def of_teams(tx: Tx, teams: Sequence[Team], every_member: Collection[str] = ()) -> dict[str, Roll]:
    """A team is its cards. One that is racing in a class of `every_member` is those whom the judge asks for."""
    ids, phones, rolls = [team.id for team in teams], defaultdict(list), {}
    everyone = people.of_teams(tx, ids)
    for phone in USER_TEAMS.among(tx, "team_id", ids):
        phones[phone.team_id].append(phone)
    for team in teams:
        labels: dict[MemberKey, str | int] = {card.number: card.name or card.number for card in team.si_cards}
        ways: Sequence[Collection[MemberKey]] = [list(labels)]
        if team.finish_dt is None and team.class_id in every_member:
            ways = load_team(tx, team.id)[1].members().ways
            labels |= {each.id: each.name or "?" for each in members_of_team(tx, team.id)}
        rolls[team.id] = Roll(everyone[team.id], holders_of(everyone[team.id], phones[team.id]), labels, ways)
    return rolls
