"""Keeps teams' markings true to what their cards and the radios have said.

Reads and radio punches are stored as they came, and markings are made from them. So whatever changes their meaning
(a card given to a team, a new code, an offset, the time zone) only has to call `follow` for the teams concerned.
"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from nutikas_live.core.ids import new_id, new_qr_text
from nutikas_live.rogaine.actions import intake
from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint, Kind
from nutikas_live.rogaine.model.visits import Report
from nutikas_live.rogaine.rules import admission
from nutikas_live.rogaine.store import checkpoints, generated_texts
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.sportident import store
from nutikas_live.sportident.model import NO_CARD, Readout
from nutikas_live.sportident.rules import card_times, punches
from nutikas_live.sportident.rules.punches import SAME_PUNCH_SECONDS, Stations, station_key
from nutikas_live.storage import Tx

_END_CODES = {Kind.START: ("S", "START"), Kind.FINISH: ("F", "FINISH")}


def missing_ends(tx: Tx, contest_id: str) -> list[Checkpoint]:
    """A card's start and finish have no code, so a course that was made for cards may have no checkpoint for them."""
    course = checkpoints.by_id(tx, contest_id).values()
    lacking, taken = set(TIMED) - {each.kind for each in course}, {station_key(each.code) for each in course}
    return [
        Checkpoint(new_id(), contest_id, new_qr_text(), long if station_key(short) in taken else short, kind, 0)
        for kind, (short, long) in _END_CODES.items()
        if kind in lacking
    ]


def follow(tx: Tx, contest_id: str, team_ids: Iterable[str]) -> None:
    if not (team_ids := set(team_ids)):
        return
    _add_ends(tx, contest_id, team_ids)
    ledger, stations = Ledger(tx, team_ids), store.stations(tx, contest_id)
    for state in ledger.states.values():
        take_visits(state, stations)
    ledger.save()
    # A card that brings no visit still tells that its runner is in.
    begin_change(
        tx, contest_id, notice=True, podiums=frozenset(state.team.class_id for state in ledger.states.values())
    )


def _add_ends(tx: Tx, contest_id: str, team_ids: set[str]) -> None:
    """Only those that these teams have punched."""
    if ends := missing_ends(tx, contest_id):
        punched: set[int] = set()
        for team in TEAMS.among(tx, "id", team_ids):
            punched.update(each.kind for each in store.radio_of_team(tx, team))
            punched.update(
                kind for each in store.readouts_of_team(tx, team) for kind, _ in punches.timeline(each.content)
            )
        if ends := [each for each in ends if each.kind in punched]:
            begin_change(tx, contest_id, structure=True)
            checkpoints.CHECKPOINTS.insert(tx, *ends)
            generated_texts.add(tx, (each.cpid for each in ends))


def follow_checkpoints(tx: Tx, contest_id: str, changed: Collection[Checkpoint], codes: Iterable[str] = ()) -> None:
    """For the teams that have punched these checkpoints or these codes. Give both the old and the new of a change."""
    if not changed or not CONTESTS.require(tx, contest_id).uses_cards:
        return
    ids, everyone = {each.id for each in changed}, any(each.kind in TIMED for each in changed)
    further = (each.code for each in store.stations_of_contest(tx, contest_id) if each.checkpoint_id in ids)
    keys = {station_key(code) for code in (*codes, *further, *(each.code for each in changed)) if code}
    reads = [
        each
        for each in store.readouts_of_contest(tx, contest_id)
        if everyone or any(station_key(punch.code or "") in keys for punch in each.content.punches)
    ]
    by_radio = {card for card, code in store.radio_cards(tx, contest_id) if everyone or station_key(code) in keys}
    follow_reads(tx, contest_id, reads, by_radio)


def follow_deletion(tx: Tx, deleted: Checkpoint) -> None:
    if store.stations(tx, deleted.contest_id).place(deleted.code):  # Another checkpoint had its code too.
        follow_checkpoints(tx, deleted.contest_id, [deleted])


def follow_contest(tx: Tx, contest_id: str) -> None:
    """After a change of the time zone or of the opening."""
    if (contest := CONTESTS.require(tx, contest_id)).uses_cards:
        zone, again = contest.time_zone, []
        for punch in store.take_out_misdated_radio(tx, contest):
            dt = card_times.instant_of(card_times.wall_of(punch.dt, punch.zone or zone), zone)
            again.append(replace(punch, dt=dt, zone=zone))
        store.add_radio(tx, again)
        by_radio = {card for card, _ in store.radio_cards(tx, contest_id)}
        follow_reads(tx, contest_id, store.readouts_of_contest(tx, contest_id), by_radio)


def follow_reads(tx: Tx, contest_id: str, reads: Sequence[Readout], numbers: Iterable[int] = ()) -> None:
    """For the teams of these reads, and of the cards with these numbers."""
    owners = store.owners(tx, contest_id, {*numbers, *(each.card for each in reads)})
    follow(tx, contest_id, {team.id for team in owners.values()} | {each.team_id for each in reads if each.team_id})


def take_visits(state: TeamState, stations: Stations, unstored: Sequence[Readout] = ()) -> None:
    """In memory. Markings that an organiser has edited or deleted are left as they made them."""
    tx, team = state.tx, state.team
    reads = [*store.readouts_of_team(tx, team), *unstored]
    visits = punches.visits(reads, store.radio_of_team(tx, team), stations, state.contest)
    punched = [each for each in state.facts if each.card is not None]
    overruled = [each for each in punched if each.moved or not each.is_marking]
    barred = {(f.card, f.checkpoint_id, f.claimed_dt + off) for f in overruled for off in SAME_PUNCH_SECONDS}
    # A result list repeats what the team has from elsewhere, if it is this contest's own.
    barred |= {
        (NO_CARD, each.checkpoint_id, each.dt) for each in state.markings if each.card != NO_CARD and each.counts
    }
    wanted = {key: each for each in visits if (key := (each.card, each.checkpoint.id, each.punched_at)) not in barred}
    for fact in (each for each in punched if each not in overruled):
        if (visit := wanted.pop((fact.card or NO_CARD, fact.checkpoint_id, fact.claimed_dt), None)) is None:
            state.remove(fact)
        elif visit.dt != fact.dt:
            fact.dt = visit.dt
            state.edited(fact)
    corrected = bool(state.changes.removed or state.changes.edited)
    for visit in sorted(wanted.values(), key=lambda each: (each.dt, admission.turn(each.checkpoint))):
        kind = visit.checkpoint.kind
        if not (kind in TIMED and visit.card == NO_CARD and visit.dt == team.time_of(kind)):
            report = Report(None, visit.dt, visit.punched_at, visit.received_at, card=visit.card, counted=visit.counted)
            intake.take(state, visit.checkpoint, report)
    state.judge(corrected=corrected)
