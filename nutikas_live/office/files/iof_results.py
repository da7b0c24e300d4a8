"""The results as an IOF XML 3.0 ResultList: of teams, or in the form that RouteGadget reads."""

from collections.abc import Callable
from dataclasses import replace
from xml.etree.ElementTree import Element

from nutikas_live.core.validation import iso, local
from nutikas_live.formats.countries import ioc_code
from nutikas_live.formats.writing import CREATOR, add, as_xml
from nutikas_live.office.files.results import Results, distinct
from nutikas_live.office.shapes import ResultOptions
from nutikas_live.rogaine.model.contests import Contest
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import Standing, Status, Team
from nutikas_live.rogaine.rules.ranking import finishers, starts_later

NAMESPACE = "http://www.orienteering.org/datastandard/3.0"
_OURS = "urn:nutikas-live:iof:1"

_STATUSES = {
    Status.NOT_STARTED: "Inactive",
    Status.RUNNING: "Active",
    Status.FINISHED: "OK",
    Status.OVER_TIME: "OverTime",
    Status.MISSING_CHECKPOINT: "MissingPunch",
    Status.DID_NOT_FINISH: "DidNotFinish",
    Status.RETIRED: "DidNotFinish",
    Status.DISQUALIFIED: "Disqualified",
    Status.NOT_COMPETING: "NotCompeting",
}
# Each member repeats the team's splits, so in a large team only the first have them.
_MEMBERS_WITH_SPLITS = 8
# RouteGadget keeps names unescaped between | signs, reads them back as CSV, and shows them as HTML.
_SAFE_IN_ROUTEGADGET = str.maketrans('|"<>', "/'()")


def results_xml(results: Results, options: ResultOptions) -> bytes:
    return _result_list(results, _team)


def federation_xml(contest: Contest, results: Results, separator: str) -> bytes:
    """The same list. An organiser's `results` have each person's sex, birth and federation number for it."""
    return _result_list(results, _team)


def routegadget_xml(results: Results, options: ResultOptions) -> bytes:
    """RouteGadget reads no teams and drops every split that has a status, so each team is one person here."""
    return _result_list(results, _team_as_person)


def _result_list(results: Results, entry: Callable[[Results, Standing], Element]) -> bytes:
    contest = results.contest
    created = _with_offset(results.now, contest.time_zone)
    root = Element("ResultList", xmlns=NAMESPACE, iofVersion="3.0", createTime=created, creator=CREATOR)
    root.set("status", "Complete" if results.closed and not results.frozen else "Snapshot")
    event = add(root, "Event")
    add(event, "Id", contest.id)
    add(event, "Name", contest.name)
    for tag, moment in (("StartTime", contest.open_from), ("EndTime", contest.open_to)):
        date, time = local(moment, contest.time_zone).isoformat().split("T")
        when = add(event, tag)
        add(when, "Date", date)
        # The schema's offsets have no seconds, which zones had before standard time.
        add(when, "Time", time[:14])
    # A whole race's tree would take many times the memory of its text, so each team is written by itself.
    parts = [as_xml(root).removesuffix(b"</ResultList>\n")]
    for rules, table in results.classes:
        group = Element("Class")
        add(group, "Id", rules.id)
        add(group, "Name", rules.name)
        parts += [b"  <ClassResult>\n", as_xml(group, 2)]
        # The standard wants the placed teams first, and allows a position only with the status OK.
        listed = finishers(table, rules) + [
            replace(each, rank=None) for each in table if each.status != Status.FINISHED
        ]
        parts += (as_xml(entry(results, each), 2) for each in listed)
        parts.append(b"  </ClassResult>\n")
    return b"".join([*parts, b"</ResultList>\n"])


def _with_offset(moment: int, zone: str) -> str:
    """In UTC only where the schema has no room for the zone: before standard time, and at the calendar's ends."""
    shown = local(moment, zone)
    return shown.isoformat() if shown.timestamp() == moment and len(shown.strftime("%z")) == 5 else iso(moment)


def _status(results: Results, standing: Standing) -> str:
    if results.did_not_start(standing):
        return "DidNotStart"
    waits = starts_later(standing.status, standing.team.start_dt, results.moment)
    return _STATUSES[Status.NOT_STARTED if waits else standing.status]


def _team(results: Results, standing: Standing) -> Element:
    team, status, element = standing.team, _status(results, standing), Element("TeamResult")
    add(element, "EntryId", team.id)
    add(element, "Name", team.name)
    people = results.people[team.id]
    for club in distinct(people, "club"):
        _club(element, club)
    add(element, "BibNumber", team.number)
    # A team's result is always a member's, so one is needed where the people are hidden or unknown.
    for place, person in enumerate(people or [Person("", team.id, team.name if team.member_names else "")]):
        member = add(element, "TeamMemberResult")
        if person.name:
            _person(add(member, "Person"), person)
        if person.club:
            _club(member, person.club)
        result = add(member, "Result")
        _start_and_finish(result, results, team)
        _outcome(result, standing, status, team.elapsed, type="Course")
        _outcome(add(result, "OverallResult"), standing, status, team.elapsed)
        if place < _MEMBERS_WITH_SPLITS:
            _splits(result, results, team, status="Additional")
    # The standard has no place for categories, and a class for each would count a team several times.
    if standing.category_ranks:
        extensions = add(element, "Extensions")
        for name, rank in standing.category_ranks.items():
            position = {"position": str(rank)} if rank and standing.rank else {}
            add(extensions, "Category", name, xmlns=_OURS, **position)
    return element


def _person(element: Element, person: Person) -> None:
    if person.sex:
        element.set("sex", "M" if person.sex == "M" else "F")
    if person.federation_id:
        add(element, "Id", person.federation_id)
    given, _, family = person.name.rpartition(" ")
    _name(element, family, given)
    if person.born:
        # The standard takes only whole dates. Its first day gives a year the age that the categories go by.
        add(element, "BirthDate", person.born if "-" in person.born else f"{person.born}-01-01")
    if person.country and (code := ioc_code(person.country)):
        add(element, "Nationality", person.country, code=code)


def _club(parent: Element, name: str) -> None:
    add(add(parent, "Organisation"), "Name", name)


def _team_as_person(results: Results, standing: Standing) -> Element:
    team, element = standing.team, Element("PersonResult")
    add(element, "EntryId", team.id)
    person = add(element, "Person")
    add(person, "Id", team.number)
    _name(person, team.name.translate(_SAFE_IN_ROUTEGADGET), "")
    result = add(element, "Result")
    add(result, "BibNumber", team.number)
    _start_and_finish(result, results, team)
    # RouteGadget takes the first Time that it finds for the total, even a split's. To it, 0 means none.
    _outcome(result, standing, _status(results, standing), team.elapsed or 0)
    _splits(result, results, team)
    return element


def _name(person: Element, family: str, given: str) -> None:
    name = add(person, "Name")
    add(name, "Family", family)
    add(name, "Given", given)


def _start_and_finish(result: Element, results: Results, team: Team) -> None:
    for tag, moment in (("StartTime", team.start_dt), ("FinishTime", team.finish_dt)):
        if moment is not None:
            add(result, tag, _with_offset(moment, results.contest.time_zone))


def _splits(result: Element, results: Results, team: Team, **attributes: str) -> None:
    for moment, code in results.splits.get(team.id, []):
        split = add(result, "SplitTime", **attributes)
        add(split, "ControlCode", code)
        if team.start_dt is not None and moment is not None:
            add(split, "Time", moment - team.start_dt)


def _outcome(parent: Element, standing: Standing, status: str, elapsed: int | None, **position: str) -> None:
    team = standing.team
    if elapsed is not None:
        add(parent, "Time", elapsed)
    if standing.rank:
        add(parent, "Position", standing.rank, **position)
    add(parent, "Status", status)
    add(parent, "Score", team.final_score, type="Score")
    add(parent, "Score", team.penalty, type="Penalty")
