"""What the indexes and the stored summaries must give, worked out plainly from all of a class or a contest."""

from collections import Counter, defaultdict

from nutikas_live.rogaine.rules.podium import decided_from
from nutikas_live.rogaine.rules.rulebook import Rulebook
from nutikas_live.rogaine.store import checkpoints, classes, facts, podiums, teams
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import read_lists, readouts


def podium_from(tx, contest, contest_class):
    everyone, awards = teams.of_class(tx, contest_class), Counter()
    for team_id, points in tx.rows("SELECT team_id, points FROM adjustments WHERE points > 0"):
        awards[team_id] += points
    held = {each.team_id for each in facts.held_in_contest(tx, contest.id)}
    if any(team.id in held for team in everyone) or store.awaited(tx, contest, everyone):
        return None
    return decided_from(everyone, awards, Rulebook(contest, contest_class, checkpoints.by_id(tx, contest.id)), tx.now)


def _agreed(signs):
    """The first second that the most cards allow, and how many do."""
    cards, first = max(
        ((len({e.card for e in signs if e.least <= sign.least <= e.most}), -sign.least) for sign in signs),
        default=(0, 0),
    )
    return -first, cards


def clock_errors(signs):
    """By station: the first minute of its error, and how many cards agree."""
    by_station = defaultdict(list)
    for sign in signs:
        by_station[sign.station].append(sign)
    suspected = Counter({station: _agreed(own)[1] for station, own in by_station.items()})
    blamed = {
        station: _agreed([each for each in own if each.rival is None or suspected[station] > suspected[each.rival]])
        for station, own in by_station.items()
    }
    return {station: (first // 60 * 60, cards) for station, (first, cards) in blamed.items() if cards >= 3}


def check_contest(tx, contest_id):
    """It needs the writer, and returns what it has met, so that a test can tell that its cases were varied."""
    contest, own = CONTESTS.require(tx, contest_id), classes.of_contest(tx, contest_id)
    entered, reads = teams.of_contest(tx, contest_id), store.readouts_of_contest(tx, contest_id)
    moments = {each.id: podium_from(tx, contest, each) for each in own}
    assert podiums.decided_from_now(tx, contest, own) == moments
    awaited = {team.id for team in store.awaited(tx, contest, entered)}
    assert set(tx.all(str, "SELECT team_id FROM card_waits")) == awaited
    holders = {card.number: team for team in entered for card in team.si_cards}
    assert store.owners(tx, contest_id, {*holders, *tx.all(int, "SELECT card FROM team_cards")}) == holders
    assert store.readout_count(tx, contest_id) == len(reads)
    assert store.radio_count(tx, contest_id) == store.RADIO_PUNCHES.count(tx, "contest_id = ?", contest_id)
    errors = {station: (each.least, each.cards) for station, each in store.clock_errors(tx, contest_id).items()}
    assert errors == clock_errors(store.signs_of_contest(tx, contest_id))
    warned = {each.readout.id for each in readouts.examine(tx, contest, reads, str) if each.warnings}
    assert read_lists.warned_ids(tx, contest) == warned
    met = {"podium": any(moments.values()), "awaited": awaited, "error": errors, "warned": 0 < len(warned) < len(reads)}
    return {name for name, found in met.items() if found}
