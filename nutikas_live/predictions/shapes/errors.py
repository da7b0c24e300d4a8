"""The shape of this API's errors."""

from typing import NotRequired

from typing_extensions import TypedDict

from nutikas_live.core.errors import FieldError, InvalidFields, Problem, Translate
from nutikas_live.web.problems import ErrorShape

_CODES = {
    400: "VALIDATION_ERROR",
    401: "UNAUTHENTICATED",
    403: "FORBIDDEN",
    404: "NOT_FOUND",
    405: "METHOD_NOT_ALLOWED",
    409: "CONFLICT",
    413: "PAYLOAD_TOO_LARGE",
    429: "RATE_LIMITED",
    503: "UNAVAILABLE",
}


class BadField(InvalidFields):
    """One field's fault, in words that stand without the field's name."""

    def __init__(self, path: str, template: str) -> None:
        super().__init__([FieldError(path, template)])

    def text(self, translate: Translate = str) -> str:
        return self.errors[0].text(translate)


class BadTournament(InvalidFields):
    """The paths are within `dataJson`."""


class TournamentIssue(TypedDict):
    path: str
    message: str


class ValidationDetails(TypedDict):
    fieldErrors: dict[str, list[str]]
    formErrors: list[str]
    issues: NotRequired[list[TournamentIssue]]


class PredictionsError(TypedDict):
    error: str
    message: str
    details: NotRequired[ValidationDetails]


def _details(problem: InvalidFields) -> ValidationDetails:
    details: ValidationDetails = {"fieldErrors": {}, "formErrors": []}
    if isinstance(problem, BadTournament):
        details["issues"] = [{"path": error.path, "message": error.text()} for error in problem.errors]
        details["fieldErrors"]["dataJson"] = [problem.text()]
        return details
    for error in problem.errors:
        field, nested, _ = error.path.partition(".")
        messages = details["fieldErrors"].setdefault(field, []) if field else details["formErrors"]
        messages.append(f"{error.path}: {error.text()}" if nested else error.text())
    return details


def _build(problem: Problem) -> PredictionsError:
    code = problem.code or _CODES.get(problem.status, "INTERNAL_ERROR")
    if isinstance(problem, InvalidFields):
        return {"error": code, "message": problem.text(), "details": _details(problem)}
    return {"error": code, "message": problem.text()}


ERRORS = ErrorShape(PredictionsError, _build)
