"""Noting the fixes that are dropped, and telling the member and the organiser what a tracker sends."""

from collections.abc import Iterable
from contextlib import suppress

from nutikas_live.core.errors import Translate, Unavailable
from nutikas_live.maps.actions import tracks
from nutikas_live.maps.model.arrivals import Arrivals, Drop
from nutikas_live.maps.model.tracks import Tracker
from nutikas_live.maps.rules.arrivals import last_heard
from nutikas_live.maps.shapes.arrivals import ArrivalNote, OwnTrackAndArrivals, notes
from nutikas_live.maps.store import arrivals, trackers
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.store.contests import CONTESTS
from nutikas_live.storage import Database, Tx

# An app that is set up wrongly sends a bad fix every few seconds, and must not cost a commit each time.
REPEAT_SECONDS = 60
OTHER_FIELDS_SECONDS = 5


class DropNotes:
    def __init__(self, db: Database) -> None:
        self._db = db
        self._writing: set[int] = set()

    async def note(self, tracker_id: int, drops: Iterable[Drop], now: int) -> None:
        """A note that cannot be stored is given up, since the app must not be made to send the fix again."""
        news = {each.reason: each for each in drops}
        for noted, received_at in self._db.peek(arrivals.drops_of, tracker_id):
            drop = news.get(noted.reason)
            if drop and now - received_at < (REPEAT_SECONDS if drop.fields == noted.fields else OTHER_FIELDS_SECONDS):
                del news[noted.reason]
        if news and tracker_id not in self._writing:
            self._writing.add(tracker_id)
            try:
                with suppress(Unavailable):
                    await self._db.writer.after_round()
                    await self._db.write(arrivals.note_drops, tracker_id, news.values())
            finally:
                self._writing.remove(tracker_id)


def _notes(tx: Tx, team: Team, found: Arrivals, translate: Translate) -> list[ArrivalNote]:
    contest = CONTESTS.require(tx, team.contest_id)
    return notes(found, contest, team.finish_dt is not None or contest.is_closed(tx.now), tx.now, translate)


def with_own_track(tx: Tx, holder_id: str, user_team_id: str, translate: Translate) -> OwnTrackAndArrivals:
    team, files, sending = tracks.sent_by(tx, holder_id, user_team_id)
    found = (arrivals.of_tracker(tx, each.id) for each in sending)
    latest = max(found, key=last_heard, default=Arrivals(None, ()))
    return {**tracks.own(tx, team, files, sending), "arrivals": _notes(tx, team, latest, translate)}


def of_team(tx: Tx, team: Team, translate: Translate) -> list[tuple[Tracker, list[ArrivalNote]]]:
    """Each tracker that has been heard from, unless it is shut out."""
    sending = trackers.welcome(tx, "team_id = ?", team.id)
    return [(each, told) for each in sending if (told := _notes(tx, team, arrivals.of_tracker(tx, each.id), translate))]
