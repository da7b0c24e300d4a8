"""What anyone may read."""

from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter
from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import IsoTime, iso, iso_or_none
from nutikas_live.rogaine.model.class_rules import LateUnits
from nutikas_live.rogaine.model.contests import Checkpoint, Contest, ContestClass
from nutikas_live.rogaine.model.people import Person
from nutikas_live.rogaine.model.teams import Standing, Status, Team
from nutikas_live.rogaine.model.visits import Fact, PublicMarking


class ContestHeading(TypedDict):
    id: str
    name: str
    openFrom: IsoTime
    openTo: IsoTime


def contest_heading(contest: Contest) -> ContestHeading:
    return {"id": contest.id, "name": contest.name, "openFrom": iso(contest.open_from), "openTo": iso(contest.open_to)}


class ContestPrivacy(TypedDict, total=False):
    unlisted: bool
    showNames: bool


def _privacy(contest: Contest) -> ContestPrivacy:
    """Only what differs from the default, so that other contests' frames are no larger."""
    privacy: ContestPrivacy = {}
    if contest.unlisted:
        privacy["unlisted"] = True
    if not contest.show_names:
        privacy["showNames"] = False
    return privacy


class ContestListItem(ContestHeading, ContestPrivacy):
    """`unlisted` is there only if it is true, and `showNames` only if it is false."""

    visibleFrom: IsoTime
    isOpenForParticipation: bool
    hasResults: bool


def contest_item(contest: Contest, now: int) -> ContestListItem:
    return {
        **contest_heading(contest),
        "visibleFrom": iso(contest.visible_from),
        "isOpenForParticipation": contest.is_open(now),
        "hasResults": contest.open_from <= now,
        **_privacy(contest),
    }


class ContestClassListItem(TypedDict):
    id: str
    name: str
    orderNr: int
    duration: int
    maxDuration: int | None


def class_item(contest_class: ContestClass) -> ContestClassListItem:
    return {
        "id": contest_class.id,
        "name": contest_class.name,
        "orderNr": contest_class.order_nr,
        "duration": contest_class.duration,
        "maxDuration": contest_class.max_duration,
    }


class ClassRules(ContestClassListItem):
    overDurationUnit: int
    overDurationPenalty: int


def class_rules(contest_class: ContestClass) -> ClassRules:
    return {
        **class_item(contest_class),
        "overDurationUnit": contest_class.over_duration_unit,
        "overDurationPenalty": contest_class.over_duration_penalty,
    }


class LateStep(TypedDict):
    after: int
    unit: int
    points: int


class RacedClass(ClassRules):
    """With the rules that it takes to rank its teams, and to tell what being late would cost them."""

    lateSteps: list[LateStep]
    lateUnits: LateUnits
    ties: Literal["time", "shared"]


def raced_class(contest_class: ContestClass) -> RacedClass:
    rules = contest_class.rules
    return {
        **class_rules(contest_class),
        "lateSteps": [{"after": step.after, "unit": step.unit, "points": step.points} for step in rules.late_steps],
        "lateUnits": rules.late_units,
        "ties": "shared" if rules.shared_ties else "time",
    }


class ResultClass(RacedClass):
    podiumDecided: bool


def result_class(contest_class: ContestClass, now: int) -> ResultClass:
    return {**raced_class(contest_class), "podiumDecided": contest_class.podium_decided(now)}


class ContestDetails(ContestHeading):
    contestClasses: list[ContestClassListItem]


def contest_details(contest: Contest, classes: Iterable[ContestClass]) -> ContestDetails:
    return {**contest_heading(contest), "contestClasses": [class_item(each) for each in classes]}


class Totals(TypedDict):
    score: int
    bonus: int
    penalty: int
    finalScore: int


def totals(team: Team) -> Totals:
    return {"score": team.score, "bonus": team.bonus, "penalty": team.penalty, "finalScore": team.final_score}


class Progress(Totals):
    startDT: IsoTime | None
    finishDT: IsoTime | None


def progress(team: Team) -> Progress:
    return {"startDT": iso_or_none(team.start_dt), "finishDT": iso_or_none(team.finish_dt), **totals(team)}


class CategoryRank(TypedDict):
    name: str
    rank: int | None


class TeamHeading(TypedDict):
    id: str
    number: int
    name: str
    memberNames: str
    contestClassId: str
    contestClassName: str


def team_heading(team: Team, contest_class: ContestClass) -> TeamHeading:
    return {
        "id": team.id,
        "number": team.number,
        "name": team.name,
        "memberNames": team.member_names,
        "contestClassId": team.class_id,
        "contestClassName": contest_class.name,
    }


class TeamRow(TeamHeading, Progress):
    status: Status
    rank: int | None
    categories: list[CategoryRank]


def team_row(standing: Standing) -> TeamRow:
    return {
        **team_heading(standing.team, standing.contest_class),
        **progress(standing.team),
        "status": standing.status,
        "rank": standing.rank,
        "categories": [{"name": name, "rank": rank} for name, rank in standing.category_ranks.items()],
    }


class TeamResultListItem(TeamRow):
    contestClassOrderNr: int


def result_row(standing: Standing) -> TeamResultListItem:
    return {**team_row(standing), "contestClassOrderNr": standing.contest_class.order_nr}


def changed_row(team: Team, contest_class: ContestClass, status: Status, *, whole: bool) -> dict[str, Any]:
    """A team in an update. It has no ranks, since one scan can move hundreds of them."""
    if not whole:
        finish = {} if team.finish_dt is None else {"finishDT": iso(team.finish_dt), "status": status}
        return {"id": team.id, **totals(team), **finish}
    row: dict[str, Any] = dict(result_row(Standing(team, contest_class, status, None, {})))
    del row["rank"]
    return row | {"categories": [{"name": name} for name in team.categories]}


class Entry(TeamHeading):
    categories: list[str]
    plannedStart: IsoTime | None
    status: Status


def entry(team: Team, contest_class: ContestClass, status: Status) -> Entry:
    return {
        **team_heading(team, contest_class),
        "categories": team.categories,
        "plannedStart": iso_or_none(team.planned_start),
        "status": status,
    }


def class_by_class(entries: Iterable[Entry]) -> list[tuple[str, list[Entry]]]:
    """Each class's name and entries, from a list that is in the order of the classes."""
    groups = [list(group) for _, group in groupby(entries, itemgetter("contestClassId"))]
    return [(group[0]["contestClassName"], group) for group in groups]


class ContestResults(TypedDict):
    contest: ContestListItem
    teams: list[TeamResultListItem]
    classes: list[ResultClass]
    timeZone: str
    frozenAt: IsoTime | None


class MarkingListItem(TypedDict):
    id: str
    dt: IsoTime
    checkPointId: str
    checkPointCPID: str
    checkPointCPCode: str
    checkPointType: int
    score: int
    lat: str | None
    lon: str | None


def marking_item(marking: Fact, checkpoint: Checkpoint) -> MarkingListItem:
    return {
        "id": marking.id,
        "dt": iso(marking.dt),
        "checkPointId": checkpoint.id,
        "checkPointCPID": checkpoint.cpid,
        "checkPointCPCode": checkpoint.code,
        "checkPointType": checkpoint.kind,
        "score": marking.score,
        "lat": marking.lat,
        "lon": marking.lon,
    }


class PublicPerson(TypedDict):
    name: str
    club: str | None
    country: str | None


def public_person(person: Person) -> PublicPerson:
    return {"name": person.name, "club": person.club, "country": person.country}


class TeamResultDetail(TeamResultListItem):
    people: list[PublicPerson]
    markings: list[MarkingListItem]


class TickerItem(TypedDict):
    id: str
    teamId: str
    teamName: str
    dt: IsoTime
    score: int
    checkPointType: int
    oneMember: NotRequired[bool]


def ticker_item(marking: PublicMarking) -> TickerItem:
    """Names no checkpoint and no position."""
    item: TickerItem = {
        "id": marking.id,
        "teamId": marking.team_id,
        "teamName": marking.team_name,
        "dt": iso(marking.dt),
        "score": marking.score,
        "checkPointType": marking.kind,
    }
    if marking.one_member:
        item["oneMember"] = True
    return item


STATUS_NAMES = {
    Status.NOT_STARTED: N_("Not started"),
    Status.RUNNING: N_("On course"),
    Status.FINISHED: N_("Finished"),
    Status.OVER_TIME: N_("Over time"),
    Status.MISSING_CHECKPOINT: N_("Missed CP"),
    Status.DID_NOT_FINISH: N_("Did not finish"),
    Status.RETIRED: N_("Retired"),
    Status.DISQUALIFIED: N_("Disqualified"),
    Status.NOT_COMPETING: N_("Not competing"),
}
