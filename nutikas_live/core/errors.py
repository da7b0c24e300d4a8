"""Refusals that a user can be told about. Each API, and the pages, put them in a shape of their own."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import ceil

from nutikas_live.core.i18n import N_

Translate = Callable[[str], str]

NO_SUCH_ADDRESS = N_("There is nothing at this address.")


def _fill(template: str, values: dict[str, object], translate: Translate) -> str:
    return translate(template) % values if values else translate(template)


class Problem(Exception):
    """`template` is English marked with `N_`, and `values` fill its `%(name)s` places.

    `code` is for the APIs whose errors carry one.
    """

    status = 400

    def __init__(self, template: str, *, code: str | None = None, **values: object) -> None:
        super().__init__(template)
        self.template = template
        self.code = code
        self.values = values
        self.headers: dict[str, str] = {}

    def text(self, translate: Translate = str) -> str:
        return _fill(self.template, self.values, translate)

    def translated(self, translate: Translate) -> "Problem":
        """For an API route whose refusal one of our pages shows as it is."""
        worded = Problem("%(text)s", code=self.code, text=self.text(translate))
        worded.status, worded.headers = self.status, self.headers
        return worded


class Invalid(Problem):
    status = 400


@dataclass(frozen=True, slots=True)
class FieldError:
    path: str
    template: str
    values: dict[str, object] = field(default_factory=dict)

    def text(self, translate: Translate = str) -> str:
        return _fill(self.template, self.values, translate)


class InvalidFields(Invalid):
    """Names every field that failed, so that a form can show each message beside its input."""

    def __init__(self, errors: Sequence[FieldError]) -> None:
        super().__init__("")
        self.errors = errors

    def text(self, translate: Translate = str) -> str:
        return "; ".join(
            f"{error.path}: {error.text(translate)}" if error.path else error.text(translate) for error in self.errors
        )


def bad_field(path: str, template: str, **values: object) -> InvalidFields:
    return InvalidFields([FieldError(path, template, values)])


@contextmanager
def errors_at(path: str) -> Iterator[None]:
    """For a list that a form has in one field: the first fault of any item is shown there."""
    try:
        yield
    except InvalidFields as invalid:
        raise bad_field(path, invalid.errors[0].template, **invalid.errors[0].values) from None


class Unauthenticated(Problem):
    status = 401

    def __init__(self, template: str = N_("Sign in to continue."), *, code: str | None = None) -> None:
        super().__init__(template, code=code)
        self.headers["WWW-Authenticate"] = "Bearer"


class Forbidden(Problem):
    status = 403


class NotFound(Problem):
    status = 404


class TimedOut(Problem):
    status = 408


class Conflict(Problem):
    status = 409


class TooLarge(Problem):
    status = 413


class _TryLater(Problem):
    def __init__(self, template: str, *, seconds: float) -> None:
        super().__init__(template)
        wait = max(1, ceil(seconds))
        self.values = {"seconds": wait} if "%(seconds)" in template else {}
        self.headers["Retry-After"] = str(wait)


class TooMany(_TryLater):
    status = 429


class Unavailable(_TryLater):
    status = 503
