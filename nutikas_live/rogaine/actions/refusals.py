"""Refusals that several actions share."""

from nutikas_live.core.errors import Conflict, FieldError, Translate
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.model.contests import Checkpoint
from nutikas_live.rogaine.rules.course import Course

CLASSES = N_("classes: %(count)s")
CHECKPOINTS = N_("checkpoints: %(count)s")
TEAMS = N_("teams: %(count)s")
MARKINGS = N_("markings: %(count)s")
HELD_SCANS = N_("held scans: %(count)s")
CLASS_RULES = N_("classes whose rules name it: %(count)s")


class HasDependants(Conflict):
    def __init__(self, counts: dict[str, int]) -> None:
        super().__init__(N_("It cannot be deleted while it has %(dependants)s. Remove those first."))
        self._counts = counts

    def text(self, translate: Translate = str) -> str:
        named = ", ".join(translate(noun) % {"count": count} for noun, count in self._counts.items() if count)
        return translate(self.template) % {"dependants": named}


def refuse_dependants(counts: dict[str, int]) -> None:
    """`counts` has the nouns above as its keys."""
    if any(counts.values()):
        raise HasDependants(counts)


def by_code(course: Course, code: str, path: str, errors: list[FieldError]) -> Checkpoint | None:
    """The one checkpoint with a code that someone has typed. If there is not exactly one, `errors` gets why."""
    matches = course.with_code(code)
    if len(matches) == 1:
        return matches[0]
    cause = N_("Several checkpoints have the code %(code)s.") if matches else N_("No checkpoint has the code %(code)s.")
    errors.append(FieldError(path, cause, {"code": code}))
    return None
