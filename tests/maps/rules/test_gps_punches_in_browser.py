"""The race screen punches by itself, and must find the visits that the server finds in the same fixes."""

import random
from dataclasses import dataclass, field
from itertools import combinations

import pytest

from nutikas_live.core.validation import iso
from nutikas_live.maps.model.tracks import Track, fix_of
from nutikas_live.maps.rules.gps_punches import Ending, SoFar, punches
from nutikas_live.maps.rules.passes import Circles
from nutikas_live.maps.rules.strays import without_strays
from nutikas_live.rogaine.model.contests import Checkpoint, Kind
from nutikas_live.rogaine.rules.admission import SAME_MOMENT_SECONDS
from nutikas_live.rogaine.shapes.participant import placed_checkpoints
from nutikas_live.web.assets import asset_url
from tests.support.clock import START
from tests.support.gps import SPOTS, astray, place, run

# As static/js/participant/gps.js feeds them, with the phone's clock at each fix's time.
PUNCH = """async ([urls, cases]) => {
  const [{ Passes }, { punch }, { scansOf }] = await Promise.all(urls.map((url) => import(url)));
  const found = [];
  for (const { team, fixes } of cases) {
    localStorage.clear();
    const passes = new Passes();
    for (const fix of fixes) {
      Date.now = () => fix.time * 1000;
      for (const pass of [...passes.step(fix, team.gps), ...passes.settle(fix.time)]) await punch(pass, team);
    }
    for (const pass of passes.settle(Infinity)) await punch(pass, team);
    found.push((await scansOf(team.id)).map((scan) => [scan.gps.cpCode, scan.phoneTime]));
  }
  return found;
}"""


@dataclass
class Case:
    """Times are seconds from the test's start. `visits` are the codes and times that the team already has."""

    fixes: list
    spots: dict = field(default_factory=lambda: SPOTS)
    radius: int = 25
    opens: int = 0
    closes: int = 7200
    planned: int | None = None
    started: int | None = None
    visits: tuple = ()

    @property
    def course(self):
        kinds = {"S": Kind.START, "F": Kind.FINISH}
        return [
            Checkpoint(code, "", "", code, kinds.get(code, Kind.REGULAR), 1, *map(str, place(spot)))
            for code, spot in self.spots.items()
        ]

    def on_the_server(self):
        track = without_strays(Track.of(fix_of(START + time, *place(point)) for time, point in self.fixes))
        known = [(code, START + time) for code, time in self.visits]
        earliest = START + (self.planned or self.opens) - SAME_MOMENT_SECONDS
        start = None if self.started is None else START + self.started
        so_far = SoFar(range(START + self.opens, START + self.closes), earliest, 3600, start, None, False, known, known)
        found = punches(Circles(self.course, self.radius).passes(track), track, so_far, Ending.FINAL)
        return [(each.checkpoint.code, each.dt - START) for each in found.visits]

    def for_the_phone(self, team_id):
        times = {"openFrom": self.opens, "openTo": self.closes, "plannedStart": self.planned, "startDT": self.started}
        team = {name: None if time is None else iso(START + time) for name, time in times.items()}
        team["markings"] = [
            {"checkPointId": code, "checkPointType": Kind.REGULAR, "dt": iso(START + time)}
            for code, time in self.visits
        ]
        team |= {"id": team_id, "gps": {"radius": self.radius, "checkPoints": placed_checkpoints(self.course)}}
        fixes = [dict(zip(("time", "lat", "lon"), (START + time, *place(at)), strict=True)) for time, at in self.fixes]
        return {"team": team, "fixes": fixes}


def past(metres, seconds=40, reach=60):
    """Two fixes, on a line that passes 31 so far to the north."""
    return [(0, SPOTS["31"] + complex(-reach, metres)), (seconds, SPOTS["31"] + complex(reach, metres))]


# Never within 300 m of 53. It is at 31 at 100 s, and at 42 at 200.
EASTWARD = {every: run("S", "31", "42", 600 + 300j, every=every) for every in (1, 5, 20)}
BOTH = [("31", 100), ("42", 200)]

WORKED = {
    **{
        f"{name}, every {every} s": (Case(astray(fixes, first, count), started=0), BOTH)
        for every, fixes in EASTWARD.items()
        for name, first, count in (("a stray", 240 // every, 1), ("three", 220 // every, 3), ("a last stray", -1, 1))
    },
    **{
        f"a stray first fix, every {every} s": (Case(astray(fixes, 0, to=-400j), started=0), BOTH)
        for every, fixes in EASTWARD.items()
    },
    "a stray whose line crosses a checkpoint": (Case(astray(EASTWARD[5], 2, to=-600 - 15j), started=0), BOTH),
    "a stray in place of the fix at a checkpoint": (Case(astray(EASTWARD[1], 200), started=0), BOTH),
    "three strays that time brings within reach": (Case(astray(EASTWARD[20], 1, 3), started=0), BOTH),
    "a stray after a gap": (Case(astray([*EASTWARD[1][:3], *EASTWARD[1][150:]], 3), started=0), BOTH[1:]),
    "a bicycle that sets off, and turns at a checkpoint": (
        Case(run("S", 60, "31", "S", "64", -200j, speed=10, every=10), started=0),
        [("31", 90), ("64", 160)],
    ),
    "a whole race": (Case(run("S", "31", "42", "F")), [("S", 0), ("31", 100), ("42", 200), ("F", 341)]),
    "just inside the radius": (Case(past(24), started=0), [("31", 20)]),
    "just outside it": (Case(past(26), started=0), []),
    "a smaller radius": (Case(past(16), started=0, radius=15), []),
    "fixes a minute apart": (Case(past(0, 60), started=0), [("31", 30)]),
    "a longer gap": (Case(past(0, 61), started=0), []),
    "a step just under a kilometre": (Case(past(0, reach=495), {"31": SPOTS["31"]}, started=0), [("31", 20)]),
    "a jump": (Case(past(0, reach=505), {"31": SPOTS["31"]}, started=0), []),
    "a checkpoint before the start": (Case(run("53", "S", "31")), [("S", 100), ("31", 200)]),
    "a mass start": (Case(run("53", "31", "42"), started=50), [("31", 141), ("42", 241)]),
    "standing at a checkpoint": (Case(run("S", "31", 900, "42")), [("S", 0), ("31", 100), ("42", 1100)]),
    "back within two minutes": (Case(run("S", "31", 450j, "31")), [("S", 0), ("31", 100)]),
    "back later": (Case(run("S", "31", 600j, "31")), [("S", 0), ("31", 100), ("31", 300)]),
    "a team-mate was just there": (Case(run("S", "31", "42"), started=0, visits=[("31", 30)]), [("42", 200)]),
    "no finish before a checkpoint": (Case(run(150 + 0j, "F", "31"), started=0), [("31", 150)]),
    "through the finish, and on": (
        Case(run("S", "31", "F", "53", "F")),
        [("S", 0), ("31", 100), ("53", 300), ("F", 400)],
    ),
    "over before the opening": (Case(run("S", "31", "42"), opens=300), []),
    "the close": (Case(run("S", "31", "42", "F"), closes=150), [("S", 0), ("31", 100)]),
    "far ahead of the planned start": (Case(run("S", "31"), planned=121), []),
    "a little ahead of it": (Case(run("S", "31"), planned=119), [("S", 0), ("31", 100)]),
}


def some_race(chance):
    """It stops at one checkpoint of a scattered course, near some more, and by chance past others."""
    while True:
        spots = {str(code): complex(chance.randint(-700, 700), chance.randint(-700, 700)) for code in range(31, 43)}
        if all(abs(one - other) > 120 for one, other in combinations([0j, *spots.values()], 2)):
            break
    aims = [spot + complex(chance.randint(-20, 20), chance.randint(-20, 20)) for spot in spots.values()]
    way = "S", spots["42"], 15, *aims[: chance.randint(1, 8)], "F"
    fixes = run(*way, every=chance.choice([1, 5, 15]), speed=chance.choice([2, 5]))
    return Case(fixes, {"S": 0j, "F": 0j, **spots}, chance.choice([15, 25, 50]))


async def on_the_phone(browser, cases):
    page = await browser.open("/")
    urls = [asset_url(f"js/participant/{name}.js") for name in ("passes", "punching", "queue")]
    found = await page.evaluate(PUNCH, [urls, [case.for_the_phone(str(number)) for number, case in enumerate(cases)]])
    return [[(code, time - START) for code, time in visits] for visits in found]


def about(visits, seconds=1):
    return [(code, pytest.approx(time, abs=seconds)) for code, time in visits]


@pytest.mark.parametrize("name", WORKED)
def test_the_server_gives_a_worked_case_its_visits(name):
    case, visits = WORKED[name]
    assert case.on_the_server() == about(visits)


async def test_the_phone_gives_the_worked_cases_the_same_visits(browser):
    found = await on_the_phone(browser, [case for case, _ in WORKED.values()])
    assert dict(zip(WORKED, found, strict=True)) == {name: about(visits) for name, (_, visits) in WORKED.items()}


def first_visits(visits):
    """Those that give points. The finish is the last one."""
    return [*dict(reversed([each for each in visits if each[0] != "F"])).items(), *visits[-1:]]


async def test_both_believe_the_same_fixes_of_a_wild_track(browser):
    chance, tracks = random.Random(3), []
    for _ in range(200):
        fixes = run("S", "31", "42", "53", "64", every=chance.choice([3, 20, 70]), speed=chance.choice([1, 3, 12]))
        for _ in range(chance.randint(1, 5)):
            to = complex(chance.randint(-700, 700), chance.randint(-700, 700))
            fixes = astray(fixes, chance.choice([0, chance.randrange(len(fixes))]), chance.randint(1, 9), to)
        tracks.append(Track.of(fix_of(time, *place(point)) for time, point in fixes))
    believed = """async ([url, tracks]) => {
      const { StrayFilter } = await import(url);
      return tracks.map((track) => {
        const strays = new StrayFilter();
        const sure = track.flatMap(([time, lat, lon]) => strays.add({ time, lat: lat / 1e6, lon: lon / 1e6 }));
        return [...sure, ...strays.rest()].map(({ time }) => time);
      });
    }"""
    page, sent = await browser.open("/"), [[list(fix) for fix in each] for each in tracks]
    found = await page.evaluate(believed, [asset_url("js/participant/strays.js"), sent])
    assert found == [list(without_strays(each).times) for each in tracks]


async def test_both_find_the_same_checkpoints_in_seeded_races(browser):
    """The phone beeps as soon as it comes no closer, so it may date a visit earlier within the same stay."""
    chance = random.Random(7)
    cases = [some_race(chance) for _ in range(60)]
    count = 0
    for case, found in zip(cases, await on_the_phone(browser, cases), strict=True):
        ours, theirs = (dict(first_visits(each)) for each in (case.on_the_server(), found))
        # At the slowest speed, a stay lasts a second for each metre of the radius, and one step more.
        assert theirs == pytest.approx(ours, abs=case.radius + 15)
        assert (theirs["S"], theirs["F"]) == pytest.approx((ours["S"], ours["F"]), abs=3)
        count += len(ours)
    assert count > 300
