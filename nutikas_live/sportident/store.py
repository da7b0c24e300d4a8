"""Read-outs, radios' punches, stations and ROC units."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from functools import partial

from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.teams import SiCard, Team
from nutikas_live.rogaine.rules import safety
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.sportident.model import CardReturn, ClockSign, RadioPunch, Readout, RocUnit, Station
from nutikas_live.sportident.rules.clock_errors import CARDS_THAT_MUST_AGREE, ClockError, Tally, errors_of, retallied
from nutikas_live.sportident.rules.punches import ends_the_race
from nutikas_live.sportident.rules.stations import Stations
from nutikas_live.storage import Table, Tx, json_list

READOUTS = Table("readouts", Readout)
RADIO_PUNCHES = Table("radio_punches", RadioPunch)
STATIONS = Table("stations", Station)
ROC_UNITS = Table("roc_units", RocUnit)
RETURNS = Table("card_returns", CardReturn)
SIGNS = Table("clock_signs", ClockSign)

_OF_CARDS = "contest_id = ? AND card IN (SELECT value FROM json_each(?))"


def mark_in_use(tx: Tx, contest_id: str) -> None:
    """From then on the console shows its pages for cards."""
    tx.run("UPDATE contests SET uses_cards = 1 WHERE id = ? AND NOT uses_cards", contest_id)


def owners(tx: Tx, contest_id: str, numbers: Collection[int]) -> dict[int, Team]:
    """The team of each of these cards that has one."""
    team_ids = dict(tx.rows(f"SELECT card, team_id FROM team_cards WHERE {_OF_CARDS}", contest_id, json_list(numbers)))
    teams = TEAMS.by_key(tx, team_ids.values())
    return {card: teams[team_id] for card, team_id in team_ids.items()}


def readout_count(tx: Tx, contest_id: str) -> int:
    return tx.value("SELECT readouts FROM card_counts WHERE contest_id = ?", contest_id) or 0


def radio_count(tx: Tx, contest_id: str) -> int:
    return tx.value("SELECT radio_punches FROM card_counts WHERE contest_id = ?", contest_id) or 0


def readouts_of_contest(tx: Tx, contest_id: str) -> list[Readout]:
    """Oldest first, as are the others."""
    return READOUTS.where(tx, "contest_id = ? ORDER BY seq", contest_id)


def page_of_readouts(tx: Tx, contest_id: str, limit: int, offset: int, *, newest_first: bool) -> list[Readout]:
    order = "seq DESC" if newest_first else "seq"
    return READOUTS.where(tx, f"contest_id = ? ORDER BY {order} LIMIT ? OFFSET ?", contest_id, limit, offset)


def readout_ids(tx: Tx, contest_id: str) -> list[str]:
    return tx.all(str, "SELECT id FROM readouts WHERE contest_id = ?", contest_id)


def readouts_of_card(tx: Tx, contest_id: str, card: int, team_id: str | None = None) -> list[Readout]:
    return READOUTS.where(tx, "contest_id = ? AND card = ? AND team_id IS ? ORDER BY seq", contest_id, card, team_id)


def readouts_of_cards(tx: Tx, contest_id: str, numbers: Iterable[int]) -> list[Readout]:
    # The plus keeps SQLite from walking through all the contest's reads, which it has in this order.
    return READOUTS.where(tx, f"{_OF_CARDS} ORDER BY +seq", contest_id, json_list(numbers))


def readouts_of_team(tx: Tx, team: Team) -> list[Readout]:
    return READOUTS.where(tx, "run_by = ? ORDER BY seq", team.id)


def returns_of_cards(tx: Tx, contest_id: str, numbers: Iterable[int]) -> list[CardReturn]:
    return RETURNS.where(tx, _OF_CARDS, contest_id, json_list(numbers))


def radio_of_its_cards(tx: Tx, team: Team) -> list[RadioPunch]:
    """Of every card that the team has or has had, whoever else has used it."""
    sql = "SELECT card FROM readouts WHERE run_by = ?1 UNION SELECT card FROM card_returns WHERE team_id = ?1"
    numbers = {*tx.all(int, sql, team.id), *(card.number for card in team.si_cards)}
    return RADIO_PUNCHES.where(tx, _OF_CARDS, team.contest_id, json_list(numbers))


def add_radio(tx: Tx, punches: Iterable[RadioPunch]) -> list[RadioPunch]:
    """Returns those that were new."""
    sql = "INSERT OR IGNORE INTO radio_punches VALUES (?, ?, ?, ?, ?, ?, ?)"
    return [p for p in punches if tx.run(sql, p.contest_id, p.card, p.code, p.dt, p.received_at, p.kind, p.zone)]


def take_out_misdated_radio(tx: Tx, contest: Contest, numbers: Iterable[int]) -> list[RadioPunch]:
    """Those of these cards that came as clock times, and were dated in another zone than the contest's."""
    misdated, values = f"{_OF_CARDS} AND zone != ?", (contest.id, json_list(numbers), contest.time_zone)
    punches = RADIO_PUNCHES.where(tx, misdated, *values)
    tx.run(f"DELETE FROM radio_punches WHERE {misdated}", *values)
    return punches


def radio_codes(tx: Tx, contest_id: str) -> list[tuple[str, int, int, int]]:
    """Each code and kind of station that a radio has sent, with its number of punches and when the last came."""
    sql = """SELECT code, kind, count(*), max(received_at) FROM radio_punches WHERE contest_id = ?
             GROUP BY code, kind ORDER BY length(code), code"""
    return tx.rows(sql, contest_id)


def radio_cards(tx: Tx, contest_id: str) -> list[tuple[int, str]]:
    """Each card and code that a radio has sent together."""
    return tx.rows("SELECT DISTINCT card, code FROM radio_punches WHERE contest_id = ?", contest_id)


def stations_of_contest(tx: Tx, contest_id: str) -> list[Station]:
    return STATIONS.where(tx, "contest_id = ? ORDER BY rowid", contest_id)


def signs_of_contest(tx: Tx, contest_id: str) -> list[ClockSign]:
    return SIGNS.where(tx, "contest_id = ?", contest_id)


def _signs_at(tx: Tx, contest_id: str, station: str) -> list[ClockSign]:
    return SIGNS.where(tx, "contest_id = ? AND station = ?", contest_id, station)


def _stored_tallies(tx: Tx, contest_id: str) -> dict[str, Tally | None]:
    rows = tx.rows("SELECT station, tally_json FROM clock_tallies WHERE contest_id = ?", contest_id)
    return {station: text and Tally.from_json(text) for station, text in rows}


def clock_errors(tx: Tx, contest_id: str) -> dict[str, ClockError]:
    sql = "SELECT station, tally_json FROM clock_tallies WHERE contest_id = ? AND (cards >= ? OR tally_json IS NULL)"
    rows = tx.rows(sql, contest_id, CARDS_THAT_MUST_AGREE)
    if all(text for _, text in rows):
        return errors_of({station: Tally.from_json(text) for station, text in rows})
    return errors_of(retallied(_stored_tallies(tx, contest_id), partial(_signs_at, tx, contest_id)))


def remove_signs(tx: Tx, reads: Iterable[Readout]) -> None:
    tx.run_many("DELETE FROM clock_signs WHERE readout_id = ?", ((each.id,) for each in reads))


def replace_signs(tx: Tx, contest_id: str, reads: Sequence[Readout], signs: Sequence[ClockSign]) -> None:
    """Those that these reads had, with `signs`. It also stores what each station's signs then add up to."""
    if Counter(SIGNS.among(tx, "readout_id", (each.id for each in reads))) != Counter(signs):
        before = clock_errors(tx, contest_id)
        remove_signs(tx, reads)
        _add_signs(tx, contest_id, signs)
        if clock_errors(tx, contest_id) != before:  # Any read may then gain or lose a warning.
            tx.run("UPDATE readouts SET warned = NULL WHERE contest_id = ? AND warned NOT NULL", contest_id)
    elif tx.rows("SELECT 1 FROM clock_tallies WHERE contest_id = ? AND tally_json IS NULL LIMIT 1", contest_id):
        _add_signs(tx, contest_id, [])


def _add_signs(tx: Tx, contest_id: str, signs: Sequence[ClockSign]) -> None:
    stored = _stored_tallies(tx, contest_id)
    known, of_card = dict(stored), "contest_id = ? AND station = ? AND card = ?"
    for sign in signs:
        if SIGNS.first(tx, of_card, contest_id, sign.station, sign.card):  # A card counts only once.
            known[sign.station] = None
        SIGNS.insert(tx, sign)
    added_to, tallies = {each.station for each in signs}, retallied(known, partial(_signs_at, tx, contest_id), signs)
    rows = [
        (tally.as_json(), tally.blamed.cards, contest_id, station)
        for station, tally in tallies.items()
        if station in added_to or tally != stored[station]
    ]
    tx.run_many("UPDATE clock_tallies SET tally_json = ?, cards = ? WHERE contest_id = ? AND station = ?", rows)


def stations(tx: Tx, contest_id: str) -> Stations:
    course = checkpoints.by_id(tx, contest_id).values()
    return Stations(course, stations_of_contest(tx, contest_id), clock_errors(tx, contest_id))


def cards_in(tx: Tx, contest: Contest, teams: Sequence[Team]) -> set[int]:
    """The teams' cards that they have read out. A read from before the start only checked its card."""
    sql = f"""SELECT card, run_by, max(received_at),
                     max(received_at) FILTER (WHERE content_json ->> 'finish' IS NOT NULL)
              FROM readouts WHERE {_OF_CARDS} AND NOT set_aside GROUP BY card, run_by"""
    numbers = json_list(card.number for team in teams for card in team.si_cards)
    reads = {(card, team_id): times for card, team_id, *times in tx.rows(sql, contest.id, numbers)}

    def is_read(team: Team, card: SiCard) -> bool:
        since = contest.open_from if team.start_dt is None else team.start_dt
        own = reads.get((card.number, team.id), (None, None))
        latest, finished = (time is not None and time >= since for time in own)
        return finished or (latest and ends_the_race(own[0] or 0, _first_finish(tx, team, since)))

    return {card.number for team in teams for card in team.si_cards if is_read(team, card)}


def _first_finish(tx: Tx, team: Team, since: int) -> int | None:
    sql = """SELECT min(dt) FROM markings AS m CROSS JOIN checkpoints AS c ON c.id = m.checkpoint_id
             WHERE team_id = ? AND kind = 2 AND dt >= ?"""
    first: int | None = tx.value(sql, team.id, since)
    return first


def awaited(tx: Tx, contest: Contest, teams: Iterable[Team]) -> list[Team]:
    """Those that have finished on cards, and have one to read out that may yet bring points.

    The triggers of `card_waits` must cover all that this looks at.
    """
    finished = [
        team
        for team in teams
        if team.si_cards and team.finish_dt is not None and not team.set_status and safety.awaits_members(team)
    ]
    read = cards_in(tx, contest, finished) if finished else set()
    lacking = (team for team in finished if any(card.number not in read for card in team.si_cards))
    has_punched = "SELECT 1 FROM markings WHERE team_id = ? AND card > 0 LIMIT 1"
    return [team for team in lacking if tx.rows(has_punched, team.id)]


def awaits_any(tx: Tx, contest: Contest, class_id: str) -> bool:
    """It asks again only about the teams that have changed since the last time, and stores the answers."""
    changed = TEAMS.where(tx, "id IN (SELECT team_id FROM card_waits WHERE class_id = ? AND checked = 0)", class_id)
    if changed:
        waited_for = ((team.id,) for team in awaited(tx, contest, changed))
        tx.run_many("UPDATE card_waits SET checked = 1 WHERE team_id = ?", waited_for)
        tx.run("DELETE FROM card_waits WHERE class_id = ? AND checked = 0", class_id)
    return bool(tx.rows("SELECT 1 FROM card_waits WHERE class_id = ? LIMIT 1", class_id))
