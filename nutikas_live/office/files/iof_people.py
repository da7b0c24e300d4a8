"""The people of an entry in IOF XML 3.0 or 2.0.3, with their details."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from nutikas_live.formats.cells import one_line
from nutikas_live.formats.format_detection import text_at
from nutikas_live.office.files.entry_details import DetailReader, Entrant
from nutikas_live.rogaine.model.people import Detail
from nutikas_live.rogaine.rules.names import as_one

# The elements that hold an entry's people. A club's contact persons are deeper down.
_HOLDERS = (".", "TeamEntryPerson", "TeamMemberStart", "PersonStart")
# As 3.0 names the type of a Contact, and as 2.0.3 names the attribute of a Tele.
_CONTACTS: tuple[tuple[Detail, str, str], ...] = (
    ("phone", "MobilePhoneNumber", "mobilePhoneNumber"),
    ("phone", "PhoneNumber", "phoneNumber"),
    ("email", "EmailAddress", "mailAddress"),
)


def persons(entry: Element) -> list[tuple[Element, Element]]:
    """Each Person, with the element that holds it."""
    holders = (holder for path in _HOLDERS for holder in entry.iterfind(path))
    return [(person, holder) for holder in holders for person in holder.iterfind("Person")]


def name_of(person: Element) -> str:
    return one_line(" ".join(part.text or "" for tag in ("Given", "Family") for part in person.iterfind(f"*/{tag}")))


def entrants(entry: Element, parent: Element, row: int, reader: DetailReader, *, is_orgeos: bool) -> list[Entrant]:
    """Orgeo has the team's name in place of a club, and its own number of the entry in place of a person's id."""
    found = []
    for person, holder in persons(entry):
        if name := name_of(person):
            found.append(Entrant(as_one(name)))
            for detail, text in _details(person, _club(holder, entry, parent)):
                if not (is_orgeos and detail in ("club", "federationId")):
                    reader.give(found[-1], detail, text, row)
    if found:  # The standard has it for a team's leader or coach.
        reader.give(found[0], "emergencyContact", text_at(entry, "ContactInformation"), row)
    return found


def _club(*holders: Element) -> Element:
    """The nearest. A team of several clubs does not say whose each is."""
    for holder in holders:
        if clubs := holder.findall("Organisation") + holder.findall("Club"):
            return clubs[0] if len(clubs) == 1 else Element("Club")
    return Element("Club")


def _details(person: Element, club: Element) -> Iterator[tuple[Detail, str]]:
    """The best of each comes first."""
    yield "sex", person.get("sex", "")
    yield "born", text_at(person, "BirthDate/Date") or text_at(person, "BirthDate")
    yield "federationId", text_at(person, "Id") or text_at(person, "PersonId")
    yield "club", text_at(club, "Name") or text_at(club, "ShortName")
    for owner in (person, club):
        for country in (each for tag in ("Nationality", "Country", "CountryId") for each in owner.iterfind(tag)):
            codes = (each.get("code") or each.get("value") for each in country.iter())
            yield "country", next((code for code in codes if code and code != "other"), text_at(country, "."))
    as_contact = [each for each in club.iterfind("Role/Person") if name_of(each) == name_of(person)]
    for owner in (person, *as_contact):
        for detail, kind, attribute in _CONTACTS:
            yield from ((detail, text_at(each, ".")) for each in owner.iterfind("Contact") if each.get("type") == kind)
            yield from ((detail, each.get(attribute, "")) for each in owner.iterfind("Tele"))
