"""The results as an IOF XML 3.0 ResultList."""

from dataclasses import replace
from xml.etree.ElementTree import Element

from nutikas_live.core.validation import iso
from nutikas_live.formats.writing import CREATOR, add, as_xml
from nutikas_live.office.files.results import Results
from nutikas_live.office.shapes import ResultOptions
from nutikas_live.rogaine.model.teams import Standing, Status
from nutikas_live.rogaine.rules.ranking import finishers, starts_later
from nutikas_live.web.times import local

NAMESPACE = "http://www.orienteering.org/datastandard/3.0"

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
# Each member repeats the team's splits, so a name full of commas must not make a hundred of them.
_MAX_MEMBERS = 8


def results_xml(results: Results, options: ResultOptions) -> bytes:
    contest = results.contest
    root = Element("ResultList", xmlns=NAMESPACE, iofVersion="3.0", createTime=iso(results.now), creator=CREATOR)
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
        parts += (
            as_xml(_team(each, _status(results, each), results.splits.get(each.team.id, [])), 2) for each in listed
        )
        parts.append(b"  </ClassResult>\n")
    return b"".join([*parts, b"</ResultList>\n"])


def _status(results: Results, standing: Standing) -> str:
    if results.did_not_start(standing):
        return "DidNotStart"
    waits = starts_later(standing.status, standing.team.start_dt, results.moment)
    return _STATUSES[Status.NOT_STARTED if waits else standing.status]


def _team(standing: Standing, status: str, splits: list[tuple[int | None, str]]) -> Element:
    team, element = standing.team, Element("TeamResult")
    add(element, "EntryId", team.id)
    add(element, "Name", team.name)
    add(element, "BibNumber", team.number)
    for full_name in team.members(_MAX_MEMBERS):
        member = add(element, "TeamMemberResult")
        name = add(add(member, "Person"), "Name")
        given, _, family = full_name.rpartition(" ")
        add(name, "Family", family)
        add(name, "Given", given)
        result = add(member, "Result")
        for tag, moment in (("StartTime", team.start_dt), ("FinishTime", team.finish_dt)):
            if moment is not None:
                add(result, tag, iso(moment))
        _outcome(result, standing, status, type="Course")
        _outcome(add(result, "OverallResult"), standing, status)
        for moment, code in splits:
            split = add(result, "SplitTime", status="Additional")
            add(split, "ControlCode", code)
            if team.start_dt is not None and moment is not None:
                add(split, "Time", moment - team.start_dt)
    return element


def _outcome(parent: Element, standing: Standing, status: str, **position: str) -> None:
    team = standing.team
    if team.elapsed is not None:
        add(parent, "Time", team.elapsed)
    if standing.rank:
        add(parent, "Position", standing.rank, **position)
    add(parent, "Status", status)
    add(parent, "Score", team.final_score, type="Score")
    add(parent, "Score", team.penalty, type="Penalty")
