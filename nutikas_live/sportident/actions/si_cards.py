"""Giving SPORTident cards to teams."""

from collections import Counter
from collections.abc import Mapping, Sequence

from nutikas_live.core.errors import Conflict, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.actions import audit, permissions, rosters, teams
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.limits import MAX_CARDS_OF_A_TEAM
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.teams import SiCard, Team, cards_json
from nutikas_live.rogaine.shapes.organiser import OrganiserTeamDetails, card_items
from nutikas_live.rogaine.shapes.public import progress
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import card_uses, card_visits
from nutikas_live.sportident.model import CardReturn
from nutikas_live.storage import Tx


def _audited(team: Team) -> dict[str, object]:
    return {"siCards": card_items(team), **progress(team)}


def replace(
    tx: Tx, actor: Actor, team_id: str, wanted: Sequence[SiCard], *, by_mistake: bool = False
) -> OrganiserTeamDetails:
    """A card that is taken away leaves its finished run with the team, unless the team had it `by_mistake`."""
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
        before, had = _audited(team), {team.id: team.si_cards}
        team.si_cards_json = cards_json(wanted)
        team.revision = team.profile_revision = begin_change(tx, team.contest_id, notice=True)
        TEAMS.update(tx, team, only=("si_cards_json", "revision", "profile_revision"))
        rosters.hand_out_cards(tx, team)
        follow(tx, team.contest_id, had, by_mistake=by_mistake)
        audit.record(tx, actor, team.contest_id, "team.siCards", before, _audited(TEAMS.require(tx, team_id)), team_id)
    return teams.get(tx, actor, team_id)


def follow(tx: Tx, contest_id: str, had: Mapping[str, Sequence[SiCard]], *, by_mistake: bool = False) -> None:
    """After some teams' cards have changed. `had` is by the team's id."""
    if not had:
        return
    store.mark_in_use(tx, contest_id)
    contest, numbers = CONTESTS.require(tx, contest_id), set[int]()
    for team in TEAMS.among(tx, "id", had):
        before, now = ({card.number for card in cards} for cards in (had[team.id], team.si_cards))
        numbers |= before ^ now
        for card in before - now:
            (_forget if by_mistake else _leave_finished_run)(tx, contest, team, card)
    card_visits.follow_reads(tx, contest_id, [], numbers, had)


def _leave_finished_run(tx: Tx, contest: Contest, team: Team, card: int) -> None:
    runs = (run for run in card_uses.use_of(tx, contest, card).runs if run.finish is not None or team.finish_dt)
    for readout in (each for run in runs for each in run.reads if each.run_by == team.id):
        readout.stays = True
        store.READOUTS.update(tx, readout, only=("stays",))


def _forget(tx: Tx, contest: Contest, team: Team, card: int) -> None:
    tx.run("UPDATE readouts SET stays = 0 WHERE run_by = ? AND card = ?", team.id, card)
    tx.run("DELETE FROM card_returns WHERE team_id = ? AND card = ?", team.id, card)


def add(tx: Tx, actor: Actor, team_id: str, card: SiCard) -> None:
    """Or renames it, if the team has it."""
    own = {each.number: each for each in permissions.team(tx, actor, team_id).si_cards}
    replace(tx, actor, team_id, list((own | {card.number: card}).values()))


def take_away(tx: Tx, actor: Actor, team_id: str, number: int, *, returned: bool) -> None:
    """A card that was `returned` leaves the team all that it had punched by then, also what has yet to be imported."""
    team = permissions.team(tx, actor, team_id)
    kept, contest = [each for each in team.si_cards if each.number != number], CONTESTS.require(tx, team.contest_id)
    if returned and kept != team.si_cards and tx.now >= contest.open_from:
        runs = card_uses.use_of(tx, contest, number).runs
        # It may be out with the next team already.
        finishes = [run.finish for run in runs if run.team_id == team.id and run.finish is not None]
        store.RETURNS.insert(
            tx, CardReturn(contest.id, number, team.id, max(finishes, default=team.finish_dt or tx.now))
        )
    replace(tx, actor, team_id, kept, by_mistake=not returned)
