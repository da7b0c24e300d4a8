"""An organiser's tables with a row for each person: the one for a federation, and the one with all that is known."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import timedelta

from nutikas_live.core.validation import local
from nutikas_live.formats.cells import one_line
from nutikas_live.formats.workbooks import as_xlsx
from nutikas_live.formats.writing import Cell, as_csv
from nutikas_live.office.files.results import Results, places_in_categories
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.people import DETAILS, Detail, Person, Registration
from nutikas_live.rogaine.model.teams import Standing
from nutikas_live.rogaine.shapes.people import DETAIL_NAMES

# Each column's header, and its width in a workbook. An import does not take "Places in categories" for the categories,
# so automatic ones stay so. "Order in team" keeps it from taking the second of two namesakes for a copy.
_TEAM = {"Number": 9, "Team": 24, "Class": 12, "Places in categories": 22, "Rank": 7, "Total": 8, "Time": 10}
_TEAM |= {"Status": 14, "Order in team": 14, "Name": 26}
_SPORTING: dict[Detail, int] = {"sex": 6, "born": 12, "club": 22, "country": 12, "federationId": 19}
_CONTACTS: dict[Detail, int] = {"phone": 18, "email": 28, "emergencyContact": 30}


@dataclass(frozen=True, slots=True)
class PeopleList:
    """With no `registrations` it is for a federation, and has no contact details either."""

    results: Results
    registrations: Mapping[str, Registration] | None = None

    @property
    def details(self) -> dict[Detail, int]:
        return _SPORTING if self.registrations is None else _SPORTING | _CONTACTS

    def columns(self) -> list[tuple[str, int]]:
        desk = [("Paid", 7), ("Note", 30), (f"Agreed to the terms ({self.results.contest.time_zone})", 36)]
        own = [(DETAIL_NAMES[detail], width) for detail, width in self.details.items()]
        return [*_TEAM.items(), *own, *([] if self.registrations is None else desk)]

    def rows(self) -> Iterator[list[Cell]]:
        """A team whose people are not known still has a row."""
        fields = [DETAILS[detail] for detail in self.details]
        for standing in (each for _, table in self.results.classes for each in table):
            team, desk = self._team(standing), self._desk(standing.team.id)
            for order, person in enumerate(self.results.people[standing.team.id] or [Person("", "", "")], 1):
                yield [*team, order, person.name, *(getattr(person, name) for name in fields), *desk]

    def _team(self, standing: Standing) -> list[Cell]:
        team = standing.team
        about = team.number, team.name, standing.contest_class.name, places_in_categories(standing), standing.rank
        total = None if team.start_dt is None else team.final_score
        time = None if team.elapsed is None else timedelta(seconds=team.elapsed)
        return [*about, total, time, self.results.status(standing, "en")]

    def _desk(self, team_id: str) -> list[Cell]:
        if self.registrations is None:
            return []
        entry = self.registrations.get(team_id) or Registration(team_id)
        agreed = None if entry.agreed_at is None else local(entry.agreed_at, self.results.contest.time_zone)
        return ["yes" if entry.paid else "no", one_line(entry.note or ""), agreed]


def people_csv(contest: Contest, people: PeopleList, separator: str) -> bytes:
    return as_csv([[header for header, _ in people.columns()], *people.rows()], separator)


def people_xlsx(contest: Contest, people: PeopleList, separator: str) -> bytes:
    return as_xlsx(contest.name, people.columns(), [("People", people.rows())])
