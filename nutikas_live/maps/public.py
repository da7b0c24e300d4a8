"""What the public may see of maps and tracks. The race's `Board` decides what is secret, and when."""

from collections.abc import Collection, Mapping
from itertools import accumulate

from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import iso
from nutikas_live.maps.limits import MAX_FIXES_FOR_THE_PUBLIC
from nutikas_live.maps.model.maps import Map
from nutikas_live.maps.model.tracks import Track
from nutikas_live.maps.rules import on_course, track_parts
from nutikas_live.maps.rules.lengths import length_of
from nutikas_live.maps.rules.on_course import Area
from nutikas_live.maps.rules.strays import without_strays
from nutikas_live.maps.shapes.tracks import LivePositions, RaceTrack, TeamTail, points_of
from nutikas_live.maps.store import trackers, tracks
from nutikas_live.maps.store.maps import MAPS
from nutikas_live.rogaine.model.contests import Checkpoint
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.public import Board
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.storage import Tx, json_list

# Of each team, in the live positions.
TAIL_FIXES = 16


def own_map(tx: Tx, board: Board) -> Map | None:
    return MAPS.get(tx, board.contest.map_id) if board.shows_map else None


def _area(tx: Tx, board: Board, places: Mapping[str, Checkpoint]) -> Area:
    """While some checkpoint's place is unknown, all of the contest's map may be the course."""
    around = [each.place for each in places.values() if each.place]
    is_whole = around and len(around) == CHECKPOINTS.count(tx, "contest_id = ?", board.contest.id)
    sheet = None if is_whole else MAPS.get(tx, board.contest.map_id)
    return Area([*around, *(sheet.corners if sheet else ())])


def _shown_time(tx: Tx, board: Board, team: Team) -> tuple[int, int] | None:
    """From the start to the finish. With no finish it ends at the last checkpoint: the rest may be the way home."""
    if not board.shows_route_of(team) or team.start_dt is None:
        return None
    if team.finish_dt is not None:
        return team.start_dt, team.finish_dt
    return team.start_dt, max((each.dt for each in board.route(tx, team) if each.counts), default=team.start_dt)


def may_have_track(tx: Tx, board: Board, team: Team) -> bool:
    """Quick, for a whole class. It does not look at where the track goes."""
    shown = _shown_time(tx, board, team)
    return shown is not None and tracks.has_any(tx, team.id, *shown)


def race_line(tx: Tx, board: Board, team: Team) -> list[Track]:
    """All that is shown of the team's tracks, in unbroken pieces."""
    shown = _shown_time(tx, board, team)
    if not shown or not (own := tracks.of_team(tx, team.id, *shown, MAX_FIXES_FOR_THE_PUBLIC)):
        return []
    places, visits = board.places(tx, team.id), [each for each in board.route(tx, team) if each.counts]
    return on_course.race_line(own, visits, places, _area(tx, board, places))


def track(tx: Tx, board: Board, team_id: str) -> RaceTrack:
    team = board.team_table.first(tx, "id = ? AND contest_id = ?", team_id, board.contest.id)
    if team is None or team.start_dt is None or not (line := race_line(tx, board, team)):
        raise NotFound(N_("The team has no track to show."))
    points = [point for piece in line for point in points_of(piece, team.start_dt)]
    breaks = list(accumulate(map(len, line[:-1])))
    return {"startDT": iso(team.start_dt), "metres": length_of(line), "points": points, "breaks": breaks}


def _last_visits(
    tx: Tx, board: Board, team_ids: Collection[str], places: Mapping[str, Checkpoint], moment: int
) -> dict[str, tuple[int, Checkpoint]]:
    """When and where each team had last been by then, of the checkpoints whose place is known."""
    sql = f"""SELECT team_id, max(dt), checkpoint_id FROM {board.marking_table.name}
              WHERE team_id IN (SELECT value FROM json_each(?)) AND counts AND dt <= ?
              AND +checkpoint_id IN (SELECT value FROM json_each(?)) GROUP BY team_id"""
    rows = tx.rows(sql, json_list(team_ids), moment, json_list(places))
    return {team_id: (dt, places[checkpoint_id]) for team_id, dt, checkpoint_id in rows}


def positions(tx: Tx, board: Board) -> LivePositions:
    """Of the teams that were racing at the tracked moment. While frozen, as they were known at the freeze."""
    contest, moment = board.contest, board.tracked_moment
    if moment is None:
        raise NotFound(N_("This contest shows no live positions."))
    rules = {each.id: each for each in board.classes(tx)}
    starts = {
        team.id: team.start_dt or 0
        for team in board.team_table.where(tx, "contest_id = ?", contest.id)
        if board.shows_visits_of(team) and track_parts.is_followed(team, rules[team.class_id], contest, moment)
    }
    known_before, places = board.moment + (not board.frozen), board.places(tx)
    tails = [each for each in trackers.tails(tx, contest.id, moment, known_before, TAIL_FIXES) if each[1] in starts]
    visits = _last_visits(tx, board, {team_id for _, team_id, _ in tails}, places, moment)
    asked = {tracker_id: visits[team_id][0] for tracker_id, team_id, _ in tails if team_id in visits}
    was_at, area = trackers.places_at(tx, asked, known_before), _area(tx, board, places)
    racing = (
        (team_id, area.part_of(without_strays(tail).between(starts[team_id], moment)))
        for tracker_id, team_id, tail in tails
        if team_id not in visits or not on_course.has_left(was_at.get(tracker_id), visits[team_id][1])
    )
    newest = dict(sorted((each for each in racing if each[1]), key=lambda each: each[1].times[-1]))
    teams: list[TeamTail] = [{"teamId": each, "points": points_of(newest[each], moment)} for each in sorted(newest)]
    return {"dt": iso(moment), "delay": contest.tracking_delay or 0, "teams": teams}
