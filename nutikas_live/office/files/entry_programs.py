"""The entry lists of timing programs whose columns are known by their order: SportOrg's and Geco's.

Each row is one person. A club is theirs, and is no team.
"""

import html
import re
from collections.abc import Callable, Mapping

from nutikas_live.formats.cells import as_code, folded
from nutikas_live.formats.clock_times import clock_time
from nutikas_live.formats.columns import Line, Preset, padded
from nutikas_live.formats.vocabulary import header_key

Rows = list[list[str]]

_ROWS_SEARCHED = 30
_YEAR = re.compile(r"(?:[0-9]{1,2}[./]){0,2}(?:1[,.\s]?9|2[,.\s]?0)[0-9]{2}")
# Geco's, and what a spreadsheet makes of them in English and in French.
_TRUE_OR_FALSE = ("true", "false", "vrai", "faux")
# What Geco writes for no category, no first name and no start time.
_GECOS_BLANKS = ("[None]", "null", "--:--")
# The headers above the number, the card, the two names and the category. The French ones are also OE's.
_START_LIST_PLACES = (0, 1, 3, 4, 18)
_ENGLISH = ["nostart", "ecard", "lastname", "firstname", "shortcat"]
_FRENCH = ["ndep", "puce", "nom", "prenom", "court"]
_OPEN_ENTITY = re.compile(r"&(?:amp|quot|lt|gt|#39|#x60|#x3D)$")


def preset(class_names: frozenset[str], lines: list[Line]) -> Preset | None:
    """`class_names` are the contest's, folded."""
    top = [cells for _, cells in lines[:_ROWS_SEARCHED] if sum(map(bool, cells)) > 1]
    return _start_list(class_names, lines) or _competitors(class_names, lines, top) or _winorient(lines, top)


def _roles(by_place: Mapping[int, str]) -> list[str]:
    return [by_place.get(place, "") for place in range(max(by_place) + 1)]


def _mostly(top: Rows, fits: Callable[[list[str]], object]) -> bool:
    return 2 * sum(bool(fits(cells)) for cells in top) > len(top)


def _winorient(lines: list[Line], top: Rows) -> Preset | None:
    """Class, name, club, club's representative, sports grade, number, year of birth, card and a comment.

    Older files have no representative.
    """
    for grade in (4, 3):
        if _is_winorient([[as_code(cell) for cell in cells] for cells in top], grade):
            roles = _roles(
                {0: "class", 1: "person", 2: "club", grade + 1: "number", grade + 2: "born", grade + 3: "cards"}
            )
            # 0 is a number that has not been given yet.
            rows = [(row, ["" if as_code(cell) == "0" else cell for cell in cells]) for row, cells in lines]
            return Preset("SportOrg (WinOrient)", 0, roles, rows)
    return None


def _is_winorient(top: Rows, grade: int) -> bool:
    """It has no headers, and is told by a grade of one digit that stands two columns before a year."""

    def fits(cells: list[str]) -> bool:
        if len(cells) < grade + 4 or cells[0].isdigit() or not any(map(str.isalpha, cells[1])):
            return False
        digit, number, year = cells[grade : grade + 3]
        return bool(re.fullmatch("[0-9]?;[0-9]*", f"{digit};{number}") and (year in ("", "0") or _YEAR.fullmatch(year)))

    has_both = any(fits(cells) and cells[grade] and _YEAR.fullmatch(cells[grade + 2]) for cells in top)
    return has_both and _mostly(top, fits) and not padded(top[0], grade + 3)[grade + 2][:1].isalpha()


def _competitors(class_names: frozenset[str], lines: list[Line], top: Rows) -> Preset | None:
    """Geco's own Competitors.csv. Its start times count from a zero hour that the file does not give."""

    def fits(cells: list[str]) -> bool:
        return len(cells) > 11 and all(cells[place].lower() in _TRUE_OR_FALSE for place in (6, 11))

    if not (top and fits(top[0]) and _mostly(top, fits)):
        return None
    rows = [(row, _without_blanks(cells)) for row, cells in lines]
    class_place = _class_place(class_names, rows, category=7, course=5)
    roles = _roles(
        {0: "number", 1: "cards", 2: "firstName", 3: "lastName", 4: "club", class_place: "class", 12: "federationId"}
    )
    return Preset("Geco", 0, roles, rows)


def _start_list(class_names: frozenset[str], lines: list[Line]) -> Preset | None:
    """Geco exports times of day under the French headers. Under the English ones they count from its zero hour."""
    for header_row, header in lines[:_ROWS_SEARCHED]:
        keys = [header_key(header[place]) for place in _START_LIST_PLACES if place < len(header)]
        if keys not in (_ENGLISH, _FRENCH):
            continue
        rows = [(row, _without_blanks(_unescaped(cells))) for row, cells in lines]
        body = [(row, padded(cells, len(header))) for row, cells in rows if row > header_row]
        roles = {0: "number", 1: "cards", 2: "federationId", 3: "lastName", 4: "firstName", 5: "born", 6: "sex"}
        roles |= {15: "club", 16: "country"}
        has_courses = any(cells[11] == "Geco-course" for _, cells in body)
        roles[_class_place(class_names, body, category=18, course=12) if has_courses else 18] = "class"
        if keys == _FRENCH and all(clock_time(cells[9]) for _, cells in body if cells[9]):
            roles[9] = "plannedStart"
        return Preset("Geco", header_row, _roles(roles), rows)
    return None


def _class_place(class_names: frozenset[str], rows: list[Line], *, category: int, course: int) -> int:
    """The category's column, unless more of the courses are named like the contest's classes."""

    def matches(place: int) -> int:
        return sum(folded(as_code(cells[place])) in class_names for _, cells in rows if place < len(cells))

    return max(category, course, key=matches)


def _without_blanks(cells: list[str]) -> list[str]:
    return ["" if cell in _GECOS_BLANKS else cell for cell in cells]


def _unescaped(cells: list[str]) -> list[str]:
    """Geco's export writes O'Neill as HTML does, O&#39;Neill, and that semicolon has cut the cell in two."""
    whole: list[str] = []
    parts: list[str] = []
    for cell in cells:
        # The space after "Mets &amp;" was trimmed off with the next cell's padding.
        parts.append(" " + cell if parts and parts[-1].endswith(" &amp") else cell)
        if not _OPEN_ENTITY.search(cell):
            whole.append(html.unescape(";".join(parts)) if len(parts) > 1 else cell)
            parts = []
    return whole + parts
