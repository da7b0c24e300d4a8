"""The types that requests and replies are made of. Every text and number that comes in is bounded here."""

import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import cache, lru_cache
from typing import Annotated, Any, TypeVar
from zoneinfo import ZoneInfo, available_timezones

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationError,
    WithJsonSchema,
    model_validator,
)
from pydantic.alias_generators import to_camel
from pydantic_core import ErrorDetails

from nutikas_live.core.errors import FieldError, InvalidFields
from nutikas_live.core.i18n import N_

# The years 1 to 9999.
EARLIEST = -62135596800
LATEST = 253402300799
# Those that a person can mean, in a form or a file.
YEARS = range(1900, 3000)
INT32 = 2**31 - 1
MAX_FIELD_ERRORS = 50
MAX_NESTING = 32

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_UUID = re.compile(r"[0-9a-f]{8}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{4}-[0-9a-f]{12}")
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+")


class Model(BaseModel):
    """A request: camelCase keys in any letter case. Unknown keys are ignored; null or "" counts as left out."""

    model_config = ConfigDict(alias_generator=to_camel, validate_by_name=True, frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _match_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known, nullable, aliases = _keys(cls)
        if aliases.issuperset(data) and all(data.values()):  # As nearly every request comes.
            return data
        matched = {}
        for key, value in data.items():
            if alias := known.get(key.lower()):
                if value is not None and value != "":
                    matched[alias] = value
                elif alias in nullable:
                    matched[alias] = None
            elif cls.model_config.get("extra") == "forbid":
                matched[key[:64]] = value
        return matched


@cache
def _keys(model: type[BaseModel]) -> tuple[dict[str, str], frozenset[str], frozenset[str]]:
    aliases = {name: field.alias or name for name, field in model.model_fields.items()}
    known = {spelling.lower(): alias for name, alias in aliases.items() for spelling in (name, alias)}
    nullable = frozenset(aliases[name] for name, field in model.model_fields.items() if field.default is None)
    return known, nullable, frozenset(aliases.values())


M = TypeVar("M", bound=BaseModel)


def validate(model: type[M], data: object) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        failures = error.errors(include_url=False, include_input=False)[:MAX_FIELD_ERRORS]
        raise InvalidFields([_explain(failure) for failure in failures]) from None


_EXPLANATIONS = {
    "missing": N_("This is required."),
    "string_too_long": N_("Use at most %(max_length)s characters."),
    "string_too_short": N_("Use at least %(min_length)s characters."),
    "too_short": N_("At least %(min_length)s is needed."),
    "extra_forbidden": N_("There is no such field."),
    "too_long": N_("At most %(max_length)s are allowed."),
    "greater_than_equal": N_("Must be at least %(ge)s."),
    "less_than_equal": N_("Must be at most %(le)s."),
    "int_parsing": N_("Must be a whole number."),
    "int_from_float": N_("Must be a whole number."),
    "int_type": N_("Must be a whole number."),
    "model_type": N_("Must be a JSON object."),
}


def _explain(failure: ErrorDetails) -> FieldError:
    path = ".".join(str(part) for part in failure["loc"])
    context: dict[str, object] = dict(failure.get("ctx", {}))
    kind = "missing" if failure["type"] == "string_too_short" and context["min_length"] == 1 else failure["type"]
    if kind == "value_error":
        return FieldError(path, str(context["error"]))
    if template := _EXPLANATIONS.get(kind):
        return FieldError(path, template, context if "%(" in template else {})
    return FieldError(path, failure["msg"] + ".")


def must(holds: Callable[[Any], object], message: str) -> AfterValidator:
    """Refuses a parsed value with `message` unless `holds` is true of it."""

    def check(value: object) -> object:
        if not holds(value):
            raise ValueError(message)
        return value

    return AfterValidator(check)


def not_from(*kinds: type, message: str = N_("Must be a whole number.")) -> BeforeValidator:
    """For a number: refuses these kinds of JSON value, which pydantic would convert."""

    def check(value: object) -> object:
        if isinstance(value, kinds):
            raise ValueError(message)
        return value

    return BeforeValidator(check)


def _no_nul(value: str) -> str:
    if "\0" in value:
        raise ValueError(N_("Must not hold a NUL character."))
    return value


NoNul = AfterValidator(_no_nul)


def text(max_length: int, min_length: int = 1) -> StringConstraints:
    """Use as `Annotated[str, text(128), NoNul]`."""
    return StringConstraints(strip_whitespace=True, min_length=min_length, max_length=max_length)


Name = Annotated[str, text(128), NoNul]
Sentence = Annotated[str, text(500), NoNul]


def too_deep(document: dict[str, Any]) -> bool:
    """For JSON that is stored as it came, and has to fit inside a reply."""
    level: list[Any] = [document]
    for _ in range(MAX_NESTING):
        children = (child for each in level for child in (each.values() if isinstance(each, dict) else each))
        level = [child for child in children if isinstance(child, dict | list)]
    return bool(level)


NotBool = not_from(bool)
Integer = Annotated[int, Field(ge=-INT32, le=INT32), NotBool]
Natural = Annotated[int, Field(ge=0, le=INT32), NotBool]
Positive = Annotated[int, Field(ge=1, le=INT32), NotBool]


def _uuid(value: str) -> str:
    if not _UUID.fullmatch(value := value.strip().lower()):
        raise ValueError(N_("Must be a UUID."))
    return value


_UUID_SCHEMA = WithJsonSchema({"type": "string", "format": "uuid"})
Id = Annotated[str, AfterValidator(_uuid), _UUID_SCHEMA]
IdAsSent = Annotated[str, AfterValidator(lambda value: _uuid(value) and value), _UUID_SCHEMA]


_AN_EMAIL = must(lambda value: _EMAIL.fullmatch(value) and value.isprintable(), N_("Must be an email address."))
Email = Annotated[str, text(254), _AN_EMAIL, Field(json_schema_extra={"format": "email"})]


@cache
def time_zones() -> frozenset[str]:
    return frozenset(available_timezones() - {"localtime", "Factory"})


_A_ZONE = must(lambda name: name in time_zones(), N_("Must be a time zone's name, such as Europe/Tallinn."))
TimeZone = Annotated[str, _A_ZONE]


def instants(wall: datetime, zone: str) -> list[int]:
    """Usually one. None in the hour that clocks skip in spring, and two in the hour that they repeat in autumn."""
    place = ZoneInfo(zone)
    found = {int(wall.replace(tzinfo=place, fold=fold).timestamp()) for fold in (0, 1)}
    return sorted(each for each in found if datetime.fromtimestamp(each, place).replace(tzinfo=None) == wall)


def parse_time(value: object) -> int:
    """ISO 8601 to whole seconds since 1970. With no zone it is UTC."""
    try:
        moment = datetime.fromisoformat(value.strip().upper()) if isinstance(value, str) else value
        if not isinstance(moment, datetime):
            raise ValueError
        since = (moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)) - _EPOCH
    except (ValueError, OverflowError):
        raise ValueError(N_("Must be a time such as 2026-05-07T08:05:00Z.")) from None
    return since.days * 86400 + since.seconds


def local(moment: int | str, zone: str) -> datetime:
    seconds = moment if isinstance(moment, int) else parse_time(moment)
    # A zone's offset must not push the very first or last day out of the calendar.
    return datetime.fromtimestamp(min(max(seconds, EARLIEST + 2 * 86400), LATEST - 2 * 86400), ZoneInfo(zone))


_DATE_TIME = WithJsonSchema({"type": "string", "format": "date-time"})

Time = Annotated[int, BeforeValidator(parse_time), _DATE_TIME]
"""A time in a request: ISO 8601 text or a `datetime`, held as seconds."""

IsoTime = Annotated[str, _DATE_TIME]
"""A time in a reply."""


@lru_cache(maxsize=4096)
def _iso_minute(minutes: int) -> str:
    return (_EPOCH + timedelta(minutes=minutes)).isoformat()[:17]


_ISO_SECONDS = [f"{second:02}Z" for second in range(60)]


@lru_cache(maxsize=32_768)
def iso(seconds: int) -> str:
    minutes, second = divmod(min(seconds, LATEST), 60)
    return _iso_minute(minutes) + _ISO_SECONDS[second]


def iso_or_none(seconds: int | None) -> str | None:
    return None if seconds is None else iso(seconds)
