"""An invented course, invented teams, and the routes that they run."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from math import cos, hypot, radians

from nutikas_live.core.geography import METRES_IN_A_DEGREE
from nutikas_live.core.ids import new_code
from nutikas_live.rogaine.model.contests import Kind

# A forest near Aegviidu, Estonia.
LATITUDE, LONGITUDE = 59.2960, 25.6420
COLUMNS, ROWS, SPACING = 13, 9, 240

_TRAITS = ["Muddy", "Swift", "Lost", "Midnight", "Bog", "Stubborn", "Compass", "Soggy", "Flying", "Northern"]
_TRAITS += ["Contour", "Hungry"]
_BEASTS = ["Moose", "Lynxes", "Badgers", "Cranes", "Owls", "Otters", "Foxes", "Ravens", "Hares", "Boars"]
_ESTONIAN = ["Metsavennad", "Rabakonnad", "Öökullid", "Jõhvikad", "Kärnkonnad", "Sügisjooksjad", "Šokolaaditiim"]
_WOMEN = [
    "Mari",
    "Kadri",
    "Liis",
    "Anna",
    "Eeva",
    "Piret",
    "Sofia",
    "Maarja",
    "Helen",
    "Triin",
    "Ines",
    "Kaisa",
    "Nora",
]
_MEN = ["Jüri", "Tõnu", "Märt", "Oskar", "Rasmus", "Ülo", "Priit", "Tom", "Andres", "Lars", "Mihkel", "Leo", "Ants"]
_SURNAMES = ["Kask", "Tamm", "Saar", "Pärn", "Lepp", "Oja", "Rand", "Kivi", "Mägi", "Luik", "Niemi", "Ozols", "Berg"]
_CLUBS = [("OK Sammal", "EST"), ("Raba SK", "EST"), ("OK Käbi", "EST"), ("Korpirasti", "FIN"), ("Purva OK", "LAT")]
_AGES = [18, 25, 28, 33, 36, 42, 47, 57, 66]


def place_of(point: complex) -> tuple[float, float]:
    """The latitude and longitude of a point that is given in metres east and north of the event centre."""
    east = point.real / (METRES_IN_A_DEGREE * cos(radians(LATITUDE)))
    return LATITUDE + point.imag / METRES_IN_A_DEGREE, LONGITUDE + east


@dataclass(frozen=True, slots=True)
class Spot:
    """A checkpoint, in metres east and north of the event centre."""

    code: str
    kind: Kind
    east: float
    north: float
    cpid: str

    @property
    def score(self) -> int:
        return int(self.code) // 10 if self.kind == Kind.REGULAR else 0

    def position(self, stray: float = 0) -> dict[str, str]:
        lat, lon = place_of(self.point + complex(stray, -stray))
        return {"lat": f"{lat:.5f}", "lon": f"{lon:.5f}"}

    @property
    def point(self) -> complex:
        return complex(self.east, self.north)

    def metres_to(self, other: "Spot") -> float:
        return hypot(self.east - other.east, self.north - other.north)


def course(chance: random.Random) -> list[Spot]:
    """The start, the finish, and more checkpoints than anyone can visit. They are worth more the farther out."""
    grid = [
        (
            (column - COLUMNS // 2) * SPACING + chance.uniform(-60, 60),
            (row - ROWS // 2) * SPACING + chance.uniform(-60, 60),
        )
        for column in range(COLUMNS)
        for row in range(ROWS)
    ]
    places = sorted(
        chance.sample(sorted(grid, key=lambda place: hypot(*place))[1:], 90), key=lambda place: hypot(*place)
    )
    spots = [Spot("S", Kind.START, 0, 0, new_code(8)), Spot("F", Kind.FINISH, 30, -20, new_code(8))]
    return spots + [Spot(str(code), Kind.REGULAR, *place, new_code(8)) for code, place in enumerate(places, 30)]


def ponds(spots: list[Spot]) -> list[tuple[complex, float]]:
    """The middle and the radius of each. They lie in some of the gaps between the checkpoints."""
    grid = [complex(x - COLUMNS // 2, y - ROWS // 2) * SPACING for x in range(COLUMNS) for y in range(ROWS)]
    gaps = [(point, min(abs(point - spot.point) for spot in spots)) for point in grid]
    return [(point, min(gap - 70, 130)) for point, gap in gaps if gap > 150][::2]


def far_corner(spots: list[Spot]) -> list[Spot]:
    """The outermost checkpoint and its two neighbours: a set that is worth going out for, if there is time."""
    return sorted(spots, key=spots[-1].metres_to)[:3]


def people(chance: random.Random, year: int, first_names: Sequence[str] = ()) -> list[dict[str, str]]:
    """Those of one team: of about one age, and from one club. Britain keeps their phone numbers for fiction."""
    age, (club, country) = chance.choice(_AGES), chance.choice(_CLUBS)
    return [
        {
            "name": f"{name} {chance.choice(_SURNAMES)}",
            "sex": "W" if name in _WOMEN else "M",
            "born": f"{year - age - chance.randrange(4)}-{chance.randint(1, 12):02}-{chance.randint(1, 28):02}",
            "club": club,
            "country": country,
            "phone": f"+44 7700 900{chance.randrange(1000):03}",
            "emergencyContact": f"{chance.choice(_WOMEN)}, +44 7700 900{chance.randrange(1000):03}",
        }
        for name in first_names or chance.sample(_WOMEN + _MEN, chance.randint(2, 3))
    ]


def team_names(chance: random.Random, count: int) -> list[str]:
    names = _ESTONIAN + chance.sample([f"{trait} {beast}" for trait in _TRAITS for beast in _BEASTS], count)
    return chance.sample(names[:count], count)


def route(chance: random.Random, spots: list[Spot], duration: int) -> list[tuple[int, Spot]]:
    """Visits and their seconds from the start, ending at the finish. Some teams misjudge the way home."""
    here, finish, *left = spots
    speed = chance.uniform(2.6, 4.4)
    home_by = duration * chance.uniform(0.9, 1.06)
    clock, visits = 0.0, []
    while left:
        worth = {spot: spot.score**0.5 / (here.metres_to(spot) + 50) * chance.uniform(0.6, 1.4) for spot in left}
        target = max(left, key=worth.__getitem__)
        arrival = clock + here.metres_to(target) / speed * chance.uniform(0.8, 1.6)
        if arrival + target.metres_to(finish) / speed > home_by:
            break
        left.remove(target)
        here, clock = target, arrival
        visits.append((int(clock), here))
    return [*visits, (int(clock + here.metres_to(finish) / speed) + 1, finish)]
