"""The checkpoints that a team's track passed with no scan, and an organiser's word that one counts."""

from operator import attrgetter

from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.maps.model.tracks import Track
from nutikas_live.maps.rules.passes import Circles, Pass, first_passes
from nutikas_live.maps.store import tracks
from nutikas_live.rogaine.actions import paper_records, permissions
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.team_state import TeamState
from nutikas_live.rogaine.model.contests import TIMED, Contest, Kind
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import Report, Source
from nutikas_live.storage import Tx


def tracks_in_race(tx: Tx, contest: Contest, team: Team) -> list[Track]:
    """From the team's start to its finish. For one that it lacks, the contest's opening or close stands in."""
    first, last = team.start_dt or contest.open_from, team.finish_dt or contest.open_to
    return tracks.of_team(tx, team.id, first, last)


def passes(state: TeamState, own_tracks: list[Track]) -> list[Pass]:
    """A pass of each checkpoint that the team has no visit to, and of a start or a finish if it lacks that time."""
    near, team = Circles(state.course.by_id.values(), state.contest.gps_radius), state.team
    every = sorted((each for track in own_tracks for each in near.passes(track)), key=attrgetter("dt"))
    if not (firsts := first_passes(each for each in every if each.checkpoint.kind not in TIMED)):
        return []
    visited = {each.checkpoint_id for each in state.markings if each.counts}
    starts = [each for each in every if each.checkpoint.kind == Kind.START and each.dt <= firsts[0].dt]
    finishes = [each for each in every if each.checkpoint.kind == Kind.FINISH and each.dt >= firsts[-1].dt]
    return [
        *(starts[-1:] if team.start_dt is None else ()),
        *(each for each in firsts if each.checkpoint.id not in visited),
        *(finishes[:1] if team.finish_dt is None else ()),
    ]


def count(tx: Tx, actor: Actor, team_id: str, checkpoint_id: str) -> None:
    ledger, state = load_team(tx, permissions.team(tx, actor, team_id).id)
    in_race = tracks_in_race(tx, state.contest, state.team)
    found = next((each for each in passes(state, in_race) if each.checkpoint.id == checkpoint_id), None)
    if found is None:
        raise NotFound(N_("That pass already counts, or its track has been deleted."))
    report = Report(None, found.dt, found.dt, tx.now, None, *found.position, Source.TRACK)
    paper_records.vouch_for(ledger, state, actor, [paper_records.Line(found.checkpoint, report)], "team.pass")
