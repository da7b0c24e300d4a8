"""An invented park in metres east and north of its middle, and the maps, tracks and trackers that tests need."""

import struct
from io import BytesIO
from itertools import pairwise
from math import cos, radians

import aiohttp
from PIL import Image

from nutikas_live.core.validation import iso
from nutikas_live.maps.tasks import FIXES
from tests.support.clock import START
from tests.support.contest import Contest
from tests.support.files import archive

MIDDLE = 58.7125, 25.9135
METRES_IN_A_DEGREE = 111_195
# The start and the finish share a spot, and 64 is on the way to the car park.
SPOTS = {"S": 0j, "F": 0j, "31": 300j, "42": 300 + 300j, "53": -300 + 0j, "64": -400j}


def place(point):
    lat, lon = MIDDLE
    return lat + point.imag / METRES_IN_A_DEGREE, lon + point.real / METRES_IN_A_DEGREE / cos(radians(lat))


def metres_between(one, other):
    return METRES_IN_A_DEGREE * abs(complex(one[0] - other[0], (one[1] - other[1]) * cos(radians(one[0]))))


async def park(organiser, **settings):
    """A checkpoint is worth its code's tens."""
    contest = await Contest.create(organiser, {})
    for code, point in SPOTS.items():
        lat, lon = place(point)
        kind, score = {"S": (3, 0), "F": (2, 0)}.get(code) or (1, int(code) // 10)
        await contest.add_checkpoint(code, checkPointType=kind, score=score, lat=f"{lat:.7f}", lon=f"{lon:.7f}")
    if settings:
        await contest.settings(**settings)
    return contest


def run(*way, start=0, every=5, speed=3):
    """Fixes as (seconds from the test's start, point). `way` has codes, points, and whole seconds to stand still."""
    stops = [(start, SPOTS.get(way[0], way[0]))]
    for step in way[1:]:
        time, here = stops[-1]
        target = here if isinstance(step, int) else SPOTS.get(step, step)
        stops.append((time + (step if isinstance(step, int) else round(abs(target - here) / speed)), target))
    fixes = [
        (time, one + (other - one) * (time - began) / (ended - began))
        for (began, one), (ended, other) in pairwise(stops)
        for time in range(began, ended)
    ]
    return [*fixes[::every], stops[-1]]


def astray(fixes, first, count=1, to=SPOTS["53"]):
    """So many fixes in a row are beside another spot. `first` is an index."""
    wrong = range(first % len(fixes), first % len(fixes) + count)
    return [(time, to + 4 * (n - wrong[0]) if n in wrong else point) for n, (time, point) in enumerate(fixes)]


def gpx(fixes):
    point = '<trkpt lat="{:.7f}" lon="{:.7f}"><ele>9</ele><time>{}</time></trkpt>'
    points = "".join(point.format(*place(spot), iso(START + time)) for time, spot in fixes)
    track = f"<trk><name>Mari Mets</name><trkseg>{points}</trkseg></trk>"
    return f'<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1">{track}</gpx>'.encode()


def tcx(fixes):
    """In two laps, the first of which begins with a point that has no position."""
    position = (
        "<Position><LatitudeDegrees>{:.7f}</LatitudeDegrees><LongitudeDegrees>{:.7f}</LongitudeDegrees></Position>"
    )
    point = "<Trackpoint><Time>{}</Time>{}<HeartRateBpm><Value>171</Value></HeartRateBpm></Trackpoint>"
    points = [point.format(iso(START + time), position.format(*place(spot))) for time, spot in fixes]
    halves = [point.format(iso(START - 9), ""), *points[:5]], points[5:]
    laps = "".join(f"<Lap><Track>{''.join(half)}</Track></Lap>" for half in halves)
    root = 'TrainingCenterDatabase xmlns="http://www.garmin.com/xmlschemas/TrainingCenterDatabase/v2"'
    return f"<{root}><Activities><Activity>{laps}</Activity></Activities></TrainingCenterDatabase>".encode()


def fit(fixes):
    """One definition of `record`, a record with no position, and then the fixes. The checksum is left at 0."""
    definition = struct.pack("<BBBHB", 0x40, 0, 0, 20, 3) + bytes([253, 4, 0x86, 0, 4, 0x85, 1, 4, 0x85])
    rows = [
        (-9, 2**31 - 1, 2**31 - 1),
        *((time, *(round(each * 2**31 / 180) for each in place(at))) for time, at in fixes),
    ]
    body = definition + b"".join(struct.pack("<BIii", 0, START + time - 631_065_600, *at) for time, *at in rows)
    return struct.pack("<BBHI4s", 12, 0x20, 2100, len(body), b".FIT") + body + b"\0\0"


def picture(size=(400, 400), kind="PNG", **options):
    """Its quarters are red, green, blue and white, from the top left in reading order."""
    quarters = Image.new("RGB", (2, 2))
    quarters.putdata([(255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)])
    quarters.resize(size, Image.Resampling.NEAREST).save(written := BytesIO(), kind, **options)
    return written.getvalue()


def kmz(image=None, reach=500, where=None):
    (north, east), (south, west) = place(reach * (1 + 1j)), place(-reach * (1 + 1j))
    edges = f"<north>{north}</north><south>{south}</south><east>{east}</east><west>{west}</west>"
    overlay = f"<GroundOverlay><Icon><href>files/My%20map.png</href></Icon>{where or f'<LatLonBox>{edges}</LatLonBox>'}"
    root = 'kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2"'
    return archive({"doc.kml": f"<{root}>{overlay}</GroundOverlay></kml>", "files/My map.png": image or picture()})


def multipart(**fields):
    form = aiohttp.FormData()
    for name, value in fields.items():
        form.add_field(name, BytesIO(value) if isinstance(value, bytes) else value)
    return form


async def upload_map(contest, file=None, query="", expect=200, **fields):
    form = multipart(file=kmz() if file is None else file, **fields)
    return await contest.organiser.post(f"{contest.path}/map{query}", data=form, expect=expect)


def own(team, what):
    return f"/api/v1/userteams/{team.user_team_id}/{what}"


async def upload_track(team, file, expect=200, by_organiser=False):
    person, path = (team.contest.organiser, f"{team.path}/track") if by_organiser else (team.person, own(team, "track"))
    return await person.post(path, data=multipart(file=file), expect=expect)


async def reviewed(site):
    """Until the passes that are due have been looked at."""
    intake = site.app[FIXES]
    intake.task.wake()
    await intake.task.idle.wait()


class Tracker:
    """An app on a member's phone."""

    @classmethod
    async def of(cls, team):
        self = cls()
        self.site, self.address = team.contest.site, await team.person.post(own(team, "tracker"))
        self.path = self.address["url"].removeprefix(self.site.url)
        return self

    async def send(self, fixes, accuracy=8):
        """Each is sent at its time, or at once if that has passed."""
        for time, point in fixes:
            self.site.clock.advance(max(0, START + time - self.site.clock.now()))
            fields = dict(zip(("lat", "lon"), place(point), strict=True), timestamp=START + time, accuracy=accuracy)
            assert await self.site.nobody.post(self.path, params=fields) == []
        await reviewed(self.site)

    async def fall_silent(self, seconds):
        self.site.clock.advance(seconds)
        await reviewed(self.site)
