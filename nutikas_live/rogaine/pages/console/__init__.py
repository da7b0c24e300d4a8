"""The organiser's pages. Importing these modules declares them on `routes`."""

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

__all__ = [
    "audit",
    "checkpoints",
    "classes",
    "live",
    "markings",
    "results",
    "routes",
    "scan_file",
    "settings",
    "starts",
    "teams",
]
