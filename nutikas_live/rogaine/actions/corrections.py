"""Work on many of a contest's teams, done a few at a time so that no scan waits long for the writer.

The action that asks for it stores a list of what is to do. From then until the last step, every transaction that loads
the contest waits, so nobody sees it half corrected. Only scans go on, each after its own team has been corrected.
"""

import logging
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass

import orjson

from nutikas_live.rogaine.actions.ledger import Ledger
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.extensions import AWAITS_ANY
from nutikas_live.rogaine.store import classes, contests, corrections, facts
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.rogaine.store.corrections import CORRECTIONS, Correction
from nutikas_live.storage import Tx, Unfinished
from nutikas_live.storage.faults import is_outage

log = logging.getLogger(__name__)

# How much one write takes on. Judging one fact again weighs 1, so this is about 10 ms on a small server.
STEP_WEIGHT = 500
# Loading and saving a team, whatever its facts.
TEAM_WEIGHT = 6


def weight_of_facts(count: int) -> int:
    """Of one team. Each fact is compared with all before it."""
    return TEAM_WEIGHT + count + count * count // 200


def weigh_team(tx: Tx, correction: Correction, team_id: str) -> int:
    return weight_of_facts(facts.count_of_team(tx, team_id))


@dataclass(frozen=True, slots=True)
class Work:
    """`do` takes a few items, such as teams' ids, and `weigh` says what one will cost. `name` is stored."""

    name: str
    do: Callable[[Tx, Correction, list[str]], None]
    weigh: Callable[[Tx, Correction, str], int] = weigh_team

    def __post_init__(self) -> None:
        _BY_NAME[self.name] = self


_BY_NAME: dict[str, Work] = {}


def actor_of(correction: Correction) -> Actor | None:
    """None once the account has been deleted."""
    return Actor(correction.user_id, correction.reason) if correction.user_id else None


def in_steps(items: Iterable[str], weigh: Callable[[str], int]) -> Iterator[list[str]]:
    """An item that is heavier than a step gets one to itself."""
    some, total = list[str](), 0
    for item in items:
        weight = weigh(item)
        if some and total + weight > STEP_WEIGHT:
            yield some
            some, total = [], 0
        some.append(item)
        total += weight
    if some:
        yield some


def _first_step(tx: Tx, correction: Correction, items: Iterable[str]) -> list[str]:
    weigh = _BY_NAME[correction.work].weigh
    return next(in_steps(items, lambda item: weigh(tx, correction, item)), [])


def make(tx: Tx, actor: Actor | None, contest_id: str, work: Work, items: Sequence[str], **details: object) -> None:
    """At once if it is small. Otherwise after this transaction, whose `Database.write` returns when all is done.

    So the caller cannot count on the results being new. Its work is done in the order in which it asked.
    """
    if not items:
        return
    user_id, reason = (actor.user_id, actor.reason) if actor else (None, None)
    correction = Correction(None, contest_id, work.name, user_id, reason, orjson.dumps(details).decode())
    contest = CONTESTS.require(tx, contest_id)
    if not contest.is_being_corrected:
        if len(_first_step(tx, correction, items)) == len(items):
            work.do(tx, correction, list(items))
            return
        contests.begin_correction(tx, contest)
    corrections.add(tx, correction, items)


def step(tx: Tx, contest_id: str) -> bool:
    """True while more is left."""
    tx.admitted.add(contest_id)
    if not (waiting := corrections.of_contest(tx, contest_id)):
        contests.end_correction(tx, contest_id)
        return False
    correction = waiting[0]
    if items := _first_step(tx, correction, corrections.next_items(tx, correction, STEP_WEIGHT)):
        corrections.take_out(tx, correction, items)
        _do(tx, correction, items)
        _note_awaited(tx, contest_id)
    else:
        CORRECTIONS.delete(tx, correction.seq)
    return True


def _note_awaited(tx: Tx, contest_id: str) -> None:
    """Asking looks at the teams that have changed since the last time, which by the end would be all of them."""
    contest = CONTESTS.require(tx, contest_id)
    for each in classes.of_contest(tx, contest_id):
        AWAITS_ANY(tx, contest, each.id)


def _do(tx: Tx, correction: Correction, items: list[str]) -> None:
    """The change itself can no longer be refused. So an item that fails is left out, or the contest would stay shut."""
    tx.run("SAVEPOINT correction")
    try:
        _BY_NAME[correction.work].do(tx, correction, items)
    except Exception as error:
        if is_outage(error):
            raise
        tx.run("ROLLBACK TO correction")
        tx.cache.clear()
        if len(items) == 1:
            log.exception("A correction has left out %s, for which '%s' failed", items[0], correction.work)
        else:
            for item in items:
                _do(tx, correction, [item])
    tx.run("RELEASE correction")


def ledger_for_scans(tx: Tx, team_ids: Collection[str]) -> Ledger:
    """Does not wait for a correction, but does these teams' share of it first."""
    while True:
        try:
            return Ledger(tx, team_ids, cached=True)
        except Unfinished as unfinished:
            tx.admitted.add(unfinished.subject)
            # The public's copy has to hold the whole correction, and no scan from after the freeze.
            if CONTESTS.require(tx, unfinished.subject).is_copy_due(tx.now):
                raise
            for correction in corrections.of_contest(tx, unfinished.subject):
                if own := corrections.take_out(tx, correction, team_ids):
                    _do(tx, correction, own)
