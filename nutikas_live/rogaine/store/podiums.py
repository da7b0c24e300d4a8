"""Keeps each class's `podium_from` up to date, so that reading whether a podium is decided costs nothing."""

from collections.abc import Container

from nutikas_live.rogaine.extensions import AWAITED
from nutikas_live.rogaine.model.contests import Contest, ContestClass
from nutikas_live.rogaine.rules.podium import decided_from
from nutikas_live.rogaine.rules.rulebook import Rulebook
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.teams import of_class
from nutikas_live.storage import Tx

DUE_TOPIC = "podiums"

_IN_CONTEST = "team_id IN (SELECT id FROM teams WHERE contest_id = ?)"
_HAS_FINISHER = "EXISTS (SELECT 1 FROM teams WHERE class_id = classes.id AND finish_dt IS NOT NULL)"


def review(tx: Tx, contest: Contest, class_ids: Container[str] | None = None) -> None:
    """Runs after a change to these classes, or to any. A podium that has flipped is stamped with its revision."""
    classes = CLASSES.where(tx, f"contest_id = ? AND (podium_from IS NOT NULL OR {_HAS_FINISHER})", contest.id)
    was_due = tx.value("SELECT podium_due FROM contests WHERE id = ?", contest.id)
    # What spectators know is how things stood before the last moment that has not been announced.
    told_at = tx.now if was_due is None else min(tx.now, was_due - 1)
    fresh = _decided_from(tx, contest, [each for each in classes if class_ids is None or each.id in class_ids])
    for each in classes:
        moment = fresh.get(each.id, each.podium_from)
        was_decided, unchanged = each.podium_decided(told_at), moment == each.podium_from
        each.podium_from = moment
        if each.podium_decided(tx.now) != was_decided:
            each.podium_revision = contest.revision
        elif unchanged or was_decided:
            continue
        CLASSES.update(tx, each, only=("podium_from", "podium_revision"))
    # The close needs no write: it sends a snapshot by itself.
    moments = (each.podium_from for each in classes if each.podium_from)
    due = min((moment for moment in moments if tx.now < moment < contest.open_to), default=None)
    if due != was_due:
        tx.run("UPDATE contests SET podium_due = ? WHERE id = ?", due, contest.id)
        tx.announce(DUE_TOPIC)


def _decided_from(tx: Tx, contest: Contest, classes: list[ContestClass]) -> dict[str, int | None]:
    if not classes:
        return {}
    held = """SELECT DISTINCT t.class_id FROM facts AS s CROSS JOIN teams AS t ON t.id = s.team_id
              WHERE s.contest_id = ? AND s.outcome = 'held'"""
    waiting = set(tx.all(str, held, contest.id))
    jury = f"SELECT team_id, sum(points) FROM adjustments WHERE points > 0 AND {_IN_CONTEST} GROUP BY team_id"
    awards = dict(tx.rows(jury, contest.id))
    course = checkpoints.by_id(tx, contest.id)
    moments = {}
    for each in classes:
        teams = [] if each.id in waiting else of_class(tx, each)
        teams = [] if AWAITED.gather(tx, contest, teams) else teams
        moments[each.id] = decided_from(teams, awards, Rulebook(contest, each, course), tx.now)
    return moments


def next_due(tx: Tx) -> tuple[str, int] | None:
    """The contest in which time alone next decides a podium, and when."""
    rows = tx.rows("SELECT id, podium_due FROM contests WHERE podium_due IS NOT NULL ORDER BY podium_due LIMIT 1")
    return rows[0] if rows else None


def await_undecided(tx: Tx) -> None:
    """A clock that has stepped back undoes a podium that time had decided. It has to be announced again."""
    tx.run(
        """UPDATE contests SET podium_due = first FROM (
               SELECT contest_id, min(podium_from) AS first FROM classes WHERE podium_from > ? GROUP BY contest_id
           ) WHERE id = contest_id AND first < coalesce(podium_due, open_to)""",
        tx.now,
    )
    tx.announce(DUE_TOPIC)
