"""What the public may see of maps and tracks. The race's `Board` decides what is secret, and when."""

from nutikas_live.core.errors import NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import iso
from nutikas_live.maps.model.maps import Map
from nutikas_live.maps.rules import track_parts
from nutikas_live.maps.rules.passes import length_of
from nutikas_live.maps.shapes.tracks import LivePositions, RaceTrack, TeamTail, points_of
from nutikas_live.maps.store import trackers, tracks
from nutikas_live.maps.store.maps import MAPS
from nutikas_live.rogaine.public import Board
from nutikas_live.rogaine.store.teams import from_lobbies
from nutikas_live.storage import Tx

# Of each team, in the live positions.
TAIL_FIXES = 16


def own_map(tx: Tx, board: Board) -> Map | None:
    return MAPS.get(tx, board.contest.map_id) if board.shows_map else None


def _shown_time(tx: Tx, board: Board, team_id: str) -> tuple[int, int] | None:
    """From the start to the finish. With no finish it ends at the last checkpoint: the rest may be the way home."""
    team = board.team_table.get(tx, team_id) if board.reveals_routes and board.shows_positions(tx, team_id) else None
    if team is None or team.contest_id != board.contest.id or team.start_dt is None:
        return None
    if team.finish_dt is not None:
        return team.start_dt, team.finish_dt
    return team.start_dt, max((each.dt for each in board.route(tx, team_id) if each.counts), default=team.start_dt)


def has_track(tx: Tx, board: Board, team_id: str) -> bool:
    shown = _shown_time(tx, board, team_id)
    return shown is not None and tracks.has_any(tx, team_id, *shown)


def track(tx: Tx, board: Board, team_id: str) -> RaceTrack:
    if (shown := _shown_time(tx, board, team_id)) is None or not tracks.has_any(tx, team_id, *shown):
        raise NotFound(N_("The team has no track to show."))
    line = track_parts.for_drawing(track_parts.race_line(tracks.of_team(tx, team_id), *shown))
    return {"startDT": iso(shown[0]), "metres": length_of(line), "points": points_of(line, shown[0])}


def positions(tx: Tx, board: Board) -> LivePositions:
    """Of the teams that were racing at the tracked moment. While frozen, as they were known at the freeze."""
    contest, moment = board.contest, board.tracked_moment
    if moment is None:
        raise NotFound(N_("This contest shows no live positions."))
    rules, hidden = {each.id: each for each in board.classes(tx)}, from_lobbies(tx, contest.id)
    starts = {
        team.id: team.start_dt or 0
        for team in board.team_table.where(tx, "contest_id = ?", contest.id)
        if team.id not in hidden and track_parts.is_followed(team, rules[team.class_id], contest, moment)
    }
    tails = trackers.tails(tx, contest.id, moment, board.moment + (not board.frozen), TAIL_FIXES)
    racing = ((team_id, tail.between(starts[team_id], moment)) for team_id, tail in tails if team_id in starts)
    newest = dict(sorted((each for each in racing if each[1]), key=lambda each: each[1].times[-1]))
    teams: list[TeamTail] = [{"teamId": each, "points": points_of(newest[each], moment)} for each in sorted(newest)]
    return {"dt": iso(moment), "delay": contest.tracking_delay or 0, "teams": teams}
