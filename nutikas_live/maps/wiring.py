"""Adds maps and GPS to the race."""

from collections.abc import AsyncIterator

from aiohttp import web

from nutikas_live.accounts.guests import HAND_OVERS
from nutikas_live.core.background import BackgroundTask, running
from nutikas_live.core.i18n import N_
from nutikas_live.formats.worker import FileQueue
from nutikas_live.maps import tasks
from nutikas_live.maps.actions import erasing, tiles, tracking
from nutikas_live.maps.actions.maps import MAP_UPLOADS, MapUploads
from nutikas_live.maps.actions.tracks import TRACK_UPLOADS, TrackUploads
from nutikas_live.maps.api import maps, tracks
from nutikas_live.maps.pages import map_page, on_the_map, track_page
from nutikas_live.maps.store import trackers
from nutikas_live.maps.store.tracks import hand_over, owners
from nutikas_live.rogaine import extensions
from nutikas_live.rogaine.access import FILE_QUEUE
from nutikas_live.web.app_keys import CLOCK, DB
from nutikas_live.web.cache import LatestCache
from nutikas_live.web.routes import add_routes

_AUDIT_TITLES = {
    "team.track": N_("Track uploaded"),
    "team.trackDelete": N_("Tracks deleted"),
    "team.oneTrackDelete": N_("One track deleted"),
    "team.ownTrackDelete": N_("A member deleted their own track"),
    "team.pass": N_("Counted from the track"),
}


def setup(app: web.Application) -> None:
    extensions.POSITIONS.add(app[DB], tracking.last_positions)
    extensions.LOGINS_IN_USE.add(app[DB], owners)
    app[HAND_OVERS].append(hand_over)
    extensions.OWN_MAP.add(app[DB], tiles.details)
    extensions.CONTEST_LINKS.add(app[DB], on_the_map.links)
    extensions.TEAM_PROGRESS.add(app[DB], on_the_map.team_progress)
    extensions.DISCARD_SOME.add(app[DB], trackers.discard_one)
    extensions.ERASE_SOME.add(app[DB], erasing.erase_some)
    extensions.ERASE.add(app[DB], erasing.erase)
    extensions.HAS_PRIVATE.add(app[DB], erasing.has_fixes)
    extensions.PURGE_SOME.add(app[DB], erasing.purge_some)
    extensions.AUDIT_TITLES.add(app[DB], lambda tx: _AUDIT_TITLES)
    path = f"{map_page.routes.prefix}/map"
    app[extensions.TABS].append(extensions.Tab(N_("Map"), path, lambda contest: contest.uses_maps, N_("Map and GPS")))
    app[extensions.PANELS]["team.buttons"].append("maps/team_button.html")
    app[extensions.PANELS]["team.notices"].append("maps/team_notice.html")
    app[extensions.PANELS]["race_screen"].append("maps/own_track.html")
    app[MAP_UPLOADS] = MapUploads(app[DB])
    app[TRACK_UPLOADS] = TrackUploads(app[DB], app[FILE_QUEUE])
    app[maps.REPLIES], app[maps.ROUTE_QUEUE] = LatestCache(size=128), FileQueue()
    app.cleanup_ctx.append(_sweep_maps)
    tasks.setup(app)
    add_routes(app, maps.public, maps.organiser, tracks.of_member, tracks.of_tracker, tracks.organiser)
    add_routes(app, map_page.routes, track_page.routes, on_the_map.routes)


async def _sweep_maps(app: web.Application) -> AsyncIterator[None]:
    async with running(BackgroundTask("Removing unused maps", app[CLOCK], app[MAP_UPLOADS].sweep).run()):
        yield
