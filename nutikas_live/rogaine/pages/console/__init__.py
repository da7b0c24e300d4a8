"""The organiser's pages. Importing these modules declares them on `routes`."""

from nutikas_live.maps.pages import maps, tracks
from nutikas_live.rogaine.pages.console import (
    audit,
    checkpoints,
    classes,
    live,
    markings,
    results,
    scan_file,
    settings,
    starts,
    teams,
)
from nutikas_live.rogaine.pages.console.page import routes
from nutikas_live.sportident.pages import desk, readouts, stations

__all__ = [
    "audit",
    "checkpoints",
    "classes",
    "desk",
    "live",
    "maps",
    "markings",
    "readouts",
    "results",
    "routes",
    "scan_file",
    "settings",
    "starts",
    "stations",
    "teams",
    "tracks",
]
