"""Which team each of a card's reads is with, and handing a read from one team to another."""

from collections import defaultdict
from collections.abc import Collection, Iterable

import orjson

from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import Fact
from nutikas_live.sportident import store
from nutikas_live.sportident.model import NO_CARD, RadioPunch, Readout
from nutikas_live.sportident.rules.card_order import understand
from nutikas_live.sportident.rules.card_times import timeline
from nutikas_live.sportident.rules.punches import SAME_PUNCH_SECONDS
from nutikas_live.sportident.rules.runs import CardUse
from nutikas_live.sportident.rules.stations import Stations
from nutikas_live.storage import Tx

# Of a punch's fact, all that an organiser can have decided.
_EDITED = ("checkpoint_id", "dt", "claimed_dt", "received_at", "counted", "for_all", "moved", "obstacle")


def uses_of(
    tx: Tx, contest: Contest, stations: Stations, numbers: Iterable[int], reads: Iterable[Readout]
) -> dict[int, CardUse]:
    """`reads` are all that these cards have. Whose a run is does not depend on other cards."""
    numbers, by_card, returns = set(numbers) - {NO_CARD}, defaultdict(list), defaultdict(list)
    for readout in (each for each in reads if each.card in numbers):
        by_card[readout.card].append(understand(readout, stations, contest, with_other_cards=False))
    for each in store.returns_of_cards(tx, contest.id, numbers):
        returns[each.card].append(each)
    holders = {card: team.id for card, team in store.owners(tx, contest.id, numbers).items()}
    return {card: CardUse(by_card[card], holders.get(card), returns[card], contest) for card in numbers}


def use_of(tx: Tx, contest: Contest, card: int) -> CardUse:
    reads = store.readouts_of_card(tx, contest.id, card)
    return uses_of(tx, contest, store.stations(tx, contest.id), [card], reads)[card]


def team_of(readout: Readout, uses: dict[int, CardUse]) -> str | None:
    return readout.team_id if readout.card == NO_CARD else uses[readout.card].team_of(readout)


def radio_of_team(tx: Tx, contest: Contest, stations: Stations, team: Team) -> list[RadioPunch]:
    if not (punches := store.radio_of_its_cards(tx, team)):
        return []
    numbers = {each.card for each in punches}
    reads = store.readouts_of_cards(tx, contest.id, numbers)
    if not reads and not store.returns_of_cards(tx, contest.id, numbers):
        return punches
    uses = uses_of(tx, contest, stations, numbers, reads)

    def time_of(punch: RadioPunch) -> int:
        return punch.dt + (place.offset if (place := stations.place(punch.code, punch.kind)) else 0)

    return [each for each in punches if uses[each.card].team_at(time_of(each)) == team.id]


def _punched_times(state: TeamState, stations: Stations, reads: Iterable[Readout]) -> set[tuple[int, int]]:
    runs = (understand(each, stations, state.contest) for each in reads)
    punched = ((run.readout.card, punch.time) for run in runs for _, punch in timeline(run.content))
    return {(card, time + off) for card, time in punched if time is not None for off in SAME_PUNCH_SECONDS}


def take_edits(state: TeamState, stations: Stations, gone: Readout, staying: Collection[Readout]) -> None:
    """Moves what organisers did to the punches of a read that leaves the team, from the team into the read."""
    own = _punched_times(state, stations, [gone]) - _punched_times(state, stations, staying)
    edited = [
        each
        for each in state.facts
        if (each.card, each.claimed_dt) in own and (each.moved or each.counted or each.for_all or each.obstacle)
    ]
    gone.edits_json = orjson.dumps([{name: getattr(each, name) for name in _EDITED} for each in edited]).decode()
    for fact in edited:
        state.remove(fact)


def give_edits(state: TeamState, come: Readout) -> None:
    """The other way."""
    if not (edits := orjson.loads(come.edits_json)):
        return
    for edit in edits:
        if edit["checkpoint_id"] in state.course.by_id:
            fact = Fact(new_id(), state.contest.id, state.team.id, user_team_id=None, card=come.card, **edit)
            state.add(fact)
            if fact.counted:
                state.count(fact)
    come.edits_json = "[]"
    state.judge(corrected=True)
