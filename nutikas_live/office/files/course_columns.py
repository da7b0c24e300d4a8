"""What the columns of a table of checkpoints hold, told from their headers or else from their cells."""

import re
from collections.abc import Sequence

from nutikas_live.core.i18n import N_
from nutikas_live.formats.cells import whole_number
from nutikas_live.formats.columns import Contents, Layout
from nutikas_live.formats.vocabulary import word

LABELS = {
    "code": N_("Code"),
    "points": N_("Points"),
    "type": N_("Type"),
    "latitude": N_("Latitude"),
    "longitude": N_("Longitude"),
    "qrText": N_("QR text"),
}

_DEGREES = re.compile(r"[-−]?[0-9]{1,3}[.,][0-9]{1,20}|.*°.*")
_METRES = re.compile(r"[-−]?(([0-9]\s?){5}|[0-9]{1,3}[.,][0-9]{3}[.,]|[0-9][.,][0-9]+[eE])")


def _recognise(headers: Sequence[str], contents: Contents) -> list[str]:
    known = [word("checkpoints", header) for header in headers]
    roles = [each.meaning if each.meaning in LABELS else "" for each in known]
    vague = [place for place, each in enumerate(known) if each.meaning == "anyCode"]
    if vague and "code" not in roles:
        roles[min(vague, key=lambda place: (not contents[place], known[place].place))] = "code"
    # An X and a Y can be anything, such as millimetres on the paper. They are a position only if they look like metres.
    in_grid = {each.meaning: place for place, each in enumerate(known) if any(map(_METRES.match, contents[place]))}
    if {"gridNorth", "gridEast"} <= in_grid.keys() and "latitude" not in roles and "longitude" not in roles:
        roles[in_grid["gridNorth"]], roles[in_grid["gridEast"]] = "latitude", "longitude"
    return roles


def _guess(contents: Contents) -> list[str]:
    """The code comes first, and the latitude before the longitude."""
    roles = [""] * len(contents)
    for place, cells in enumerate(contents):
        if not cells:
            continue
        if "code" in roles and all(word("types", cell).meaning for cell in cells):
            wishes = ["type"]
        elif all(_DEGREES.fullmatch(cell[:40]) and whole_number(cell) is None for cell in cells):
            wishes = ["latitude", "longitude"]
        elif all(whole_number(cell) is not None for cell in cells):
            wishes = ["code", "points"]
        else:
            wishes = ["code"] if all(len(cell) <= 12 for cell in cells) else []
        roles[place] = next((role for role in wishes if role not in roles), "")
    return roles


LAYOUT = Layout("checkpoints", LABELS, _recognise, _guess)
