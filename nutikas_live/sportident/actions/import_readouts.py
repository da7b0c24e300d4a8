"""Importing a file of read-outs. It only adds: a read that the contest has is left alone."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from nutikas_live.core.errors import Translate
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.formats.cells import folded
from nutikas_live.formats.reading import BadFile, Note, Reading, listed, note, texts
from nutikas_live.formats.shapes import summary
from nutikas_live.formats.worker import FileQueue, in_process
from nutikas_live.rogaine.actions import audit, permissions
from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.teams import Status, Team
from nutikas_live.rogaine.store import checkpoints, teams
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import card_visits, readouts
from nutikas_live.sportident.files.read_rows import Entrant, ReadRow
from nutikas_live.sportident.files.readouts import read_readouts
from nutikas_live.sportident.model import NO_CARD, Readout
from nutikas_live.sportident.rules.punches import Stations
from nutikas_live.sportident.shapes import ImportedRead, ReadoutImport, read_content
from nutikas_live.storage import Database, Tx

# Scans wait for no more than this many reads.
READS_AT_ONCE = 10
# The statuses of a result list that only an organiser can give.
_DECIDED = {"Disqualified": Status.DISQUALIFIED, "NotCompeting": Status.NOT_COMPETING}


@dataclass
class ReadPlan:
    """`items` are as they will be once `new` is stored."""

    reading: Reading[ReadRow]
    warnings: list[Note]
    new: list[Readout] = field(default_factory=list)
    items: list[ImportedRead] = field(default_factory=list)

    def reply(self, translate: Translate, *, stored: bool) -> ReadoutImport:
        unstored = set() if stored else {each.id for each in self.new}
        counts = len(self.new), 0, len(self.items) - len(self.new)
        return {
            **summary(self.reading, counts, texts(self.warnings, translate), stored),
            "items": [{**each, "id": None} if each["id"] in unstored else each for each in self.items],
        }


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
    outcomes = _tried(tx, contest_id, result.new, owners)
    reads = {each.readout.id: each for each in readouts.examine(tx, contest, stored + result.new, translate, outcomes)}
    result.items = [_item(row, reads[readout.id], is_new) for row, readout, is_new in rows]
    _warn(result, [(row, reads[readout.id]) for row, readout, _ in rows], strangers)
    return result


def _tried(tx: Tx, contest_id: str, new: Sequence[Readout], owners: dict[int, Team]) -> dict[str, Team]:
    """The teams as the new reads will leave them."""
    by_team = defaultdict(list)
    for readout in new:
        if team_id := readout.team_id or (readout.card in owners and owners[readout.card].id):
            by_team[team_id].append(readout)
    ends = card_visits.missing_ends(tx, contest_id)
    course = [*checkpoints.of_contest(tx, contest_id), *ends]
    stations, ledger = Stations(course, store.stations_of_contest(tx, contest_id)), Ledger(tx, by_team)
    for team_id, state in ledger.states.items():
        state.course.by_id.update((each.id, each) for each in ends)
        card_visits.take_visits(state, stations, by_team[team_id])
    return {team_id: state.team for team_id, state in ledger.states.items()}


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
            str(read.readout.card) for _, read in rows if read.team is None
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


def store_some(tx: Tx, actor: Actor, contest_id: str, planned: ReadPlan, first: int) -> None:
    """A few at a time. If the import is cut off, sending the file again adds the rest."""
    contest = permissions.contest(tx, actor, contest_id)
    if not first:
        summary = {"format": planned.reading.format, "created": len(planned.new)}
        audit.record(tx, actor, contest_id, "readout.import", None, summary)
    new = [
        each
        for each in planned.new[first : first + READS_AT_ONCE]
        if each.team_id is None or teams.TEAMS.get(tx, each.team_id)
        if not readouts.twin(contest, each.content, store.readouts_of_card(tx, contest_id, each.card, each.team_id))
    ]
    readouts.add(tx, contest_id, new)


async def take(
    db: Database, queue: FileQueue, actor: Actor, contest_id: str, data: bytes, translate: Translate, *, dry_run: bool
) -> ReadoutImport:
    """A file with errors is refused, in a dry run too."""
    async with queue.slot():
        reading = await in_process(read_readouts, data, db.peek(lambda tx: tx.now))
        if reading.errors:
            raise BadFile(*reading.errors)
        planned = await db.read(plan, actor, contest_id, reading, translate)
        for first in range(0, 0 if dry_run else max(1, len(planned.new)), READS_AT_ONCE):
            await db.write(store_some, actor, contest_id, planned, first)
        return planned.reply(translate, stored=not dry_run)
