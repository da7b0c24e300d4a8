"""Reads of cards. Each is stored whatever it holds, and whoever's card it is: `card_visits` makes markings of it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from nutikas_live.core.errors import Conflict, Translate, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.rogaine.actions import audit, permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.shapes.public import progress
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import card_uses, card_visits
from nutikas_live.sportident.limits import MAX_READS
from nutikas_live.sportident.model import NO_CARD, Content, Punch, Readout
from nutikas_live.sportident.rules import si_memory
from nutikas_live.sportident.rules.card_order import CardRun, understand
from nutikas_live.sportident.rules.punches import is_same_read
from nutikas_live.sportident.rules.read_warnings import warnings
from nutikas_live.sportident.rules.stations import Stations
from nutikas_live.sportident.shapes import ReadoutItem, ReadoutRequest, read_content
from nutikas_live.sportident.store import READOUTS
from nutikas_live.storage import Tx


@dataclass(frozen=True, slots=True)
class Read:
    """A read-out with all that is known of it. `holder` is the team that has its card now."""

    run: CardRun
    team: Team | None
    holder: Team | None
    warnings: list[str]

    @property
    def readout(self) -> Readout:
        return self.run.readout

    @property
    def content(self) -> Content:
        """Dated."""
        return self.run.content

    def item(self) -> ReadoutItem:
        readout = self.readout
        content = read_content(readout.card, self.team.id if self.team else None, self.content, self.warnings)
        if self.run.old:
            content["oldPunches"] = self.run.old
        return {"id": readout.id, **content, "setAside": bool(readout.set_aside)}


def find(tx: Tx, actor: Actor, readout_id: str) -> Readout:
    return permissions.in_contest(tx, actor, READOUTS.get(tx, readout_id), N_("Read-out not found."))


permissions.BY_PATH["readout_id"] = find


def examine(
    tx: Tx,
    contest: Contest,
    readouts: Sequence[Readout],
    translate: Translate,
    as_if: tuple[Stations, Mapping[str, Team]] | None = None,
) -> Iterator[Read]:
    """Newest first. Give a card's reads together and oldest first, since a later one can settle a warning.

    `as_if` has stations, and teams by id, to take in place of those that are stored.
    """
    stations, changed = as_if or (store.stations(tx, contest.id), {})
    holders = store.owners(tx, contest.id, {each.card for each in readouts})
    teams = TEAMS.by_key(tx, {each.run_by for each in readouts}) | dict(changed)
    finished: set[tuple[int, str | None]] = set()
    for readout in reversed(readouts):
        run, key = understand(readout, stations, contest), (readout.card, readout.run_by)
        team, holder = teams.get(readout.run_by or ""), holders.get(readout.card)
        found = warnings(run, team, stations, contest, is_held=holder is not None, finished_later=key in finished)
        yield Read(run, team, holder, [] if readout.set_aside else [each.text(translate) for each in found])
        if run.content.finish and not readout.set_aside:
            finished.add(key)


def examine_each(tx: Tx, contest: Contest, readouts: Sequence[Readout], translate: Translate) -> list[Read]:
    """Any of a contest's reads, in the order given."""
    if not readouts:
        return []
    cards = {(each.card, each.team_id) for each in readouts}
    of_cards = [each for card, team_id in cards for each in store.readouts_of_card(tx, contest.id, card, team_id)]
    reads = {each.readout.id: each for each in examine(tx, contest, of_cards, translate)}
    return [reads[each.id] for each in readouts]


def get(tx: Tx, actor: Actor, readout_id: str, translate: Translate) -> Read:
    readout = find(tx, actor, readout_id)
    return examine_each(tx, CONTESTS.require(tx, readout.contest_id), [readout], translate)[0]


def note_warned(tx: Tx, reads: Iterable[Read]) -> None:
    """For `read_lists`."""
    sql = "UPDATE readouts SET warned = ? WHERE id = ? AND warned IS NULL"
    tx.run_many(sql, ((bool(each.warnings), each.readout.id) for each in reads))


def twin(contest: Contest, content: Content, of_card: Sequence[Readout]) -> Readout | None:
    return next((each for each in of_card if is_same_read(each.content, content, contest)), None)


def check_room(tx: Tx, contest_id: str, more: int) -> None:
    if store.readout_count(tx, contest_id) + more > MAX_READS:
        raise Conflict(N_("A contest has a limit of %(limit)s read-outs."), limit=MAX_READS)


def add(tx: Tx, contest_id: str, new: Sequence[Readout]) -> None:
    check_room(tx, contest_id, len(new))
    READOUTS.insert(tx, *new)
    store.mark_in_use(tx, contest_id)
    card_visits.follow_reads(tx, contest_id, new)


def _decoded(request: ReadoutRequest, now: int) -> tuple[int, Content]:
    read_at = request.read_at or now
    if request.card is None:
        return si_memory.decode(bytes.fromhex(request.memory or ""), read_at)
    start, finish = (None if time is None else Punch(None, time) for time in (request.start, request.finish))
    punches = tuple(Punch(each.code, each.dt) for each in request.punches)
    return request.card, Content(read_at, punches, start, finish, is_full=si_memory.is_full(request.card, len(punches)))


def take(tx: Tx, actor: Actor, contest_id: str, request: ReadoutRequest, translate: Translate) -> ReadoutItem:
    contest = permissions.contest(tx, actor, contest_id)
    card, content = _decoded(request, tx.now)
    readout = twin(contest, content, store.readouts_of_card(tx, contest_id, card))
    if readout is None:
        readout = Readout(new_id(), contest_id, card, None, tx.now, content.as_json())
        holder = store.owners(tx, contest_id, {card}).get(card)
        add(tx, contest_id, [readout])
        _record(tx, actor, "readout.create", readout.id, [holder])
    read = get(tx, actor, readout.id, translate)
    note_warned(tx, [read])
    return read.item()


def set_aside(tx: Tx, actor: Actor, readout_id: str, aside: bool, translate: Translate) -> ReadoutItem:
    """A read that is set aside is kept, and makes no visits."""
    readout = find(tx, actor, readout_id)
    if readout.set_aside != aside:
        readout.set_aside, team = aside, TEAMS.get(tx, readout.run_by)
        READOUTS.update(tx, readout, only=("set_aside",))
        card_visits.follow_reads(tx, readout.contest_id, [readout])
        _record(tx, actor, "readout.setAside" if aside else "readout.restore", readout_id, [team])
    return get(tx, actor, readout_id, translate).item()


def _whole_run(tx: Tx, readout: Readout) -> list[Readout]:
    if readout.card == NO_CARD:
        return [readout]
    run = card_uses.use_of(tx, CONTESTS.require(tx, readout.contest_id), readout.card).run_of(readout)
    return run.reads if run else [readout]


def move(tx: Tx, actor: Actor, readout_id: str, team_id: str, translate: Translate) -> ReadoutItem:
    """With the card's other reads of the same run. The read then stays with that team, whoever gets the card."""
    readout = find(tx, actor, readout_id)
    if (team := TEAMS.first(tx, "id = ? AND contest_id = ?", team_id, readout.contest_id)) is None:
        raise bad_field("teamId", N_("Must be a team of this contest."))
    left, reads = TEAMS.get(tx, readout.run_by), _whole_run(tx, readout)
    moved = {each.id: each.run_by for each in reads}
    if set(moved.values()) != {team.id}:
        for each in reads:
            each.run_by, each.stays, each.team_id = team.id, True, each.team_id and team.id
        # The team keeps any run that it has with this card already.
        tx.run("UPDATE readouts SET stays = 1 WHERE run_by = ? AND card = ?", team.id, readout.card)
        READOUTS.update(tx, *reads, only=("run_by", "stays", "team_id"))
        card_visits.follow_reads(tx, readout.contest_id, reads, moved=moved)
        _record(tx, actor, "readout.move", readout_id, [left, team], always=True)
    return get(tx, actor, readout_id, translate).item()


def set_old_punches(tx: Tx, actor: Actor, readout_id: str, count: int | None, translate: Translate) -> ReadoutItem:
    """None leaves it to the card's order again. It holds for the card's other reads that begin in the same way."""
    readout = find(tx, actor, readout_id)
    punches = readout.content.punches
    if (count or 0) > len(punches):
        raise bad_field("count", N_("The card has %(count)s punches."), count=len(punches))
    if readout.old_punches != count:
        of_card = store.readouts_of_card(tx, readout.contest_id, readout.card, readout.team_id)
        alike = [each for each in of_card if each.run_by == readout.run_by and each.content.punches[:1] == punches[:1]]
        for each in alike:
            each.old_punches = count and min(count, len(each.content.punches))
        team = TEAMS.get(tx, readout.run_by)
        READOUTS.update(tx, *alike, only=("old_punches",))
        card_visits.follow_reads(tx, readout.contest_id, alike)
        _record(tx, actor, "readout.oldPunches", readout_id, [team])
    return get(tx, actor, readout_id, translate).item()


def _record(
    tx: Tx, actor: Actor, action: str, readout_id: str, were: Sequence[Team | None], *, always: bool = False
) -> None:
    """Under the read's team, if it is among those that `were` so before. With `always`, under each of them."""
    readout = READOUTS.require(tx, readout_id)
    about = {"id": readout.id, "card": readout.card or None}
    teams = [each for each in were if each and (always or each.id == readout.run_by)]
    for was in teams:
        after = {**about, **progress(TEAMS.require(tx, was.id))}
        audit.record(tx, actor, readout.contest_id, action, {**about, **progress(was)}, after, was.id)
    if not teams:
        audit.record(tx, actor, readout.contest_id, action, None, about, readout.run_by)
