"""Reads of cards. Each is stored whatever it holds, and whoever's card it is: `card_visits` makes markings of it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from nutikas_live.core.errors import Conflict, Translate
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
from nutikas_live.sportident.actions import card_visits
from nutikas_live.sportident.limits import MAX_READS
from nutikas_live.sportident.model import Content, Punch, Readout
from nutikas_live.sportident.rules import read_warnings, si_memory
from nutikas_live.sportident.rules.card_times import dated
from nutikas_live.sportident.rules.punches import is_same_read
from nutikas_live.sportident.shapes import ReadoutItem, ReadoutRequest, read_content
from nutikas_live.sportident.store import READOUTS
from nutikas_live.storage import Tx


@dataclass(frozen=True, slots=True)
class Read:
    """A read-out with all that is known of it. `content` is dated."""

    readout: Readout
    content: Content
    team: Team | None
    warnings: list[str]

    def item(self) -> ReadoutItem:
        readout = self.readout
        content = read_content(readout.card, self.team.id if self.team else None, self.content, self.warnings)
        return {"id": readout.id, **content, "setAside": bool(readout.set_aside)}


def find(tx: Tx, actor: Actor, readout_id: str) -> Readout:
    return permissions.in_contest(tx, actor, READOUTS.get(tx, readout_id), N_("Read-out not found."))


permissions.BY_PATH["readout_id"] = find


def examine(
    tx: Tx, contest: Contest, readouts: Sequence[Readout], translate: Translate, as_if: Mapping[str, Team] | None = None
) -> Iterator[Read]:
    """Newest first. Give a card's reads together and oldest first, since a later one can settle a warning.

    `as_if` has teams, by id, to take in place of those that are stored.
    """
    stations, owners = store.stations(tx, contest.id), store.owners(tx, contest.id, {each.card for each in readouts})
    named = TEAMS.by_key(tx, {each.team_id for each in readouts})
    finished: set[tuple[int, str | None]] = set()
    for readout in reversed(readouts):
        content = dated(readout.content, contest.time_zone, stations.correction)
        team, key = named.get(readout.team_id) or owners.get(readout.card), (readout.card, readout.team_id)
        team = as_if.get(team.id, team) if team and as_if else team
        found = read_warnings.warnings(readout, content, team, stations, contest, key in finished)
        yield Read(readout, content, team, [] if readout.set_aside else [each.text(translate) for each in found])
        if content.finish and not readout.set_aside:
            finished.add(key)


def list_all(tx: Tx, actor: Actor, contest_id: str, translate: Translate) -> list[Read]:
    """Newest first."""
    contest = permissions.contest(tx, actor, contest_id)
    return list(examine(tx, contest, store.readouts_of_contest(tx, contest_id), translate))


def items(tx: Tx, actor: Actor, contest_id: str, translate: Translate) -> list[ReadoutItem]:
    """Oldest first."""
    return [each.item() for each in reversed(list_all(tx, actor, contest_id, translate))]


def get(tx: Tx, actor: Actor, readout_id: str, translate: Translate) -> Read:
    readout = find(tx, actor, readout_id)
    of_card = store.readouts_of_card(tx, readout.contest_id, readout.card, readout.team_id)
    reads = examine(tx, CONTESTS.require(tx, readout.contest_id), of_card, translate)
    return next(each for each in reads if each.readout.id == readout_id)


def twin(contest: Contest, content: Content, of_card: Sequence[Readout]) -> Readout | None:
    return next((each for each in of_card if is_same_read(each.content, content, contest.time_zone)), None)


def check_room(tx: Tx, contest_id: str, more: int) -> None:
    if READOUTS.count(tx, "contest_id = ?", contest_id) + more > MAX_READS:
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
        team = _team_of(tx, readout)
        add(tx, contest_id, [readout])
        _record(tx, actor, "readout.create", readout, team)
    return get(tx, actor, readout.id, translate).item()


def set_aside(tx: Tx, actor: Actor, readout_id: str, aside: bool, translate: Translate) -> ReadoutItem:
    """A read that is set aside is kept, and makes no visits."""
    readout = find(tx, actor, readout_id)
    if readout.set_aside != aside:
        readout.set_aside, team = aside, _team_of(tx, readout)
        READOUTS.update(tx, readout, only=("set_aside",))
        card_visits.follow_reads(tx, readout.contest_id, [readout])
        _record(tx, actor, "readout.setAside" if aside else "readout.restore", readout, team)
    return get(tx, actor, readout_id, translate).item()


def _team_of(tx: Tx, readout: Readout) -> Team | None:
    if readout.team_id:
        return TEAMS.get(tx, readout.team_id)
    return store.owners(tx, readout.contest_id, {readout.card}).get(readout.card)


def _record(tx: Tx, actor: Actor, action: str, readout: Readout, was: Team | None) -> None:
    about = {"id": readout.id, "card": readout.card or None}
    before = {**about, **progress(was)} if was else None
    after = {**about, **progress(TEAMS.require(tx, was.id))} if was else about
    audit.record(tx, actor, readout.contest_id, action, before, after, was.id if was else None)
