"""The public results as every export lists them, and as CSV and xlsx."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import timedelta

from nutikas_live.core.errors import Translate
from nutikas_live.core.i18n import N_, translations
from nutikas_live.core.validation import local
from nutikas_live.formats.workbooks import as_xlsx
from nutikas_live.formats.writing import Cell, as_csv
from nutikas_live.office.shapes import ResultOptions
from nutikas_live.rogaine.model.contests import Contest, ContestClass
from nutikas_live.rogaine.model.people import DETAILS, Detail, Person
from nutikas_live.rogaine.model.teams import Standing, Status
from nutikas_live.rogaine.shapes.people import DETAIL_NAMES
from nutikas_live.rogaine.shapes.status_in_words import status_in_words

# Each column's header, and its width in a workbook.
_COLUMNS = {
    N_("Rank"): 8,
    N_("Number"): 10,
    N_("Team"): 28,
    N_("Members"): 40,
    N_("Points"): 10,
    N_("Bonus"): 10,
    N_("Penalty"): 10,
    N_("Total"): 10,
    N_("Time"): 10,
    N_("Status"): 16,
    N_("Categories"): 20,
    N_("Start"): 26,
    N_("Finish"): 26,
}
_PUBLIC_COLUMNS: dict[Detail, int] = {"club": 28, "country": 12}


def distinct(people: Iterable[Person], detail: Detail) -> list[str]:
    """A team's clubs, or its countries."""
    return list(dict.fromkeys(value for each in people if (value := getattr(each, DETAILS[detail]))))


def clubs_and_countries(people: list[Person]) -> str:
    return " · ".join(filter(None, (" / ".join(distinct(people, each)) for each in _PUBLIC_COLUMNS)))


@dataclass(frozen=True, slots=True)
class Results:
    """`moment` is the time that they are of. `splits` has each team's times and codes, once routes are public.

    `people` has each team's, with only what the file's reader may see.
    """

    contest: Contest
    now: int
    moment: int
    frozen: bool
    closed: bool
    classes: list[tuple[ContestClass, list[Standing]]]
    people: Mapping[str, list[Person]]
    splits: dict[str, list[tuple[int | None, str]]] = field(default_factory=dict)

    def did_not_start(self, standing: Standing) -> bool:
        return self.closed and standing.status is Status.NOT_STARTED

    def origin(self, standing: Standing) -> str:
        return clubs_and_countries(self.people[standing.team.id])

    def status(self, standing: Standing, language: str) -> str:
        if self.did_not_start(standing):
            return translations(language).gettext("Did not start")
        return status_in_words(standing.status, standing.team.start_dt, self.moment, self.contest.time_zone, language)


def places_in_categories(standing: Standing) -> str:
    return ", ".join(f"{name} {rank}" if rank else name for name, rank in standing.category_ranks.items())


def _details_given(results: Results) -> list[Detail]:
    return [each for each in _PUBLIC_COLUMNS if any(distinct(own, each) for own in results.people.values())]


def _columns(results: Results, translate: Translate, details: list[Detail]) -> list[tuple[str, int]]:
    """Those that not every contest has come last, so that the others are always in the same places."""
    *plain, start, finish = ((translate(header), width) for header, width in _COLUMNS.items())
    times = [(f"{header} ({results.contest.time_zone})", width) for header, width in (start, finish)]
    return [*plain, *times, *((translate(DETAIL_NAMES[each]), _PUBLIC_COLUMNS[each]) for each in details)]


def _cells(results: Results, standing: Standing, language: str, details: list[Detail]) -> list[Cell]:
    team, zone = standing.team, results.contest.time_zone
    return [
        standing.rank,
        team.number,
        team.name,
        team.member_names,
        team.score,
        team.bonus,
        team.penalty,
        team.final_score,
        None if team.elapsed is None else timedelta(seconds=team.elapsed),
        results.status(standing, language),
        places_in_categories(standing),
        *(None if moment is None else local(moment, zone) for moment in (team.start_dt, team.finish_dt)),
        *(" / ".join(distinct(results.people[team.id], each)) for each in details),
    ]


def results_csv(results: Results, options: ResultOptions) -> bytes:
    translate, details = translations(options.language).gettext, _details_given(results)
    rows: list[list[Cell]] = [
        [translate(N_("Class")), *(header for header, _ in _columns(results, translate, details))]
    ]
    for rules, table in results.classes:
        rows += ([rules.name, *_cells(results, each, options.language, details)] for each in table)
    return as_csv(rows, options.separator)


def results_xlsx(results: Results, options: ResultOptions) -> bytes:
    translate, details = translations(options.language).gettext, _details_given(results)
    sheets = [
        (rules.name, [_cells(results, each, options.language, details) for each in table])
        for rules, table in results.classes
    ]
    return as_xlsx(
        results.contest.name, _columns(results, translate, details), sheets or [(translate(N_("Results")), [])]
    )
