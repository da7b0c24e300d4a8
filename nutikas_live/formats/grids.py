"""National grids: the metres east and north in which maps and courses are drawn, turned into degrees."""

from collections.abc import Callable, Iterator, Sequence
from math import isfinite

from nutikas_live.core.geography import Place
from nutikas_live.core.i18n import N_
from nutikas_live.formats.reading import BadFile, note

# From east and north to a place.
Grid = Callable[[float, float], Place]

DEGREES = "EPSG:4326"
# Offered in the console. Any other EPSG code can be typed.
COMMON = {
    3301: "L-EST97 (EE)",
    3059: "LKS-92 (LV)",
    3346: "LKS94 (LT)",
    3067: "ETRS-TM35FIN (FI)",
    3006: "SWEREF 99 TM (SE)",
    2180: "CS92 (PL)",
    5514: "S-JTSK (CZ, SK)",
    2056: "LV95 (CH)",
    2154: "Lambert-93 (FR)",
    27700: "British National Grid (GB)",
    2157: "Irish Transverse Mercator (IE)",
    2193: "NZTM2000 (NZ)",
    3857: "Web Mercator",
}
_JAPAN = range(6669, 6688)
# A grid is used somewhat beyond the area that it was made for.
_MARGIN_DEGREES = 3


def grid_named(name: str) -> Grid:
    """Takes `EPSG:3301`, or a definition in PROJ's own terms."""
    import pyproj  # It takes 30 MB, which only the child process that reads a file should pay.

    try:
        system = pyproj.CRS(name)
        if not (system.is_projected or system.is_geographic):
            raise pyproj.exceptions.CRSError(name)
        transformer = pyproj.Transformer.from_crs(system, DEGREES, always_xy=True)
    except pyproj.exceptions.ProjError:
        message = N_("%(name)s is not a known grid. The map's maker can tell you its EPSG code.")
        raise BadFile(note(message, name=name)) from None

    def place(east: float, north: float) -> Place:
        lon, lat = transformer.transform(east, north)
        return lat, lon

    return place


def ground_near(place: Place) -> tuple[Grid, Callable[[Place], tuple[float, float]]]:
    """A grid of our own around a place, and the way back into it."""
    import pyproj

    projection = pyproj.Proj(proj="tmerc", lat_0=place[0], lon_0=place[1], ellps="WGS84")
    return grid_named(projection.definition), lambda other: projection(other[1], other[0])


def area_of(name: str) -> Callable[[Place], bool]:
    """Tells whether a place is where the grid is used. Numbers from another grid mostly land far outside."""
    import pyproj

    area = pyproj.CRS(name).area_of_use
    west, south, east, north = area.bounds if area else (-180, -90, 180, 90)
    width = (east - west) % 360 or 360

    def holds(place: Place) -> bool:
        lat, lon = place
        is_between = abs(lat) <= 90 and south - _MARGIN_DEGREES <= lat <= north + _MARGIN_DEGREES
        return is_between and isfinite(lon) and (lon - west + _MARGIN_DEGREES) % 360 <= width + 2 * _MARGIN_DEGREES

    return holds


def likely_grids(places: Sequence[Place]) -> Iterator[str]:
    """Those that a map of these places may be in. UTM stands for the many national grids that are within 2 m of it."""
    lat, lon = places[0]
    zone = int((lon + 180) // 6)
    zones = [(32601 if lat >= 0 else 32701) + each % 60 for each in (zone, zone - 1, zone + 1)]
    names = (f"EPSG:{code}" for code in (*COMMON, *zones, *_JAPAN))
    return (name for name in names if area_of(name)(places[0]))
