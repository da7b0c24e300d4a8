"""How a team's points add up, for each of those who may ask."""

from gettext import NullTranslations

from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.entries import held_user_team
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.public import public_board
from nutikas_live.rogaine.shapes.explanation import Explanation
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.storage import Tx


def for_organiser(tx: Tx, actor: Actor, team_id: str, words: NullTranslations) -> Explanation:
    return load_team(tx, permissions.team(tx, actor, team_id).id)[1].explained(words)


def for_member(tx: Tx, holder_id: str, user_team_id: str, words: NullTranslations) -> Explanation:
    return load_team(tx, held_user_team(tx, holder_id, user_team_id).team_id)[1].explained(words)


def for_public(tx: Tx, contest_id: str, team_id: str, words: NullTranslations) -> Explanation:
    """Routes are never revealed while the board is frozen, so the true race is the public's too."""
    board = public_board(tx, contest_id)
    if (team := TEAMS.first(tx, "id = ? AND contest_id = ?", team_id, contest_id)) is None:
        raise NotFound(N_("Team not found."))
    if not board.shows_visits_of(team):
        raise NotFound(N_("This runner is from a group lobby, so only their points are public."))
    if not board.reveals_routes:
        raise NotFound(N_("A result is explained once the contest has revealed its routes."))
    return load_team(tx, team_id)[1].explained(words, with_reasons=False)
