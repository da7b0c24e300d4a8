"""The checkpoints that a team's track passed with no scan, and an organiser's word that one counts."""

from operator import attrgetter

from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.maps.limits import MAX_FIXES_FOR_THE_CONSOLE
from nutikas_live.maps.model.tracks import Track
from nutikas_live.maps.rules.passes import Circles, Pass, first_passes
from nutikas_live.maps.store import tracks
from nutikas_live.rogaine.actions import paper_records, permissions
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint, Contest, Kind
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import Report, Source
from nutikas_live.storage import Database, Tx

_GONE = N_("That pass already counts, or its track has been deleted.")


def _race_time(contest: Contest, team: Team) -> tuple[int, int]:
    """From the team's start to its finish. For one that it lacks, the contest's opening or close stands in."""
    return team.start_dt or contest.open_from, team.finish_dt or contest.open_to


def tracks_in_race(tx: Tx, contest: Contest, team: Team) -> list[Track]:
    return tracks.of_team(tx, team.id, *_race_time(contest, team), MAX_FIXES_FOR_THE_CONSOLE)


def tracks_left_out(tx: Tx, contest: Contest, team: Team) -> int:
    found = tracks.sources(tx, team.id, *_race_time(contest, team))
    return len(found) - len(tracks.in_use(found))


def _is_lacking(state: TeamState, checkpoint: Checkpoint) -> bool:
    if checkpoint.kind in TIMED:
        return state.team.time_of(Kind(checkpoint.kind)) is None
    return not any(each.counts and each.checkpoint_id == checkpoint.id for each in state.markings)


def passes(state: TeamState, own_tracks: list[Track]) -> list[Pass]:
    """A pass of each checkpoint that the team has no visit to, and of a start or a finish if it lacks that time."""
    near = Circles(state.course.by_id.values(), state.contest.gps_radius)
    every = sorted((each for track in own_tracks for each in near.passes(track)), key=attrgetter("dt"))
    if not (firsts := first_passes(each for each in every if each.checkpoint.kind not in TIMED)):
        return []
    starts = [each for each in every if each.checkpoint.kind == Kind.START and each.dt <= firsts[0].dt]
    finishes = [each for each in every if each.checkpoint.kind == Kind.FINISH and each.dt >= firsts[-1].dt]
    return [each for each in (*starts[-1:], *firsts, *finishes[:1]) if _is_lacking(state, each.checkpoint)]


async def count(db: Database, actor: Actor, team_id: str, checkpoint_id: str) -> None:
    """A reader looks through the tracks, so that no scan waits for that."""
    await db.write(_count, actor, team_id, await db.read(_find, actor, team_id, checkpoint_id))


def _find(tx: Tx, actor: Actor, team_id: str, checkpoint_id: str) -> Pass:
    _, state = load_team(tx, permissions.team(tx, actor, team_id).id)
    in_race = tracks_in_race(tx, state.contest, state.team)
    if found := next((each for each in passes(state, in_race) if each.checkpoint.id == checkpoint_id), None):
        return found
    raise NotFound(_GONE)


def _count(tx: Tx, actor: Actor, team_id: str, found: Pass) -> None:
    ledger, state = load_team(tx, permissions.team(tx, actor, team_id).id)
    checkpoint = state.course.by_id.get(found.checkpoint.id)
    if checkpoint is None or not _is_lacking(state, checkpoint):
        raise NotFound(_GONE)
    report = Report(None, found.dt, found.dt, tx.now, None, *found.position, Source.TRACK)
    paper_records.vouch_for(ledger, state, actor, [paper_records.Line(checkpoint, report)], "team.pass")
