"""Checking a template's `dataJson`. Whatever it holds beyond the required fields is kept as it came."""

from dataclasses import dataclass
from typing import Any

import orjson

from nutikas_live.core.errors import FieldError
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import MAX_FIELD_ERRORS, MAX_NESTING, too_deep
from nutikas_live.predictions.limits import MAX_MATCHES
from nutikas_live.predictions.model import Match
from nutikas_live.predictions.shapes.errors import BadTournament
from nutikas_live.predictions.shapes.times import parse_moment

Json = dict[str, Any]

MAX_TEXT = 200
# A team is repeated in each of its matches, so a larger one is repeated as its id and name only.
MAX_REPEATED_BYTES = 1024


@dataclass(frozen=True, slots=True)
class Tournament:
    """A document that has passed the checks. Its matches belong to no version yet."""

    json: str
    matches: list[Match]


def _is_text(value: object) -> bool:
    return isinstance(value, str) and bool(value.strip()) and len(value) <= MAX_TEXT and "\0" not in value


class _Checker:
    """An entry's path holds its id, or its place in the list if it has no usable id."""

    def __init__(self, data: Json) -> None:
        self._data = data
        self.errors: list[FieldError] = []

    def report(self, path: str, template: str, **values: object) -> None:
        self.errors.append(FieldError(path, template, values))
        if len(self.errors) >= MAX_FIELD_ERRORS:
            raise BadTournament(self.errors)

    def has_text(self, path: str, entry: Json, key: str) -> bool:
        if entry.get(key) is None:
            self.report(f"{path}.{key}", N_("This is required."))
        elif not _is_text(entry[key]):
            self.report(f"{path}.{key}", N_("Must be text of 1 to %(limit)s characters."), limit=MAX_TEXT)
        return _is_text(entry.get(key))

    def entries(self, section: str) -> list[tuple[str, Json]]:
        """The section's objects, each with its path."""
        listed = self._data.get(section)
        if not isinstance(listed, list):
            self.report(section, N_("Must be a list."))
            return []
        found, seen = [], set()
        for place, entry in enumerate(listed):
            path = f"{section}.{place}"
            if not isinstance(entry, dict):
                self.report(path, N_("Must be a JSON object."))
                continue
            if self.has_text(path, entry, "id"):
                path = f"{section}.{entry['id']}"
                if entry["id"] in seen:
                    self.report(path, N_("The id %(id)s is used more than once."), id=entry["id"])
                seen.add(entry["id"])
            found.append((path, entry))
        return found

    def named(self, section: str) -> dict[str, Json]:
        entries = self.entries(section)
        for path, entry in entries:
            self.has_text(path, entry, "name")
        return {entry["id"]: entry for _, entry in entries if _is_text(entry.get("id"))}

    def match(self, path: str, match: Json, teams: dict[str, Json], phases: dict[str, Json]) -> None:
        if _is_text(key := match.get("id")) and (key in (".", "..") or {"{", "}"} & set(str(key))):
            self.report(f"{path}.id", N_("This id cannot be part of an address."))
        if self.has_text(path, match, "phaseId") and match["phaseId"] not in phases:
            self.report(f"{path}.phaseId", N_("No phase has the id %(id)s."), id=match["phaseId"])
        for side in ("homeTeamId", "awayTeamId"):
            if self.has_text(path, match, side) and match[side] not in teams:
                self.report(f"{path}.{side}", N_("No team has the id %(id)s."), id=match[side])
        if _is_text(match.get("homeTeamId")) and match["homeTeamId"] == match.get("awayTeamId"):
            self.report(f"{path}.awayTeamId", N_("A team cannot meet itself."))
        try:
            parse_moment(match.get("kickoffUtc"))
        except ValueError as error:
            self.report(f"{path}.kickoffUtc", str(error))


def _repeated(team: Json) -> str:
    whole = orjson.dumps(team)
    return (whole if len(whole) <= MAX_REPEATED_BYTES else orjson.dumps({k: team[k] for k in ("id", "name")})).decode()


def _caption(match: Json, phase: Json) -> str:
    label = match["roundLabel"] if _is_text(match.get("roundLabel")) else phase["name"]
    return f"{label} · {match['venue']}" if _is_text(match.get("venue")) else str(label)


def check(data: Json) -> Tournament:
    """A large document takes a while, so call this off the event loop and outside a transaction."""
    checker = _Checker(data)
    if too_deep(data):
        checker.report("", N_("Nest at most %(limit)s levels deep."), limit=MAX_NESTING)
    teams, phases, listed = checker.named("teams"), checker.named("phases"), checker.entries("matches")
    if len(listed) > MAX_MATCHES:
        checker.report("matches", N_("At most %(max_length)s are allowed."), max_length=MAX_MATCHES)
    for path, match in listed:
        checker.match(path, match, teams, phases)
    if checker.errors:
        raise BadTournament(checker.errors)
    repeated = {key: _repeated(team) for key, team in teams.items()}
    matches = [
        Match(
            version_id="",
            id=match["id"],
            place=place,
            kickoff_at=parse_moment(match["kickoffUtc"]),
            home_name=teams[match["homeTeamId"]]["name"],
            away_name=teams[match["awayTeamId"]]["name"],
            caption=_caption(match, phases[match["phaseId"]]),
            json=orjson.dumps(match).decode(),
            home_json=repeated[match["homeTeamId"]],
            away_json=repeated[match["awayTeamId"]],
        )
        for place, (_, match) in enumerate(listed)
    ]
    return Tournament(orjson.dumps(data).decode(), matches)
