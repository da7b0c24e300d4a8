"""Contests, their revisions, and the public's copy of a frozen one."""

from functools import partial

from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.store import checkpoints, generated_texts
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.podiums import await_undecided, review
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.storage import Table, Tx
from nutikas_live.storage.revisions import Skip


class _Contests(Table[Contest]):
    def get(self, tx: Tx, key: object) -> Contest | None:
        """Whoever loads one contest waits for its correction. A list of them does not, so take no results from it."""
        contest = super().get(tx, key)
        if contest and contest.settled_revision is not None:
            tx.wait_for(contest.id)
        return contest


CONTESTS = _Contests("contests", Contest)

_ORGANISED_BY = "organisation_id IN (SELECT organisation_id FROM organisers WHERE user_id = ?)"


def topic(contest_id: str) -> str:
    return f"contest:{contest_id}"


def visible(tx: Tx) -> list[Contest]:
    """Also the unlisted ones, so this is not for showing to the public."""
    return CONTESTS.where(tx, "visible_from <= ? AND deleted_at IS NULL ORDER BY open_from DESC, id DESC", tx.now)


def listed(tx: Tx) -> list[Contest]:
    return [contest for contest in visible(tx) if not contest.unlisted]


def is_unlisted(tx: Tx, contest_id: str) -> bool:
    """It waits for no correction."""
    return bool(tx.value("SELECT unlisted FROM contests WHERE id = ?", contest_id))


def organised_by(tx: Tx, user_id: str) -> list[Contest]:
    return CONTESTS.where(tx, f"{_ORGANISED_BY} AND deleted_at IS NULL ORDER BY open_to DESC, id DESC", user_id)


def deleted_of(tx: Tx, user_id: str) -> list[Contest]:
    return CONTESTS.where(tx, f"{_ORGANISED_BY} AND deleted_at IS NOT NULL ORDER BY deleted_at DESC", user_id)


def has_shown_texts(tx: Tx, contest: Contest) -> bool:
    """Whether the public has been able to read QR texts, which it can only if they were typed, in some team's route."""
    if tx.now < contest.visible_from or not contest.has_revealed(tx.now):
        return False
    has_routes = tx.value("SELECT 1 FROM markings WHERE contest_id = ? LIMIT 1", contest.id) is not None
    return has_routes and not all(
        generated_texts.holds(tx, each.cpid) for each in checkpoints.of_contest(tx, contest.id)
    )


def begin_change(
    tx: Tx,
    contest_id: str,
    *,
    structure: bool = False,
    points_moved: bool = False,
    header: bool = False,
    notice: bool = False,
    podiums: frozenset[str] | None = None,
) -> int:
    """Call this before changing anything in a contest, and stamp the changed rows with the revision that it returns.

    It takes the public's copy if a freeze has come due, and wakes the channels after the commit. `structure` makes
    them send a snapshot; `header` does so even while frozen; `points_moved` among the latest markings needs one only
    for those who take no patches; `notice` tells organisers that something waits for them.
    Once the change is made, podiums are looked at again: those of the classes in `podiums`, or else all.
    """
    # The freeze is tested in Python: SQLite 3.40 gets `IS NULL` wrong in a RETURNING clause.
    [(revision, frozen_revision, freeze_from, settled_revision)] = tx.rows(
        """UPDATE contests SET revision = revision + 1,
               structure_revision = iif(?, revision + 1, structure_revision),
               reshaped_revision = iif(?, revision + 1, reshaped_revision),
               header_revision = iif(?, revision + 1, header_revision),
               notice_revision = iif(?, revision + 1, notice_revision)
           WHERE id = ? RETURNING revision, frozen_revision, freeze_from, settled_revision""",
        structure or header or points_moved,
        structure or header,
        header,
        notice,
        contest_id,
    )
    if settled_revision is not None:  # The copy, the channels and the podiums are left to the correction's end.
        tx.wait_for(contest_id)
        return int(revision)
    if frozen_revision is None and freeze_from is not None and freeze_from <= tx.now:
        _freeze(tx, contest_id, revision - 1)
    tx.announce(topic(contest_id))
    if podiums is None or podiums:
        tx.afterwards["podiums", contest_id, podiums] = partial(_review_podiums, tx, contest_id, podiums)
    return int(revision)


def begin_correction(tx: Tx, contest: Contest) -> None:
    """Shuts the contest to all but scans."""
    # Nobody has seen a revision that this transaction has raised.
    settled = contest.revision - (topic(contest.id) in tx.topics)
    begin_change(tx, contest.id, podiums=frozenset())
    tx.run("UPDATE contests SET settled_revision = ?, podium_due = NULL WHERE id = ?", settled, contest.id)
    tx.leave_unfinished(contest.id)


def end_correction(tx: Tx, contest_id: str) -> None:
    if tx.run("UPDATE contests SET settled_revision = NULL WHERE id = ? AND settled_revision NOT NULL", contest_id):
        # The podiums come first, since a freeze that has come due meanwhile copies them.
        _review_podiums(tx, contest_id, None)
        begin_change(tx, contest_id, structure=True, notice=True, podiums=frozenset())


def being_corrected(tx: Tx) -> list[str]:
    return tx.all(str, "SELECT id FROM contests WHERE settled_revision IS NOT NULL")


def note_tracks_changed(tx: Tx, contest_id: str) -> None:
    """Ends the public's cached tracks and positions, which change with no change to the standings."""
    tx.run("UPDATE contests SET track_revision = track_revision + 1 WHERE id = ?", contest_id)


def skip_revisions(tx: Tx, skip: Skip) -> None:
    tx.run("UPDATE contests SET header_revision = max(header_revision, skipped_to)")
    skip.advance_resumable(tx, CONTESTS.name)
    await_undecided(tx)


def _review_podiums(tx: Tx, contest_id: str, class_ids: frozenset[str] | None) -> None:
    if (contest := CONTESTS.get(tx, contest_id)) and not contest.is_being_corrected:
        review(tx, contest, class_ids)


def _freeze(tx: Tx, contest_id: str, revision: int) -> None:
    sql = "UPDATE contests SET frozen_revision = ?, frozen_closed = open_to <= freeze_from WHERE id = ?"
    tx.run(sql, revision, contest_id)
    tx.run(f"INSERT INTO frozen_classes SELECT {CLASSES.columns} FROM classes WHERE contest_id = ?", contest_id)
    tx.run(f"INSERT INTO frozen_teams SELECT {TEAMS.columns} FROM teams WHERE contest_id = ?", contest_id)
    tx.run("INSERT INTO frozen_markings SELECT * FROM live_markings WHERE contest_id = ?", contest_id)


def thaw(tx: Tx, contest_id: str, revision: int) -> None:
    """The markings that waited are stamped again, so that they are news to every spectator, whatever their `seq`."""
    waited = "contest_id = ?2 AND revision > (SELECT frozen_revision FROM contests WHERE id = ?2)"
    tx.run(f"UPDATE facts SET revision = ?1 WHERE {waited}", revision, contest_id)
    tx.run("UPDATE contests SET frozen_revision = NULL, freeze_from = NULL WHERE id = ?", contest_id)
    for table in ("frozen_classes", "frozen_teams", "frozen_markings"):
        tx.run(f"DELETE FROM {table} WHERE contest_id = ?", contest_id)


def delete_with_everything(tx: Tx, contest_id: str) -> None:
    for table in ("facts", "teams", "checkpoints", "classes"):
        tx.run(f"DELETE FROM {table} WHERE contest_id = ?", contest_id)
    CONTESTS.delete(tx, contest_id)
    tx.announce(topic(contest_id))
