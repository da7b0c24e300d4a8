"""Refusals that several actions share."""

from nutikas_live.errors import Conflict, FieldError, Invalid, InvalidFields, Translate
from nutikas_live.i18n import N_
from nutikas_live.rogaine.model import Team

CLASSES = N_("classes: %(count)s")
CHECKPOINTS = N_("checkpoints: %(count)s")
TEAMS = N_("teams: %(count)s")
MARKINGS = N_("markings: %(count)s")
HELD_SCANS = N_("held scans: %(count)s")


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


def bad_field(path: str, template: str, **values: object) -> InvalidFields:
    return InvalidFields([FieldError(path, template, values)])


def check_times(team: Team) -> None:
    if (team.elapsed or 0) < 0:
        raise Invalid(N_("That would put the team's finish before its start."))
