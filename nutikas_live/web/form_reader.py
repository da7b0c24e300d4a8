"""Forms speak local time, hours and minutes; actions take instants and seconds."""

import re
from datetime import datetime

from nutikas_live.core.errors import Conflict, FieldError, InvalidFields
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import INT32, YEARS, M, instants, iso, local, validate
from nutikas_live.web.forms import Form

_OTHER_ZONE = N_("Nothing was saved: the time zone has been changed to %(zone)s. Check the times, and try again.")


def _shown_time(moment: int, zone: str) -> str:
    return local(moment, zone).isoformat()[:19]


def shown_times(zone: str, **moments: int | None) -> dict[str, str]:
    """Values for `datetime-local` inputs."""
    return {name: "" if each is None else _shown_time(each, zone).removesuffix(":00") for name, each in moments.items()}


def shown_minutes(seconds: int) -> str:
    return f"{seconds / 60:.3f}".rstrip("0").removesuffix(".")


def shown_duration(name: str, seconds: int | None) -> dict[str, object]:
    return {} if seconds is None else {name: seconds // 3600, f"{name}Minutes": shown_minutes(seconds % 3600)}


def with_numbers(form: Form, *names: str) -> dict[str, object]:
    """The form's fields, with those named as numbers if they read as such. The model refuses any other text."""
    return {
        name: int(value) if name in names and re.fullmatch(r"\s*-?[0-9]{1,12}\s*", value, re.ASCII) else value
        for name, value in form.data().items()
    }


class FormReader:
    """Reads a posted form, and gathers every field's error so that they are all shown at once."""

    def __init__(self, form: Form, zone: str) -> None:
        self.form = form
        self.zone = zone
        self._errors: list[FieldError] = []

    def get(self, name: str) -> str:
        return self.form.get(name).strip()

    def refuse(self, name: str, template: str) -> None:
        self._errors.append(FieldError(name, template))

    def typed_zone(self) -> str:
        """The zone to read a typed time in. It must still be the one that the page showed."""
        if self.get("shownZone") not in ("", self.zone):
            raise Conflict(_OTHER_ZONE, zone=self.zone)
        return self.zone

    def time(self, name: str, stored: int | None = None) -> str | None:
        """Of the two instants that a time is when the clocks go back, it is the one nearer to the `stored` one."""
        text = self.get(name)
        if stored is not None and _shown_time(stored, self.zone) in (text, f"{text}:00"):
            return iso(stored)
        if not text:
            return None
        try:
            wall = datetime.fromisoformat(text).replace(microsecond=0)
        except ValueError:
            wall = None
        if wall is None or wall.tzinfo or wall.year not in YEARS:
            self.refuse(name, N_("Must be a date and a time."))
        elif options := instants(wall, self.typed_zone()):
            return iso(options[0] if stored is None else min(options, key=lambda each: abs(each - stored)))
        else:
            self.refuse(name, N_("There is no such time: the clocks go forward then."))
        return None

    def seconds(self, name: str, per_unit: int) -> int | None:
        if not (text := self.get(name)):
            return None
        try:
            seconds = float(text.replace(",", ".")) * per_unit
        except ValueError:
            seconds = -1
        if 0 <= seconds <= INT32:
            return round(seconds)
        self.refuse(name, N_("Must be a number, 0 or more."))
        return None

    def duration(self, name: str) -> int | None:
        """From a pair of inputs for hours and minutes."""
        parts = [self.seconds(name, 3600), self.seconds(f"{name}Minutes", 60)]
        return None if parts == [None, None] else sum(part or 0 for part in parts)

    def request(self, model: type[M], **values: object) -> M:
        """The form as an action's request, with `values` in place of the fields that had to be converted."""
        try:
            request = validate(model, self.form.data() | values)
        except InvalidFields as invalid:
            named = {error.path for error in self._errors}
            raise InvalidFields(self._errors + [each for each in invalid.errors if each.path not in named]) from None
        if self._errors:
            raise InvalidFields(self._errors)
        return request
