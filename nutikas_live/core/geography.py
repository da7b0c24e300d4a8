"""Places, and distances on a round Earth."""

from math import asin, cos, radians, sin, sqrt

# A latitude and a longitude, in degrees.
Place = tuple[float, float]

EARTH_RADIUS = 6_371_000
METRES_IN_A_DEGREE = EARTH_RADIUS * radians(1)


def metres_between(one: Place, other: Place) -> float:
    lat, other_lat, east = radians(one[0]), radians(other[0]), radians(other[1] - one[1])
    haversine = sin((other_lat - lat) / 2) ** 2 + cos(lat) * cos(other_lat) * sin(east / 2) ** 2
    return 2 * EARTH_RADIUS * asin(sqrt(min(1.0, haversine)))
