"""Keeps teams' markings true to what their cards and the radios have said.

Reads and radio punches are stored as they came, and markings are made from them. So whatever changes their meaning
(a card given to a team, a new code, an offset, the time zone) only has to call `follow_reads`.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from nutikas_live.core.ids import new_id, new_qr_text
from nutikas_live.rogaine.actions import corrections, intake
from nutikas_live.rogaine.actions.corrections import Work
from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint, Contest, Kind
from nutikas_live.rogaine.model.visits import Report
from nutikas_live.rogaine.rules import admission
from nutikas_live.rogaine.store import checkpoints, facts, generated_texts
from nutikas_live.rogaine.store.contests import CONTESTS, begin_change
from nutikas_live.rogaine.store.corrections import Correction
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import card_uses
from nutikas_live.sportident.model import NO_CARD, ClockSign, Readout
from nutikas_live.sportident.rules import card_times, punches
from nutikas_live.sportident.rules.card_order import understand
from nutikas_live.sportident.rules.card_times import timeline
from nutikas_live.sportident.rules.punches import SAME_PUNCH_SECONDS
from nutikas_live.sportident.rules.stations import Stations, station_key
from nutikas_live.sportident.store import READOUTS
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


def follow_reads(
    tx: Tx,
    contest_id: str,
    reads: Sequence[Readout],
    numbers: Iterable[int] = (),
    teams: Iterable[str] = (),
    moved: Mapping[str, str | None] | None = None,
) -> None:
    """For these reads, for the cards with these numbers, and for these teams, which may have lost a card.

    `moved` has the reads whose `run_by` the caller has changed, each with the team that it was with.
    """
    contest, stations = CONTESTS.require(tx, contest_id), store.stations(tx, contest_id)
    changed = _note_signs(tx, contest, stations, reads)
    numbers = {*numbers, *(each.card for each in reads)} - {NO_CARD}
    concerned = store.readouts_of_cards(tx, contest_id, numbers)
    concerned += READOUTS.among(tx, "id", {each.id for each in reads if each.card == NO_CARD})
    uses = card_uses.uses_of(tx, contest, stations, numbers, concerned)
    was_with = {each.id: each.run_by for each in concerned} | dict(moved or {})
    for readout, team_id in [(each, card_uses.team_of(each, uses)) for each in concerned]:
        readout.stays, readout.run_by = readout.stays and readout.run_by is not None, team_id
    moves = [(each, was_with[each.id]) for each in concerned if each.run_by != was_with[each.id]]
    READOUTS.update(tx, *(each for each, _ in moves), only=("run_by", "stays"))
    runners = (*(each.run_by for each in concerned), *(was for _, was in moves))
    _follow(tx, contest_id, {*teams, *filter(None, runners)}.union(*(each.teams for each in uses.values())), moves)
    if changed:
        others = sorted(set(store.readout_ids(tx, contest_id)) - {each.id for each in concerned})
        corrections.make(tx, None, contest_id, _FOLLOW_READS, others, keys=list(changed))


def _note_signs(tx: Tx, contest: Contest, stations: Stations, reads: Sequence[Readout]) -> set[str]:
    """Keeps what the reads say of stations' clocks. Returns the stations whose errors that has changed."""
    store.replace_signs(tx, contest.id, reads, signs_of(reads, stations, contest))
    before, after = stations.errors, store.clock_errors(tx, contest.id)
    return {each for each in before.keys() | after.keys() if before.get(each) != after.get(each)}


def signs_of(reads: Iterable[Readout], stations: Stations, contest: Contest) -> list[ClockSign]:
    runs = (understand(each, stations, contest, with_other_cards=False) for each in reads if not each.set_aside)
    return [sign for run in runs if not punches.is_trial(run.readout, run.content, contest) for sign in run.signs]


def _follow(tx: Tx, contest_id: str, team_ids: Iterable[str], moves: Sequence[tuple[Readout, str | None]]) -> None:
    """`moves` are the reads that have changed team, each with the team that it was with."""
    if not (team_ids := set(team_ids)):
        return
    _add_ends(tx, contest_id, team_ids)
    ledger, stations = Ledger(tx, team_ids), store.stations(tx, contest_id)
    for readout, was in moves:
        if state := ledger.states.get(was or ""):
            card_uses.take_edits(state, stations, readout, store.readouts_of_team(tx, state.team))
        if state := ledger.states.get(readout.run_by or ""):
            card_uses.give_edits(state, readout)
        READOUTS.update(tx, readout, only=("edits_json",))
    for state in ledger.states.values():
        take_visits(state, stations, store.readouts_of_team(tx, state.team))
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
            punched.update(each.kind for each in store.radio_of_its_cards(tx, team))
            punched.update(kind for each in store.readouts_of_team(tx, team) for kind, _ in timeline(each.content))
        if ends := [each for each in ends if each.kind in punched]:
            begin_change(tx, contest_id, structure=True)
            checkpoints.CHECKPOINTS.insert(tx, *ends)
            generated_texts.add(tx, (each.cpid for each in ends))


def follow_checkpoints(tx: Tx, contest_id: str, changed: Collection[Checkpoint], codes: Iterable[str] = ()) -> None:
    """For the teams that have punched these checkpoints or these codes. Give both the old and the new of a change."""
    if not changed or not CONTESTS.require(tx, contest_id).uses_cards:
        return
    ids = {each.id for each in changed}
    further = (each.code for each in store.stations_of_contest(tx, contest_id) if each.checkpoint_id in ids)
    keys = {station_key(code) for code in (*codes, *further, *(each.code for each in changed)) if code}
    _follow_stations(tx, contest_id, None if any(each.kind in TIMED for each in changed) else keys)


def follow_deletion(tx: Tx, deleted: Checkpoint) -> None:
    if store.stations(tx, deleted.contest_id).place(deleted.code):  # Another checkpoint had its code too.
        follow_checkpoints(tx, deleted.contest_id, [deleted])


def follow_contest(tx: Tx, contest_id: str) -> None:
    """After a change of the time zone or of the opening."""
    if CONTESTS.require(tx, contest_id).uses_cards:
        corrections.make(tx, None, contest_id, _DATE_RADIO, _radio_cards_at(tx, contest_id, None))
        _follow_stations(tx, contest_id, None)


def _follow_stations(tx: Tx, contest_id: str, keys: Collection[str] | None) -> None:
    """None stands for all. Every read's signs are noted before any team is judged, since each depends on them all."""
    at, errors = None if keys is None else list(keys), _errors(tx, contest_id)
    corrections.make(tx, None, contest_id, _NOTE_SIGNS, store.readout_ids(tx, contest_id), keys=at)
    corrections.make(tx, None, contest_id, _FIND_TEAMS, [contest_id], keys=at, errors=errors)


def _errors(tx: Tx, contest_id: str) -> dict[str, list[int]]:
    return {key: [each.least, each.most] for key, each in store.stations(tx, contest_id).errors.items()}


def _radio_cards_at(tx: Tx, contest_id: str, keys: Collection[str] | None) -> list[str]:
    sent = store.radio_cards(tx, contest_id)
    return sorted({str(card) for card, code in sent if keys is None or station_key(code) in keys})


def _reads_at(tx: Tx, correction: Correction, read_ids: list[str]) -> list[Readout]:
    """Those of the reads that have punched any of the correction's stations."""
    reads, keys = READOUTS.among(tx, "id", read_ids, order="seq"), correction.details["keys"]
    if keys is None:
        return reads
    return [each for each in reads if any(station_key(punch.code or "") in keys for punch in each.content.punches)]


def _date_radio(tx: Tx, correction: Correction, cards: list[str]) -> None:
    contest = CONTESTS.require(tx, correction.contest_id)
    zone, again = contest.time_zone, []
    for punch in store.take_out_misdated_radio(tx, contest, map(int, cards)):
        dt = card_times.instant_of(card_times.wall_of(punch.dt, punch.zone or zone), zone)
        again.append(replace(punch, dt=dt, zone=zone))
    store.add_radio(tx, again)


def _note_some_signs(tx: Tx, correction: Correction, read_ids: list[str]) -> None:
    """No sign depends on the stations' errors, so those are left until all signs are new."""
    contest, reads = CONTESTS.require(tx, correction.contest_id), _reads_at(tx, correction, read_ids)
    stations = Stations(checkpoints.by_id(tx, contest.id).values(), store.stations_of_contest(tx, contest.id), {})
    store.remove_signs(tx, reads)
    store.SIGNS.insert(tx, *signs_of(reads, stations, contest))


def _find_teams(tx: Tx, correction: Correction, _: list[str]) -> None:
    """Also at the stations whose errors the new signs have changed."""
    contest_id, keys, before = correction.contest_id, correction.details["keys"], correction.details["errors"]
    after = _errors(tx, contest_id)
    changed = [each for each in before | after if before.get(each) != after.get(each)]
    at = None if keys is None else [*keys, *changed]
    corrections.make(tx, None, contest_id, _FOLLOW_READS, store.readout_ids(tx, contest_id), keys=at)
    corrections.make(tx, None, contest_id, _FOLLOW_RADIO, _radio_cards_at(tx, contest_id, keys))


def _follow_some_reads(tx: Tx, correction: Correction, read_ids: list[str]) -> None:
    if reads := _reads_at(tx, correction, read_ids):
        # By their cards' numbers, so that their signs are not noted again.
        listed = [each for each in reads if each.card == NO_CARD]
        follow_reads(tx, correction.contest_id, listed, {each.card for each in reads})


def _follow_radio(tx: Tx, correction: Correction, cards: list[str]) -> None:
    follow_reads(tx, correction.contest_id, [], map(int, cards))


def _weigh_punches(tx: Tx, correction: Correction, read_id: str) -> int:
    return 2 + sum(len(each.content.punches) for each in _reads_at(tx, correction, [read_id])) // 2


def _weigh_read(tx: Tx, correction: Correction, read_id: str) -> int:
    """With its team, whose other cards are followed too."""
    if not (found := _reads_at(tx, correction, [read_id])):
        return 2
    own = facts.count_of_team(tx, found[0].run_by or "")
    return _CARD_FACTOR * corrections.weight_of_facts(max(own, len(found[0].content.punches)))


def _weigh_card(tx: Tx, correction: Correction, card: str) -> int:
    by_radio = store.RADIO_PUNCHES.count(tx, "contest_id = ? AND card = ?", correction.contest_id, int(card))
    read = sum(len(each.content.punches) for each in store.readouts_of_card(tx, correction.contest_id, int(card)))
    return _CARD_FACTOR * corrections.weight_of_facts(max(by_radio, read))


# Working a team's visits out from its cards and then judging it costs so many times the judging alone.
_CARD_FACTOR = 2
_DATE_RADIO = Work("dateRadio", _date_radio, _weigh_card)
_NOTE_SIGNS = Work("noteSigns", _note_some_signs, _weigh_punches)
_FIND_TEAMS = Work("findCardTeams", _find_teams, lambda tx, correction, contest_id: 1)
_FOLLOW_READS = Work("followReads", _follow_some_reads, _weigh_read)
_FOLLOW_RADIO = Work("followRadio", _follow_radio, _weigh_card)


def take_visits(state: TeamState, stations: Stations, reads: Sequence[Readout]) -> None:
    """In memory. Markings that an organiser has edited or deleted are left as they made them."""
    team, radio = state.team, card_uses.radio_of_team(state.tx, state.contest, stations, state.team)
    visits = punches.visits(reads, radio, stations, state.contest)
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
