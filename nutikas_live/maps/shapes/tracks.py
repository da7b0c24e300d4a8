"""Tracks and live positions, in requests and replies."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from nutikas_live.core.validation import IsoTime, Model, Time, iso
from nutikas_live.maps.limits import MAX_FIXES_IN_A_BATCH
from nutikas_live.maps.model.tracks import MILLION, Track
from nutikas_live.maps.rules.passes import Pass
from nutikas_live.rogaine.shapes.participant import PlacedCheckPoint

# Seconds from a time that the reply names, a latitude and a longitude.
Point = tuple[int, float, float]


def points_of(track: Track, since: int) -> list[Point]:
    return [(dt - since, lat / MILLION, lon / MILLION) for dt, lat, lon in track]


class Position(Model):
    dt: Time
    lat: Annotated[float, Field(ge=-90, le=90)]
    lon: Annotated[float, Field(ge=-180, le=180)]
    accuracy: float | None = Field(default=None, ge=-1, le=1e8, description="Metres.")


class PositionsRequest(Model):
    positions: list[Position] = Field(max_length=MAX_FIXES_IN_A_BATCH)


class TakenPositions(TypedDict):
    kept: int


class TrackSize(TypedDict):
    fixes: int
    metres: int


class PassItem(TypedDict):
    cpCode: str
    dt: IsoTime


def pass_items(passes: Iterable[Pass]) -> list[PassItem]:
    return [{"cpCode": each.checkpoint.code, "dt": iso(each.dt)} for each in passes]


class TrackWithPasses(TrackSize):
    passes: list[PassItem]


class OwnTrack(TrackSize):
    """`fixes`, `metres` and `firstDT` are the uploaded files'. `trackingDelay` is set if spectators see positions."""

    firstDT: IsoTime | None
    liveFixes: int
    lastFixDT: IsoTime | None
    trackingDelay: int | None


class TrackerAddress(TypedDict):
    """`qr` is an SVG picture of `traccarUrl`, for Traccar Client to scan. Each `Link` opens its app and sets it up."""

    url: str
    traccarUrl: str
    osmAndUrl: str
    qr: str
    traccarLink: str
    ownTracksLink: str
    gpsLoggerLink: str


class RaceTrack(TypedDict):
    """Each point is the seconds since `startDT`, a latitude and a longitude. A long track is thinned.

    `breaks` are the indexes of the points that no line leads to, as after a pause or a leg that is left out.
    """

    startDT: IsoTime
    metres: int
    points: list[Point]
    breaks: list[int]


class TeamTail(TypedDict):
    teamId: str
    points: list[Point]


class LivePositions(TypedDict):
    """Each point is the seconds since `dt`, so never above 0, a latitude and a longitude. The newest is last."""

    dt: IsoTime
    delay: int
    teams: list[TeamTail]


class RouteSummary(TypedDict):
    """`metres` are in straight lines, and `score` is the checkpoints' points alone."""

    metres: int
    score: int
    checkPoints: list[PlacedCheckPoint]


class BestRoute(TypedDict):
    own: RouteSummary
    bestFound: RouteSummary
