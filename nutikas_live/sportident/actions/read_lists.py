"""A contest's reads, a page at a time.

Finding a read's warnings is slow, so each read notes whether it has any. The database forgets that note whenever
something changes that a warning can depend on. Until `check_some` has made it again, a list examines the read itself.
"""

from collections import defaultdict

from nutikas_live.core.errors import Translate
from nutikas_live.core.search import finds, search_key, search_words
from nutikas_live.rogaine.actions import permissions
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.rules.numbers import card_number
from nutikas_live.rogaine.shapes.organiser import PagedResponse, paged
from nutikas_live.rogaine.shapes.requests import Paging
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.sportident import store
from nutikas_live.sportident.actions import readouts
from nutikas_live.sportident.actions.readouts import Read
from nutikas_live.sportident.shapes import ReadoutItem, ReadoutsQuery
from nutikas_live.sportident.store import READOUTS
from nutikas_live.storage import Tx

# Scans wait for no more than this many reads.
CHECKED_AT_ONCE = 10


def items(tx: Tx, actor: Actor, contest_id: str, query: ReadoutsQuery, translate: Translate) -> list[ReadoutItem]:
    """Oldest first."""
    contest, paging = permissions.contest(tx, actor, contest_id), query.paging
    limit, offset = (paging.size, paging.offset) if paging else (-1, 0)
    listed = store.page_of_readouts(tx, contest_id, limit, offset, newest_first=False)
    return [each.item() for each in readouts.examine_each(tx, contest, listed, translate)]


def warned_ids(tx: Tx, contest: Contest) -> set[str]:
    """Of the reads that have a warning."""
    unchecked = READOUTS.where(tx, "contest_id = ? AND warned IS NULL", contest.id)
    known = tx.all(str, "SELECT id FROM readouts WHERE contest_id = ? AND warned = 1", contest.id)
    return {*known, *(each.readout.id for each in readouts.examine_each(tx, contest, unchecked, str) if each.warnings)}


def found_ids(tx: Tx, contest_id: str, search: str) -> set[str]:
    """Of the reads of the card with that number, and of the teams that the search finds."""
    sql = """SELECT r.id, r.card, t.name || ' ' || t.member_names, t.number
             FROM readouts AS r LEFT JOIN teams AS t ON t.id = r.run_by WHERE r.contest_id = ?"""
    wanted, words = card_number(search), search_words(search)
    return {
        readout_id
        for readout_id, card, names, number in tx.rows(sql, contest_id)
        if card == wanted or (names is not None and finds(words, search_key(names), number))
    }


def page(tx: Tx, contest: Contest, only: set[str] | None, paging: Paging, translate: Translate) -> PagedResponse[Read]:
    """Newest first. `only` are the ids of those to list, if not all."""
    if only is None:
        listed = store.page_of_readouts(tx, contest.id, paging.size, paging.offset, newest_first=True)
    else:
        listed = READOUTS.among(tx, "id", only, f"seq DESC LIMIT {paging.size} OFFSET {paging.offset}")
    total = store.readout_count(tx, contest.id) if only is None else len(only)
    return paged(readouts.examine_each(tx, contest, listed, translate), paging, total)


def any_unchecked(tx: Tx) -> bool:
    return bool(tx.rows("SELECT 1 FROM readouts WHERE warned IS NULL LIMIT 1"))


def check_some(tx: Tx) -> None:
    by_contest = defaultdict(list)
    for readout in READOUTS.where(tx, "warned IS NULL LIMIT ?", CHECKED_AT_ONCE):
        by_contest[readout.contest_id].append(readout)
    for contest_id, own in by_contest.items():
        readouts.note_warned(tx, readouts.examine_each(tx, CONTESTS.require(tx, contest_id), own, str))
