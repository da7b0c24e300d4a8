"""People as they are sent, and as organisers and their own team read them."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, WithJsonSchema
from typing_extensions import TypedDict

from nutikas_live.core.i18n import N_
from nutikas_live.core.names import display_name
from nutikas_live.core.validation import Email, Id, Model, NoNul, NotBool, must, text
from nutikas_live.rogaine import limits
from nutikas_live.rogaine.model.people import DETAILS, Ages, Detail, Person, Sex
from nutikas_live.rogaine.model.teams import Member, Team
from nutikas_live.rogaine.rules import details

DETAIL_NAMES: dict[Detail, str] = {
    "club": N_("Club"),
    "country": N_("Country"),
    "sex": N_("Sex"),
    "born": N_("Born"),
    "federationId": N_("Federation ID"),
    "phone": N_("Phone number"),
    "email": N_("Email"),
    "emergencyContact": N_("Emergency contact"),
}


def _as_text(value: object) -> object:
    """JSON may have a year or a phone number as a number. Spaces alone are nothing."""
    if isinstance(value, str):
        return " ".join(value.split()) or None
    return str(value) if type(value) is int else value


def _sex(value: object) -> object:
    if (given := _as_text(value)) is None:
        return None
    if (sex := {"M": "M", "W": "W", "F": "W"}.get(str(given).upper())) is None:
        raise ValueError(N_("Must be M or W."))
    return sex


_TYPED = BeforeValidator(_as_text)
_ONE_NAME = must(lambda name: ";" not in name, N_("Must be one person's name, with no semicolon."))
_A_NUMBER = must(details.phone_numbers, N_("Must be a phone number, such as +372 5123 4567."))
_A_BIRTH = WithJsonSchema({"type": "string", "examples": ["1984", "1984-03-09"]})

PersonName = Annotated[str, text(limits.MAX_PERSON_NAME), AfterValidator(display_name), _ONE_NAME]


class PersonRequest(Model):
    id: Id | None = Field(default=None, description="Left out for someone who is new to the team.")
    name: PersonName
    club: Annotated[Annotated[str, text(128), NoNul] | None, _TYPED] = None
    country: Annotated[Annotated[str, text(64), NoNul] | None, _TYPED] = None
    sex: Annotated[Sex | None, BeforeValidator(_sex)] = None
    born: Annotated[Annotated[str, text(32), AfterValidator(details.birth), _A_BIRTH] | None, _TYPED] = None
    federation_id: Annotated[Annotated[str, text(64), NoNul] | None, _TYPED] = None
    phone: Annotated[Annotated[str, text(64), NoNul, _A_NUMBER] | None, _TYPED] = None
    email: Annotated[Email | None, _TYPED] = None
    emergency_contact: Annotated[Annotated[str, text(255), NoNul] | None, _TYPED] = None

    @property
    def details(self) -> dict[str, Any]:
        """By the fields of `Person`."""
        return {name: getattr(self, name) for name in DETAILS.values()}


_NOT_TOO_LONG = must(
    lambda people: sum(len(each.name) for each in people) <= limits.MAX_NAMES_OF_A_TEAM,
    N_("The names are too long together. Shorten some."),
)
PeopleList = Annotated[list[PersonRequest], Field(min_length=1, max_length=limits.MAX_PEOPLE_OF_A_TEAM), _NOT_TOO_LONG]


class PeopleRequest(Model):
    people: PeopleList


class HolderRequest(Model):
    person_id: Id | None = None


_Age = Annotated[int, Field(ge=0, le=limits.MAX_AGE), NotBool]


class AgesPatch(Model):
    """Only the limits that are sent change."""

    # To ignore a misspelt limit would be to give prizes by another.
    model_config = ConfigDict(extra="forbid")

    on: Literal["raceDay", "yearEnd"] | None = None
    junior_under: _Age | None = None
    veteran: _Age | None = None
    super_veteran: _Age | None = None
    ultra_veteran: _Age | None = None

    def over(self, ages: Ages) -> Ages:
        return Ages(**asdict(ages) | self.model_dump(exclude_none=True))


class AgeLimits(TypedDict):
    on: Literal["raceDay", "yearEnd"]
    juniorUnder: int
    veteran: int
    superVeteran: int
    ultraVeteran: int


def age_limits(ages: Ages) -> AgeLimits:
    return {
        "on": ages.on,
        "juniorUnder": ages.junior_under,
        "veteran": ages.veteran,
        "superVeteran": ages.super_veteran,
        "ultraVeteran": ages.ultra_veteran,
    }


class PersonDetails(TypedDict):
    name: str
    club: str | None
    country: str | None
    sex: Sex | None
    born: str | None
    federationId: str | None
    phone: str | None
    email: str | None
    emergencyContact: str | None


def person_details(person: Person) -> PersonDetails:
    return {
        "name": person.name,
        "club": person.club,
        "country": person.country,
        "sex": person.sex,
        "born": person.born,
        "federationId": person.federation_id,
        "phone": person.phone,
        "email": person.email,
        "emergencyContact": person.emergency_contact,
    }


class PersonItem(PersonDetails):
    """`siCards` and `userTeamIds` are the cards and the phones that the person holds."""

    id: str
    siCards: list[int]
    userTeamIds: list[str]


def person_items(team: Team, people: Iterable[Person], members: Iterable[Member]) -> list[PersonItem]:
    cards, members = {card.number for card in team.si_cards}, list(members)
    return [
        {
            "id": person.id,
            **person_details(person),
            "siCards": [number for number in person.cards if number in cards],
            "userTeamIds": [each.id for each in members if each.person_id == person.id],
        }
        for person in people
    ]
