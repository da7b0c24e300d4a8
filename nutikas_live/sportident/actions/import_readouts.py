"""Importing a file of read-outs. It only adds: a read that the contest has is left alone."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from nutikas_live.core.errors import Problem, Translate, Unavailable
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.formats.cells import folded
from nutikas_live.formats.reading import BadFile, Note, Reading, listed, note, texts
from nutikas_live.formats.shapes import summary
from nutikas_live.formats.worker import FileQueue, in_process
from nutikas_live.rogaine.actions import audit, permissions
from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.teams import Status, Team
from nutikas_live.rogaine.store import checkpoints, teams
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import card_uses, card_visits, readouts
from nutikas_live.sportident.files.read_rows import Entrant, ReadRow
from nutikas_live.sportident.files.readouts import read_readouts
from nutikas_live.sportident.model import NO_CARD, Readout
from nutikas_live.sportident.rules.clock_errors import clock_errors
from nutikas_live.sportident.rules.stations import Stations
from nutikas_live.sportident.shapes import ImportedRead, ReadoutImport, read_content
from nutikas_live.storage import Database, Tx

# Scans wait for no more than this many reads.
READS_AT_ONCE = 10
# The statuses of a result list that only an organiser can give.
_DECIDED = {"Disqualified": Status.DISQUALIFIED, "NotCompeting": Status.NOT_COMPETING}
_CUT_OFF = N_(
    "The import stopped after %(stored)s of %(count)s new read-outs. Those are stored, and they count. "
    "%(cause)s Send the same file again to add the rest."
)
_CANNOT_STORE = N_("The server cannot store more just now.")
_TEAM_GONE = N_("The teams of these results were deleted during the import, so they are left out: %(names)s.")


@dataclass
class ReadPlan:
    """`items` are as they will be once `new` is stored.

    `outcomes` has, by id, what became of each of `new` that has had its turn: its own id, that of the same read if the
    desk stored it meanwhile, or None if its team has been deleted.
    """

    reading: Reading[ReadRow]
    warnings: list[Note]
    new: list[Readout] = field(default_factory=list)
    items: list[ImportedRead] = field(default_factory=list)
    id: str = field(default_factory=new_id)
    outcomes: dict[str, str | None] = field(default_factory=dict)
    created: int = 0

    def note_stored(self, outcomes: dict[str, str | None]) -> None:
        self.outcomes |= outcomes
        self.created += sum(planned == stored for planned, stored in outcomes.items())

    def reply(self, translate: Translate, *, stored: bool) -> ReadoutImport:
        new, items, gone = {each.id for each in self.new}, list[ImportedRead](), list[str]()
        for item in self.items:
            if (planned := item["id"]) not in new:
                items.append(item)
            elif not stored:
                items.append({**item, "id": None})
            elif (found := self.outcomes[planned]) is None:
                gone.append(item["teamName"] or "")
            else:
                items.append(item if found == planned else {**item, "id": found, "change": "unchanged"})
        warnings = [*self.warnings, *([note(_TEAM_GONE, names=listed(dict.fromkeys(gone)))] if gone else [])]
        created = sum(item["change"] == "created" for item in items)
        counts = created, 0, len(items) - created
        return {**summary(self.reading, counts, texts(warnings, translate), stored), "items": items}


class _Finder:
    """Finds the team that a result list names, where it gives no card."""

    def __init__(self, present: Sequence[Team]) -> None:
        self._by_id = {team.id: team for team in present}
        self._by_number = {team.number: team for team in present}
        self._by_name: dict[str, list[Team]] = defaultdict(list)
        for team in present:
            self._by_name[folded(team.name)].append(team)

    def find(self, entrant: Entrant) -> Team | None:
        """By its id, else by a name that only it has, else by its number."""
        if entrant.entry_id in self._by_id:
            return self._by_id[entrant.entry_id]
        namesakes = self._by_name.get(folded(entrant.name), [])
        numbered = self._by_number.get(entrant.number or 0)
        if len(namesakes) > 1 and numbered not in namesakes:
            return None
        return namesakes[0] if len(namesakes) == 1 else numbered


def plan(tx: Tx, actor: Actor, contest_id: str, reading: Reading[ReadRow], translate: Translate) -> ReadPlan:
    contest, result = permissions.contest(tx, actor, contest_id), ReadPlan(reading, list(reading.warnings))
    present, stored = teams.of_contest(tx, contest_id), store.readouts_of_contest(tx, contest_id)
    finder, owners = _Finder(present), {card.number: team for team in present for card in team.si_cards}
    known: dict[tuple[int, str | None], list[Readout]] = defaultdict(list)
    for each in stored:
        known[each.card, each.team_id].append(each)
    rows, strangers = list[tuple[ReadRow, Readout, bool]](), list[str]()
    for row in reading.rows:
        card = next((each for each in row.cards if each in owners), row.cards[0] if row.cards else NO_CARD)
        team = finder.find(row.entrant) if row.entrant and card == NO_CARD else None
        if card == NO_CARD and team is None:
            strangers.append((row.entrant and row.entrant.name) or f"#{row.row}")
            continue
        team_id = team.id if team else None
        of_card = known[card, team_id]
        if twin := readouts.twin(contest, row.content, of_card):
            # Members with no cards mostly repeat one team's splits.
            if card != NO_CARD or not (rows and rows[-1][1] is twin):
                rows.append((row, twin, False))
        else:
            of_card.append(Readout(new_id(), contest_id, card, team_id, tx.now, row.content.as_json()))
            result.new.append(of_card[-1])
            rows.append((row, of_card[-1], True))
    readouts.check_room(tx, contest_id, len(result.new))
    everything = stored + [replace(each) for each in result.new]
    as_if = _tried(tx, contest, everything, everything[len(stored) :])
    reads = {each.readout.id: each for each in readouts.examine(tx, contest, everything, translate, as_if)}
    result.items = [_item(row, reads[readout.id], is_new) for row, readout, is_new in rows]
    _warn(result, [(row, reads[readout.id]) for row, readout, _ in rows], strangers)
    return result


def _tried(
    tx: Tx, contest: Contest, everything: Sequence[Readout], new: Sequence[Readout]
) -> tuple[Stations, dict[str, Team]]:
    """The stations and the teams as the new reads will leave them. It gives the reads their teams, in memory."""
    ends, stored = card_visits.missing_ends(tx, contest.id), store.stations(tx, contest.id)
    signs = store.signs_of_contest(tx, contest.id) + card_visits.signs_of(new, stored, contest)
    course = [*checkpoints.of_contest(tx, contest.id), *ends]
    stations = Stations(course, store.stations_of_contest(tx, contest.id), clock_errors(signs))
    numbers = {each.card for each in new}
    uses, by_team = card_uses.uses_of(tx, contest, stations, numbers, everything), defaultdict(list)
    for readout, team_id in [(each, card_uses.team_of(each, uses)) for each in everything if each.card in numbers]:
        readout.run_by = team_id
    for readout in everything:
        by_team[readout.run_by].append(readout)
    ledger = Ledger(tx, {each.run_by for each in everything if each.run_by and each.card in numbers})
    for team_id, state in ledger.states.items():
        state.course.by_id.update((each.id, each) for each in ends)
        card_visits.take_visits(state, stations, by_team[team_id])
    return stations, {team_id: state.team for team_id, state in ledger.states.items()}


def _item(row: ReadRow, read: readouts.Read, is_new: bool) -> ImportedRead:
    team = read.team
    return {
        "row": row.row,
        "change": "created" if is_new else "unchanged",
        "id": read.readout.id,
        **read_content(read.readout.card, team.id if team else None, read.content, read.warnings),
        "teamName": team.name if team else None,
        "finalScore": team.final_score if team else None,
    }


def _warn(result: ReadPlan, rows: list[tuple[ReadRow, readouts.Read]], strangers: list[str]) -> None:
    ours = [(row.entrant, read.team) for row, read in rows if row.entrant and read.team]
    for message, names in {
        N_("These results name no card and no team of the contest, so they are left out: %(names)s."): strangers,
        N_("No team has these cards. Their reads are kept, and count once a team has them: %(names)s."): [
            str(read.readout.card) for _, read in rows if read.team is None and read.holder is None
        ],
        N_("These cards have more than one run. Open each later read, and choose the team that ran it: %(names)s."): [
            str(read.readout.card) for _, read in rows if read.team is None and read.holder
        ],
        N_("The clocks of these stations seem to be wrong, so their punches have been put right: %(names)s."): [
            station for _, read in rows if not read.run.could_be_old for station in read.run.wrong_clocks
        ],
        N_("The file gives these teams another total. Check the rules, and any points from the jury: %(names)s."): [
            f"{team.number} {team.name}"
            for entrant, team in ours
            if entrant.final_score not in (None, team.final_score)
        ],
        N_("The file has these teams as disqualified or not competing. Set that on their pages: %(names)s."): [
            f"{team.number} {team.name}"
            for entrant, team in ours
            if _DECIDED.get(entrant.status, team.set_status) != team.set_status
        ],
    }.items():
        if names:
            result.warnings.append(note(message, names=listed(dict.fromkeys(names))))


def store_some(tx: Tx, actor: Actor, contest_id: str, planned: ReadPlan) -> dict[str, str | None]:
    """Stores the next few. Returns what `ReadPlan.outcomes` gains once they are committed."""
    contest, done = permissions.contest(tx, actor, contest_id), len(planned.outcomes)
    outcomes: dict[str, str | None] = {}
    new = []
    for each in planned.new[done : done + READS_AT_ONCE]:
        if each.team_id and not teams.TEAMS.get(tx, each.team_id):
            outcomes[each.id] = None
        elif twin := readouts.twin(
            contest, each.content, store.readouts_of_card(tx, contest_id, each.card, each.team_id)
        ):
            outcomes[each.id] = twin.id
        else:
            outcomes[each.id] = each.id
            new.append(each)
    readouts.add(tx, contest_id, new)
    so_far = {"format": planned.reading.format, "created": planned.created + len(new)}
    if waiting := len(planned.new) - done - len(outcomes):
        so_far["notStored"] = waiting
    audit.record_progress(tx, actor, contest_id, "readout.import", planned.id, so_far)
    return outcomes


async def _store(db: Database, actor: Actor, contest_id: str, planned: ReadPlan, translate: Translate) -> None:
    """A few at a time. If the import is cut off, sending the file again adds the rest."""
    try:
        for _ in range(0, max(1, len(planned.new)), READS_AT_ONCE):
            planned.note_stored(await db.write(store_some, actor, contest_id, planned))
    except Problem as problem:
        if not planned.created:
            raise
        # The text of a 503 may say that nothing was stored.
        cause = translate(_CANNOT_STORE) if isinstance(problem, Unavailable) else problem.text(translate)
        cut_off = Problem(_CUT_OFF, stored=planned.created, count=len(planned.new), cause=cause)
        cut_off.status, cut_off.headers = problem.status, problem.headers
        raise cut_off from problem


async def take(
    db: Database, queue: FileQueue, actor: Actor, contest_id: str, data: bytes, translate: Translate, *, dry_run: bool
) -> ReadoutImport:
    """A file with errors is refused, in a dry run too."""
    async with queue.slot():
        contest, now = db.peek(lambda tx: (permissions.contest(tx, actor, contest_id), tx.now))
        reading = await in_process(read_readouts, data, now, contest.window)
        if reading.errors:
            raise BadFile(*reading.errors)
        planned = await db.read(plan, actor, contest_id, reading, translate)
        if not dry_run:
            await _store(db, actor, contest_id, planned, translate)
        return planned.reply(translate, stored=not dry_run)
