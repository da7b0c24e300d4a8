"""Visits that come from a tracker's fixes or from an uploaded track, where a contest is punched by GPS."""

from collections.abc import Callable

from nutikas_live.maps.model.tracks import Tracker
from nutikas_live.maps.rules import gps_punches
from nutikas_live.maps.rules.gps_punches import Ending, Punches, SoFar
from nutikas_live.maps.rules.passes import Circles
from nutikas_live.maps.rules.strays import LONGEST_DOUBT_SECONDS, LONGEST_GAP_SECONDS, sifted
from nutikas_live.maps.store import trackers
from nutikas_live.maps.store.trackers import TRACKERS, Received
from nutikas_live.rogaine.actions import intake
from nutikas_live.rogaine.actions.corrections import ledger_for_scans
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.contests import TIMED, Kind
from nutikas_live.rogaine.model.visits import FROM_FIXES, Fact, Outcome, Reason, Report, Source
from nutikas_live.rogaine.rules import admission
from nutikas_live.storage import Tx

# How much of a tracker's track is looked at, before and after its news. A start is told only at the first checkpoint.
LOOK_BACK_SECONDS = 4 * LONGEST_GAP_SECONDS + LONGEST_DOUBT_SECONDS
LOOK_BACK_FOR_A_START_SECONDS = 3 * 3600
LOOK_AHEAD_SECONDS = 3600


def _is_own(state: TeamState, visit: Fact, member: str | None) -> bool:
    """One member's visit is the whole team's, unless every member must come."""
    return not state.rulebook.rules.every_member or member is None or visit.user_team_id == member


def _finishes(state: TeamState, member: str | None) -> list[Fact]:
    """The one that ends this member's race, and then those that repeat it."""
    finish = state.team.finish_dt
    found = sorted((f for f in state.facts if state.kind_of(f) == Kind.FINISH and not f.is_stopped), key=lambda f: f.dt)
    if state.rulebook.rules.every_member and (member or finish is None):
        return [each for each in found if each.user_team_id == member and each.outcome == Outcome.ACCEPTED]
    return [each for each in found if finish is not None and 0 <= each.dt - finish <= admission.SAME_MOMENT_SECONDS]


def _so_far(state: TeamState, member: str | None) -> SoFar:
    contest, team, finishes = state.contest, state.team, _finishes(state, member)
    own = [each for each in state.facts if _is_own(state, each, member)]
    return SoFar(
        window=contest.window,
        earliest_start=(team.planned_start or contest.open_from) - admission.SAME_MOMENT_SECONDS,
        duration=state.contest_class.duration,
        start=team.start_dt,
        finish=finishes[0].dt if finishes else team.finish_dt,
        may_be_a_stop=bool(finishes)
        and not state.is_set(Kind.FINISH)
        and all(f.source in FROM_FIXES for f in finishes),
        known=[(each.checkpoint_id, dt) for each in own for dt in {each.dt, each.claimed_dt}],
        visits=[(each.checkpoint_id, each.dt) for each in own if each.is_marking and state.kind_of(each) not in TIMED],
        course=list(state.course.by_id.values()),
        radius=contest.gps_radius,
    )


def _store(state: TeamState, member: str | None, found: Punches, source: Source, arrival: Callable[[int], int]) -> None:
    """With no `member` it is an organiser's word, and is taken after the finish and the close too."""
    if found.reopens:
        for finish in _finishes(state, member):
            state.remove(finish)
            state.bar(finish, Reason.RACED_ON)
        state.judge(corrected=True)  # What follows must not count as having come after the finish.
    for each in found.visits:
        received = arrival(each.dt)
        dt = admission.effective_time(state.contest, each.checkpoint, each.dt, received) if member else each.dt
        report = Report(member, dt, each.dt, received, 0 if member else None, *each.position, source)
        intake.take(state, each.checkpoint, report)
    state.judge()


def before_file(tx: Tx, team_id: str, member: str | None) -> SoFar:
    return _so_far(load_team(tx, team_id)[1], member)


def from_file(tx: Tx, team_id: str, member: str | None, found: Punches) -> None:
    """`found` must have been worked out from what `before_file` now gives."""
    ledger, state = load_team(tx, team_id)
    _store(state, member, found, Source.TRACK, lambda dt: tx.now)
    ledger.save()


def from_fixes(tx: Tx, tracker_id: int, fixes: list[Received], since: int) -> None:
    """Stores fixes that may have reached or left a checkpoint, and punches in the same transaction."""
    trackers.add_fixes(tx, {tracker_id: fixes})
    if tracker := TRACKERS.get(tx, tracker_id):
        _review(tx, tracker, min(since, tracker.review_from or since), max(fix.dt for fix, _ in fixes), Ending.OPEN)


def review_due(tx: Tx, tracker_id: int, fixes: list[Received]) -> None:
    """For a pass that has not ended in the time that it was given."""
    trackers.add_fixes(tx, {tracker_id: fixes})
    tracker = TRACKERS.get(tx, tracker_id)
    if tracker and tracker.review_from is not None and (tracker.review_at or 0) <= tx.now:
        _review(tx, tracker, tracker.review_from, tracker.review_from, Ending.WAITED_OUT)


def _circles(state: TeamState) -> Circles:
    key, revision = ("circles", state.contest.id), state.contest.reshaped_revision
    known: tuple[int, Circles] | None = state.tx.cache.get(key)
    if known is None or known[0] != revision:
        known = state.tx.cache[key] = revision, Circles(state.course.by_id.values(), state.contest.gps_radius)
    return known[1]


def _review(tx: Tx, tracker: Tracker, first: int, last: int, ending: Ending) -> None:
    ledger = ledger_for_scans(tx, [tracker.team_id])
    state = ledger.states[tracker.team_id]
    contest, member, found = state.contest, tracker.user_team_id, Punches()
    if contest.gps_punching and contest.deleted_at is None and trackers.welcome(tx, "id = ?", tracker.id):
        back = LOOK_BACK_FOR_A_START_SECONDS if state.team.start_dt is None else LOOK_BACK_SECONDS
        track, on_trial = sifted(trackers.track_of(tx, tracker.id, first - back, last + LOOK_AHEAD_SECONDS))
        # A stay that began before the track does has been dealt with, and would only be told twice.
        seen_whole = first - back + LONGEST_GAP_SECONDS
        passes = [each for each in _circles(state).passes(track) if each.entered >= seen_whole]
        found = gps_punches.punches(passes, track, _so_far(state, member), ending, on_trial)
    if found.visits or found.reopens:
        _store(state, member, found, Source.TRACKER, lambda dt: trackers.received_at(tx, tracker.id, dt))
    ledger.save()
    waits = found.unsettled
    tracker.review_at, tracker.review_from = (tx.now + found.wait, waits.dt) if waits else (None, None)
    TRACKERS.update(tx, tracker, only=("review_at", "review_from"))
