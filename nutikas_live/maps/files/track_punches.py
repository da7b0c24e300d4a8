"""All the costly work on an uploaded track, for the child process. The writer then only stores the result."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from nutikas_live.core.i18n import N_
from nutikas_live.formats.reading import BadFile, note
from nutikas_live.maps.files.tracks import TrackReading, read_track
from nutikas_live.maps.limits import MAX_VISITS_OF_A_FILE
from nutikas_live.maps.model.tracks import Track
from nutikas_live.maps.rules.gps_punches import Ending, Punches, SoFar, punches
from nutikas_live.maps.rules.passes import first_passes
from nutikas_live.rogaine.model.contests import Checkpoint


@dataclass(frozen=True, slots=True)
class Setting:
    """What a track is read against. `so_far` is None unless the contest is punched by GPS."""

    course: Sequence[Checkpoint]
    radius: int
    so_far: SoFar | None


def read_and_punch(path: Path, setting: Setting) -> tuple[TrackReading, Punches]:
    """The reading keeps only each checkpoint's first pass."""
    reading, found = read_track(path.read_bytes(), list(setting.course), setting.radius), Punches()
    if setting.so_far:
        found = punches(reading.passes, Track.unpacked(reading.packed), setting.so_far, Ending.FINAL)
    if len(found.visits) > MAX_VISITS_OF_A_FILE:
        message = N_("The track makes more than the limit of %(limit)s visits.")
        raise BadFile(note(message, limit=MAX_VISITS_OF_A_FILE))
    return replace(reading, passes=first_passes(reading.passes)), found
