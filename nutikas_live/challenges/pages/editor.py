"""Between a challenge and its form. Whatever the form has no field for is kept as it was."""

import re
from collections.abc import Iterable
from dataclasses import replace

import orjson

from nutikas_live.challenges.model import Challenge
from nutikas_live.challenges.model.configuration import Goal
from nutikas_live.challenges.rules import plain
from nutikas_live.challenges.rules.goals import Json
from nutikas_live.challenges.shapes import ChallengeRequest
from nutikas_live.core.errors import InvalidFields, Problem, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.web.form_reader import FormReader, shown_times
from nutikas_live.web.forms import Form

_NUMBER = re.compile(r"[0-9]{1,13}([.,][0-9]{1,20})?")
# Where the form shows what is wrong with a part of the configuration.
_FIELDS = {
    "configuration.goals.items": "goals",
    "configuration.goals.targetValue": "targetValue",
    "configuration.goals.unit": "unit",
    "configuration.tiers": "tiers",
    "configuration.qualificationCriteria.dateRange.start": "start",
    "configuration.qualificationCriteria.dateRange.end": "end",
    "configuration.scoring.method": "method",
    "configuration.maxParticipants": "maxParticipants",
}


def _number(text: str) -> object:
    """What is not a number is left for validation to refuse."""
    return plain(float(text.replace(",", "."))) if _NUMBER.fullmatch(text := text.strip()) else text or None


def _one_line(name: str) -> str:
    return " ".join(name.split())


def _lines(text: str) -> list[tuple[str, object]]:
    """Each line's name, and the number after its last semicolon or tab."""
    rows: list[tuple[str, object]] = []
    for line in filter(str.strip, text.replace("\t", ";").splitlines()):
        name, _, last = line.rpartition(";")
        rows.append(
            (_one_line(name), _number(last)) if name and _NUMBER.fullmatch(last.strip()) else (_one_line(line), None)
        )
    return rows


def blank_form() -> Form:
    return Form.of(category="club", kind="collection", method="count", isActive="on", historical="on")


def _goal_line(goal: Goal) -> str:
    """A name that ends like points needs points after it, or it would be cut there."""
    name = _one_line(goal.name or goal.id)
    return f"{name}; {plain(goal.points)}" if "points" in goal.model_fields_set or ";" in name else name


def form_of(challenge: Challenge, written_goals: list[Json], zone: str) -> Form:
    rules = challenge.rules
    configuration, goals = rules.configuration, rules.configuration.goals
    measure = "collection" if rules.collects else "cumulative"
    form = Form.of(
        name=challenge.name,
        description=challenge.description,
        author=challenge.author,
        category=challenge.category,
        organisationId=challenge.organisation_id,
        kind=f"timeBounded {measure}" if challenge.type == "timeBounded" else measure,
        goals="\n".join(_goal_line(Goal.model_validate(goal)) for goal in written_goals),
        targetValue=goals.target_value and plain(goals.target_value),
        unit=goals.unit,
        method=configuration.scoring.method,
        tiers="\n".join(f"{_one_line(tier.name or tier.id)}; {plain(tier.threshold)}" for tier in rules.tiers),
        maxParticipants=configuration.max_participants,
        inviteRequired="on" if configuration.invite_required else "",
        historical="on" if configuration.historical_qsos_allowed else "",
        isActive="on" if challenge.enabled else "",
        **shown_times(zone, start=rules.dates.start, end=rules.dates.end),
    )
    form.values.extend([("source", contest_id) for contest_id in rules.sources])
    return form


def _part(parent: Json, key: str) -> Json:
    parent[key] = parent.get(key) or {}
    part: Json = parent[key]
    return part


def _by_name(entries: Iterable[Json] | None) -> dict[str, list[Json]]:
    named: dict[str, list[Json]] = {}
    for entry in entries or ():
        named.setdefault(_one_line(str(entry.get("name") or entry.get("id"))), []).append(entry)
    return named


def _goals(text: str, old: list[Json] | None) -> list[Json]:
    """A goal that keeps its name keeps its id, and with it everyone's progress. Null points are filled in later."""
    named = _by_name(old)
    return [
        (named[name].pop(0) if named.get(name) else {"id": name, "name": name}) | {"points": points}
        for name, points in _lines(text)
    ]


def _tiers(text: str, old: list[Json] | None) -> list[Json]:
    """A tier that keeps its name or its threshold keeps its id, and with it its badges."""
    named, lines = _by_name(old), _lines(text)
    matches = [named[name].pop(0) if named.get(name) else None for name, _ in lines]
    renamed = {tier.get("threshold"): tier for tiers in named.values() for tier in tiers}
    taken = {tier.get("id") for tier in old or ()}
    tiers = []
    for (name, threshold), match in zip(lines, matches, strict=True):
        if threshold is None:
            raise bad_field("tiers", N_("Write each tier as a name, a semicolon and a score."))
        tier_id = f"tier-{threshold}"
        while tier_id in taken:
            tier_id += "+"
        taken.add(tier_id)
        tiers.append(
            (match or renamed.pop(threshold, None) or {"id": tier_id}) | {"name": name, "threshold": threshold}
        )
    return tiers


def _request(form: Form, old: Challenge | None, written_goals: list[Json], zone: str) -> ChallengeRequest:
    configuration: Json = orjson.loads(old.configuration_json) if old else {}
    kind = form.get("kind").split(" ")
    goals = _part(configuration, "goals")
    goals["type"] = kind[-1]
    if kind[-1] == "collection":
        goals["items"] = _goals(form.get("goals"), written_goals)
    else:
        goals |= {"targetValue": _number(form.get("targetValue")), "unit": form.get("unit").strip() or None}
    _part(configuration, "scoring")["method"] = form.get("method")
    dates = _part(_part(configuration, "qualificationCriteria"), "dateRange")
    reader = FormReader(form, zone)
    dates |= {name: reader.time(name, getattr(old.rules.dates, name) if old else None) for name in ("start", "end")}
    configuration |= {
        "tiers": _tiers(form.get("tiers"), configuration.get("tiers")),
        "inviteRequired": bool(form.get("inviteRequired")),
        "maxParticipants": _number(form.get("maxParticipants")),
        "historicalQsosAllowed": bool(form.get("historical")),
        "sourceContests": [each for each in form.values.getall("source", []) if each],
    }
    fields = {"type": kind[0], "configuration": configuration, "isActive": bool(form.get("isActive"))}
    return reader.request(ChallengeRequest, **fields)


def request_of(form: Form, old: Challenge | None, written_goals: list[Json], zone: str) -> ChallengeRequest:
    """An ended challenge's form has no rules in it, unless it was opened before the end."""
    if old is None or old.ended_at is None:
        return _request(form, old, written_goals, zone)
    if "kind" in form.values:
        typed, stored = (_request(each, old, written_goals, zone) for each in (form, form_of(old, written_goals, zone)))
        if (typed.type, typed.configuration) != (stored.type, stored.configuration):
            return typed
    rules = {"type": old.type, "configuration": orjson.loads(old.configuration_json), "isActive": bool(old.enabled)}
    return FormReader(form, zone).request(ChallengeRequest, **rules)


def _field_of(path: str) -> str:
    return next((field for prefix, field in _FIELDS.items() if path.startswith(prefix)), path)


def in_form_terms(problem: Problem) -> Problem:
    if not isinstance(problem, InvalidFields):
        return problem
    return InvalidFields([replace(error, path=_field_of(error.path)) for error in problem.errors])
