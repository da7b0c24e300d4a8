"""The search for a person, and the reply to an erasure or a purge."""

from pydantic import Field
from typing_extensions import TypedDict

from nutikas_live.core.validation import Model
from nutikas_live.rogaine.limits import MAX_PERSON_NAME


class PeopleSearch(Model):
    q: str = Field(default="", max_length=MAX_PERSON_NAME, description="Every word of it must be in the name.")
    former: bool = Field(default=False, description="Also the names that are not among a team's people today.")


class FoundPerson(TypedDict):
    """Of a `former` one only the name is left, and the team may be gone too."""

    id: str
    name: str
    teamId: str | None
    contestId: str
    teamNumber: int | None
    teamName: str | None
    contestName: str
    inTrash: bool
    former: bool


class Removal(TypedDict):
    """Unless it is `overwritten`, the server has yet to clear the unused space of its file, and will by itself."""

    overwritten: bool
