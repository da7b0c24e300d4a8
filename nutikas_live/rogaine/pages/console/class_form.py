"""The class editor's form. It speaks minutes and typed lists of codes, where a class has seconds and JSON.

Its first rate of penalty is the class's own. Further rows make that the first of several steps.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import count, takewhile
from typing import Any

from nutikas_live.core.errors import FieldError, InvalidFields
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.actions import class_rules
from nutikas_live.rogaine.model.class_rules import LateStep
from nutikas_live.rogaine.model.contests import TIMED, Checkpoint, ContestClass
from nutikas_live.rogaine.rules.lateness import late_steps
from nutikas_live.rogaine.shapes.class_rules import RulesOfClass
from nutikas_live.rogaine.shapes.requests import OrganiserContestClassUpsertRequest
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader, shown_duration, shown_minutes
from nutikas_live.web.forms import Form

PRESETS = {
    "rogaine": N_("International rogaining"),
    "bike": N_("Stepped mountain-bike penalties"),
    "line": N_("Line course"),
}
_PRESET_STEPS = {
    "rogaine": [LateStep(0, 60, 1)],
    "bike": [LateStep(0, 60, 1), LateStep(300, 60, 2), LateStep(600, 60, 5), LateStep(900, 60, 10)],
    "line": [],
}
# In international rogaining, a team that is later than this gets no place.
_ROGAINE_GRACE = 30 * 60

_STEP_FIELDS = {"after": "stepAfter", "unit": "stepUnit", "points": "stepPoints"}
_SET_FIELDS = {"name": "setName", "codes": "setCodes", "points": "setPoints", "inOrder": "setInOrder"}
_RANGE = re.compile(r"([0-9]{1,9})[-–]([0-9]{1,9})")


def shown(contest_class: ContestClass) -> Form:
    rules = contest_class.rules
    required, bonus = rules.required, rules.clear_bonus
    only_required = bool(required and rules.checkpoints == frozenset(required.codes))
    values: dict[str, object] = {
        "name": contest_class.name,
        "orderNr": contest_class.order_nr,
        **shown_duration("duration", contest_class.duration),
        **shown_duration("maxDuration", contest_class.max_duration),
        **_shown_steps(list(late_steps(contest_class))),
        "lateUnits": rules.late_units,
        "negative": _ticked(rules.negative),
        "ties": "shared" if rules.shared_ties else "time",
        "checkpoints": "" if only_required else ", ".join(sorted(rules.checkpoints or (), key=lambda c: (len(c), c))),
        "requiredCodes": ", ".join(required.codes) if required else "",
        "requiredInOrder": _ticked(required and required.in_order),
        "requiredOnly": _ticked(only_required),
        "requiredPenalty": (required and required.penalty) or "",
        "everyMember": _ticked(rules.every_member),
        "everyMemberWithin": rules.every_member and rules.every_member.within,
        "sizeLeast": rules.team_size.least if rules.team_size.least > 1 else "",
        "sizeMost": rules.team_size.most,
        "clearPoints": bonus and bonus.points,
        "clearUnit": shown_minutes(bonus.unit if bonus else 60),
    }
    for row, each in enumerate(rules.sets):
        cells = each.name, ", ".join(each.codes), each.points, _ticked(each.in_order)
        values |= {f"{name}{row}": cell for name, cell in zip(_SET_FIELDS.values(), cells, strict=True)}
    return Form.of(**values)


def together(field: str) -> str:
    """Hours go with their minutes. The steps and the sets are each one list, as their rows can move."""
    return next((name for name in ("step", "set") if field.startswith(name)), field.removesuffix("Minutes"))


def _ticked(value: object) -> str:
    return "on" if value else ""


def _shown_steps(steps: list[LateStep]) -> dict[str, object]:
    first, *others = steps if steps and not steps[0].after else [LateStep(0, 60, 0), *steps]
    values: dict[str, object] = {"overDurationPenalty": first.points, "overDurationUnit": shown_minutes(first.unit)}
    for row, step in enumerate(others):
        cells = shown_minutes(step.after), shown_minutes(step.unit), step.points
        values |= {f"{name}{row}": cell for name, cell in zip(_STEP_FIELDS.values(), cells, strict=True)}
    return values


def apply_preset(form: Form, preset: str, course: Iterable[Checkpoint]) -> None:
    """Fills in lateness and required checkpoints, and leaves the rest as typed. Any other name changes nothing."""
    if preset not in PRESETS:
        return
    for name in {name for name in form.values if name.startswith(("step", "required"))}:
        del form.values[name]
    values = _shown_steps(_PRESET_STEPS[preset]) | {"lateUnits": "started"}
    if preset == "rogaine" and (limit := FormReader(form, "UTC").duration("duration")):
        values |= shown_duration("maxDuration", limit + _ROGAINE_GRACE)
    if preset == "line":
        codes = dict.fromkeys(each.code for each in course if each.kind not in TIMED)
        values |= {"requiredCodes": ", ".join(codes), "requiredInOrder": "on", "requiredOnly": "on"}
    form.values.update(Form.of(**values).values)


def details(reader: FormReader) -> OrganiserContestClassUpsertRequest:
    duration = reader.duration("duration")
    if duration == 0:
        reader.refuse("duration", N_("Must not be 0."))
    return reader.request(
        OrganiserContestClassUpsertRequest,
        duration=duration,
        maxDuration=reader.duration("maxDuration"),
        overDurationUnit=reader.seconds("overDurationUnit", 60) or 0,
    )


def read(tx: Tx, contest_id: str, reader: FormReader) -> tuple[OrganiserContestClassUpsertRequest, RulesOfClass]:
    """Both are checked, and an error names the form's own field."""
    rules_reader = _RulesReader(reader, [each.code for each in checkpoints.of_contest(tx, contest_id)])
    rules = rules_reader.rules()
    request = details(reader)
    if steps := rules.get("lateSteps"):
        steps.insert(0, {"after": 0, "unit": request.over_duration_unit or 60, "points": request.over_duration_penalty})
    try:
        return request, validate(RulesOfClass, class_rules.checked(tx, contest_id, validate(RulesOfClass, rules)))
    except InvalidFields as invalid:
        errors = [FieldError(rules_reader.field_of(each.path), each.template, each.values) for each in invalid.errors]
        raise InvalidFields(errors[::-1]) from None  # A field shows the last of its errors.


class _RulesReader:
    """Builds the API's rules, leaving out what is as by default, and remembers which field each part came from."""

    def __init__(self, reader: FormReader, known_codes: list[str]) -> None:
        self._reader = reader
        self._known = known_codes
        self._fields = {
            "required.codes": "requiredCodes",
            "required.penalty": "requiredPenalty",
            "everyMember.within": "everyMemberWithin",
            "teamSize.least": "sizeLeast",
            "teamSize.most": "sizeMost",
            "clearBonus.points": "clearPoints",
            "clearBonus.unit": "clearUnit",
        }

    def field_of(self, path: str) -> str:
        path = re.sub(r"(codes|checkpoints)\.\d+$", r"\1", path)
        return self._fields.get(path, path)

    def rules(self) -> dict[str, Any]:
        reader, get = self._reader, self._reader.get
        rules: dict[str, Any] = {
            "lateSteps": [
                {"after": reader.seconds(row["after"], 60), "unit": reader.seconds(row["unit"], 60)}
                | {"points": get(row["points"])}
                for row in self._rows("lateSteps", _STEP_FIELDS, "after", "points", first=1)
            ],
            "lateUnits": get("lateUnits").replace("started", ""),
            "negative": bool(get("negative")),
            "ties": get("ties").replace("time", ""),
            "checkpoints": self._codes("checkpoints"),
            "sets": [
                {"name": get(row["name"]), "codes": self._codes(row["codes"]), "points": get(row["points"])}
                | {"inOrder": bool(get(row["inOrder"]))}
                for row in self._rows("sets", _SET_FIELDS, "name", "codes", "points")
            ],
        }
        if (codes := self._codes("requiredCodes")) or get("requiredPenalty") or get("requiredInOrder"):
            in_order = bool(get("requiredInOrder"))
            rules["required"] = {"codes": codes, "inOrder": in_order, "penalty": get("requiredPenalty")}
            if get("requiredOnly") and rules["checkpoints"]:
                reader.refuse("checkpoints", N_("Leave this empty while only the required checkpoints give points."))
            elif get("requiredOnly"):
                rules["checkpoints"] = codes and list(dict.fromkeys(codes))
                self._fields["checkpoints"] = "requiredCodes"
        if get("everyMember"):
            rules["everyMember"] = {"within": get("everyMemberWithin")}
        rules["teamSize"] = {end: get(f"size{end.title()}") for end in ("least", "most") if get(f"size{end.title()}")}
        if get("clearPoints") not in ("", "0"):
            rules["clearBonus"] = {"points": get("clearPoints"), "unit": reader.seconds("clearUnit", 60)}
        return {name: rule for name, rule in rules.items() if rule}

    def _rows(self, rule: str, fields: dict[str, str], *telling: str, first: int = 0) -> Iterator[dict[str, str]]:
        """The fields' names in each row that is in use: one with something typed in a `telling` field."""
        rows = ({part: f"{name}{row}" for part, name in fields.items()} for row in count())
        sent = takewhile(lambda row: row["points"] in self._reader.form.values, rows)
        used = (row for row in sent if any(self._reader.get(row[part]) for part in telling))
        for place, row in enumerate(used, first):
            self._fields |= {f"{rule}.{place}.{part}": name for part, name in row.items()}
            self._fields[rule] = row[telling[0]]
            yield row

    def _codes(self, field: str) -> list[str] | None:
        """Separated by commas, arrows or spaces. 31-35 stands for the codes between that the contest has."""
        codes: list[str] = []
        with_separators = (re.escape(code) for code in self._known if re.search("[,;→]", code))
        pieces = re.findall("|".join([*with_separators, r"[^\s,;→][^\n,;→]*"]), self._reader.get(field))
        for piece in map(str.strip, pieces):
            for word in [piece] if piece in self._known else piece.split():
                codes += self._between(word) or [word]
        return codes or None

    def _between(self, word: str) -> list[str]:
        if word in self._known or not (ends := _RANGE.fullmatch(word)):
            return []
        first, last = int(ends[1]), int(ends[2])
        numbers = (code for code in dict.fromkeys(self._known) if code.isascii() and code.isdigit())
        found = [code for code in numbers if min(first, last) <= int(code) <= max(first, last)]
        return found if first <= last else found[::-1]
