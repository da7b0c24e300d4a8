"""Keeps each class's `podium_from` up to date, so that reading whether a podium is decided costs nothing."""

from collections.abc import Container

from nutikas_live.rogaine.extensions import AWAITS_ANY
from nutikas_live.rogaine.model.contests import Contest, ContestClass
from nutikas_live.rogaine.rules.podium import decided_from, points_on_offer
from nutikas_live.rogaine.rules.rulebook import Rulebook
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.leaders import contenders
from nutikas_live.storage import Tx

DUE_TOPIC = "podiums"

_HELD_SCAN = """SELECT 1 FROM facts AS s CROSS JOIN teams AS t ON t.id = s.team_id
                WHERE s.contest_id = ? AND s.outcome = 'held' AND t.class_id = ? LIMIT 1"""
_HAS_FINISHER = "EXISTS (SELECT 1 FROM teams WHERE class_id = classes.id AND finish_dt IS NOT NULL)"


def review(tx: Tx, contest: Contest, class_ids: Container[str] | None = None) -> None:
    """Runs after a change to these classes, or to any. A podium that has flipped is stamped with its revision."""
    classes = CLASSES.where(tx, f"contest_id = ? AND (podium_from IS NOT NULL OR {_HAS_FINISHER})", contest.id)
    was_due = tx.value("SELECT podium_due FROM contests WHERE id = ?", contest.id)
    # What spectators know is how things stood before the last moment that has not been announced.
    told_at = tx.now if was_due is None else min(tx.now, was_due - 1)
    fresh = decided_from_now(tx, contest, [each for each in classes if class_ids is None or each.id in class_ids])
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


def decided_from_now(tx: Tx, contest: Contest, classes: list[ContestClass]) -> dict[str, int | None]:
    """Each class's `podium_from` as things stand. It needs the writer, since a feature may store what it finds."""
    if not classes:
        return {}
    course, moments = checkpoints.by_id(tx, contest.id), dict[str, int | None]()
    for each in classes:
        if any(AWAITS_ANY(tx, contest, each.id)) or tx.rows(_HELD_SCAN, contest.id, each.id):
            moments[each.id] = None
        else:
            rulebook = Rulebook(contest, each, course)
            teams, awards = contenders(tx, each, points_on_offer(rulebook))
            moments[each.id] = decided_from(teams, awards, rulebook, tx.now)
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
