"""The files that only organisers get: checkpoints, teams and markings."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any
from xml.etree.ElementTree import Element

from nutikas_live.core.validation import local
from nutikas_live.formats.writing import CREATOR, Cell, add, as_csv, as_xml
from nutikas_live.office.files.courses import KIND_NAMES
from nutikas_live.rogaine.model.contests import Checkpoint, Contest
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.store import classes, teams
from nutikas_live.storage import Tx

_GPX = "http://www.topografix.com/GPX/1/1"
_OUR_GPX = "urn:nutikas-live:gpx:1"


def _position(*angles: str | None) -> list[Cell]:
    return [None if angle is None else Decimal(angle) for angle in angles]


def checkpoints_csv(contest: Contest, course: Sequence[Checkpoint], separator: str) -> bytes:
    rows = (
        [each.code, each.score, KIND_NAMES[each.kind], *_position(each.lat, each.lon), each.cpid] for each in course
    )
    return as_csv([["Code", "Points", "Type", "Latitude", "Longitude", "QR text"], *rows], separator)


def checkpoints_gpx(contest: Contest, course: Sequence[Checkpoint], separator: str) -> bytes:
    """Without QR texts, because such a file goes to other people's devices."""
    root = Element("gpx", {"xmlns:nutikas": _OUR_GPX}, xmlns=_GPX, version="1.1", creator=CREATOR)
    add(add(root, "metadata"), "name", contest.name)
    for checkpoint in course:
        if checkpoint.lat is not None and checkpoint.lon is not None:
            point = add(root, "wpt", lat=checkpoint.lat, lon=checkpoint.lon)
            add(point, "name", checkpoint.code)
            extensions = add(point, "extensions")
            add(extensions, "nutikas:points", checkpoint.score)
            add(extensions, "nutikas:kind", KIND_NAMES[checkpoint.kind])
    return as_xml(root)


def team_rows(tx: Tx, contest_id: str) -> list[tuple[Team, str]]:
    names = {each.id: each.name for each in classes.of_contest(tx, contest_id)}
    named = set(tx.all(str, f"SELECT team_id FROM people WHERE {teams.IN_CONTEST}", contest_id))
    # A team with no people has its own name for its members, which an import would take for a person's.
    return [
        (team if team.id in named else replace(team, member_names=""), names[team.class_id])
        for team in teams.of_contest(tx, contest_id)
    ]


def teams_csv(contest: Contest, entered: list[tuple[Team, str]], separator: str) -> bytes:
    """Each of the last two columns is there only if some team has a value for it."""
    zone = contest.time_zone
    rows: list[list[Cell]] = [
        ["Number", "Team", "Members", "Class", "Categories", "Join code", f"Planned start ({zone})", "SI cards"]
    ]
    for team, class_name in entered:
        start = None if team.planned_start is None else local(team.planned_start, zone)
        cards = " / ".join(str(card.number) for card in team.si_cards)
        about = team.number, team.name, team.member_names, class_name, ", ".join(team.categories), team.join_code
        rows.append([*about, start, cards])
    used = [place for place in range(len(rows[0])) if place < 6 or any(row[place] for row in rows[1:])]
    return as_csv([[row[place] for place in used] for row in rows], separator)


def marking_rows(tx: Tx, contest_id: str) -> list[Any]:
    """Plain tuples, because a large race has hundreds of thousands."""
    return tx.rows(
        """SELECT t.number, t.name, k.name, c.code, m.score, c.kind, m.dt, m.claimed_dt, m.received_at,
                  m.lat, m.lon, m.flags, m.clock_error IS NULL, m.card, m.source, m.id
           FROM markings AS m JOIN teams AS t ON t.id = m.team_id JOIN classes AS k ON k.id = t.class_id
           JOIN checkpoints AS c ON c.id = m.checkpoint_id WHERE m.contest_id = ? ORDER BY m.dt, m.seq""",
        contest_id,
    )


def markings_csv(contest: Contest, rows: list[Any], separator: str) -> bytes:
    zone = contest.time_zone

    def lines() -> Iterator[list[Cell]]:
        times = [f"{name} ({zone})" for name in ("Time", "Claimed", "Received")]
        what = ["Number", "Team", "Class", "Code", "Points", "Type"]
        yield [*what, *times, "Latitude", "Longitude", "Flags", "By", "Marking"]
        for *who, kind, dt, claimed, received, lat, lon, flags, by_organiser, card, by_gps, marking_id in rows:
            moments = (local(moment, zone) for moment in (dt, claimed, received))
            source = by_gps or (f"card {card}" if card else "organiser" if by_organiser else "team")
            yield [*who, KIND_NAMES[kind], *moments, *_position(lat, lon), flags, source, marking_id]

    return as_csv(lines(), separator)
