"""Giving SPORTident cards to teams."""

from collections import Counter
from collections.abc import Sequence

from nutikas_live.core.errors import Conflict, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.actions import audit, permissions, teams
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.limits import MAX_CARDS_OF_A_TEAM
from nutikas_live.rogaine.model.teams import SiCard, Team, cards_json
from nutikas_live.rogaine.shapes.organiser import OrganiserTeamDetails, card_items
from nutikas_live.rogaine.shapes.public import progress
from nutikas_live.rogaine.store.contests import begin_change
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import card_visits
from nutikas_live.storage import Tx


def _audited(team: Team) -> dict[str, object]:
    return {"siCards": card_items(team), **progress(team)}


def replace(tx: Tx, actor: Actor, team_id: str, wanted: Sequence[SiCard]) -> OrganiserTeamDetails:
    """A card brings its visits with it, and takes them away again."""
    team, numbers = permissions.team(tx, actor, team_id), Counter(card.number for card in wanted)
    if twice := next((number for number, count in numbers.items() if count > 1), None):
        raise bad_field("siCards", N_("%(code)s is there twice."), code=twice)
    if len(wanted) > MAX_CARDS_OF_A_TEAM:
        raise Conflict(N_("A team has a limit of %(limit)s cards."), limit=MAX_CARDS_OF_A_TEAM)
    for number, owner in store.owners(tx, team.contest_id, numbers).items():
        if owner.id != team.id:
            message = N_("Card %(card)s belongs to team %(number)s, %(name)s. Take it from that team first.")
            raise Conflict(message, card=number, number=owner.number, name=owner.name)
    if list(wanted) != team.si_cards:
        before = _audited(team)
        team.si_cards_json = cards_json(wanted)
        team.revision = team.profile_revision = begin_change(tx, team.contest_id, notice=True)
        TEAMS.update(tx, team, only=("si_cards_json", "revision", "profile_revision"))
        follow(tx, team.contest_id, [team.id])
        audit.record(tx, actor, team.contest_id, "team.siCards", before, _audited(TEAMS.require(tx, team_id)), team_id)
    return teams.get(tx, actor, team_id)


def follow(tx: Tx, contest_id: str, team_ids: Sequence[str]) -> None:
    """After the teams' cards have changed."""
    if team_ids:
        store.mark_in_use(tx, contest_id)
        card_visits.follow(tx, contest_id, team_ids)


def add(tx: Tx, actor: Actor, team_id: str, card: SiCard) -> None:
    """Or renames it, if the team has it."""
    own = {each.number: each for each in permissions.team(tx, actor, team_id).si_cards}
    replace(tx, actor, team_id, list((own | {card.number: card}).values()))


def remove(tx: Tx, actor: Actor, team_id: str, number: int) -> None:
    own = permissions.team(tx, actor, team_id).si_cards
    replace(tx, actor, team_id, [each for each in own if each.number != number])
