"""What organisers read."""

from collections.abc import Iterable
from typing import Any, Generic, NotRequired, TypeVar

import orjson
from typing_extensions import TypedDict

from nutikas_live.core.validation import IsoTime, iso, iso_or_none
from nutikas_live.rogaine.model.contests import AuditEntry, Checkpoint, Contest, ContestClass
from nutikas_live.rogaine.model.decisions import Adjustment
from nutikas_live.rogaine.model.people import Detail, Person, Registration
from nutikas_live.rogaine.model.teams import Member, Phone, Standing, Team
from nutikas_live.rogaine.model.visits import Fact, Flag, Outcome, Reason, Source
from nutikas_live.rogaine.shapes.people import AgeLimits, PersonItem, age_limits, person_items
from nutikas_live.rogaine.shapes.public import (
    ClassRules,
    ContestHeading,
    MarkingListItem,
    TeamRow,
    Totals,
    class_rules,
    contest_heading,
    marking_item,
    team_row,
)
from nutikas_live.rogaine.shapes.requests import Paging

Item = TypeVar("Item")


class PagedResponse(TypedDict, Generic[Item]):
    items: list[Item]
    page: int
    pageSize: int
    totalCount: int
    totalPages: int


def paged(items: list[Item], paging: Paging, total: int) -> PagedResponse[Item]:
    pages = -(-total // paging.size)
    return {"items": items, "page": paging.number, "pageSize": paging.size, "totalCount": total, "totalPages": pages}


class OrganisationItem(TypedDict):
    id: str
    organisationName: str


class OrganiserContestDetails(ContestHeading):
    visibleFrom: IsoTime
    bonusTimeStart: IsoTime | None
    bonusTimeEnd: IsoTime | None
    bonusPerMarking: int
    organisationId: str
    organisationName: str


def contest_details(contest: Contest, organisation_name: str) -> OrganiserContestDetails:
    return {
        **contest_heading(contest),
        "visibleFrom": iso(contest.visible_from),
        "bonusTimeStart": iso_or_none(contest.bonus_start),
        "bonusTimeEnd": iso_or_none(contest.bonus_end),
        "bonusPerMarking": contest.bonus_per_marking,
        "organisationId": contest.organisation_id,
        "organisationName": organisation_name,
    }


class ContestSettings(TypedDict):
    timeZone: str
    freezeAt: IsoTime | None
    revealAt: IsoTime | None
    selfRegistration: bool
    serverClock: bool
    publicEntries: bool
    gpsPunching: bool
    gpsRadius: int
    trackingDelay: int | None
    entriesClose: IsoTime | None
    entryAsks: list[Detail]
    entryTerms: str | None
    ages: AgeLimits
    unlisted: bool
    showNames: bool


def contest_settings(contest: Contest, terms: str | None) -> ContestSettings:
    return {
        "timeZone": contest.time_zone,
        "freezeAt": iso_or_none(contest.freeze_at),
        "revealAt": iso_or_none(contest.reveal_at),
        "selfRegistration": bool(contest.self_registration),
        "serverClock": bool(contest.server_clock),
        "publicEntries": bool(contest.public_entries),
        "gpsPunching": bool(contest.gps_punching),
        "gpsRadius": contest.gps_radius,
        "trackingDelay": contest.tracking_delay,
        "entriesClose": iso_or_none(contest.entries_close),
        "entryAsks": contest.entry_asks,
        "entryTerms": terms,
        "ages": age_limits(contest.ages),
        "unlisted": bool(contest.unlisted),
        "showNames": bool(contest.show_names),
    }


class RestoreCheck(TypedDict):
    """Changes that were made after `restoredFrom` may have been undone."""

    pending: bool
    restoredFrom: IsoTime | None
    checklist: list[str]


class OrganiserContestClassDetails(ClassRules):
    contestId: str


def class_details(contest_class: ContestClass) -> OrganiserContestClassDetails:
    return {**class_rules(contest_class), "contestId": contest_class.contest_id}


class OrganiserCheckPointDetails(TypedDict):
    id: str
    contestId: str
    cpid: str
    cpCode: str
    checkPointType: int
    score: int
    lat: str | None
    lon: str | None
    atBase: bool


def checkpoint_details(checkpoint: Checkpoint) -> OrganiserCheckPointDetails:
    return {
        "id": checkpoint.id,
        "contestId": checkpoint.contest_id,
        "cpid": checkpoint.cpid,
        "cpCode": checkpoint.code,
        "checkPointType": int(checkpoint.kind),
        "score": checkpoint.score,
        "lat": checkpoint.lat,
        "lon": checkpoint.lon,
        "atBase": checkpoint.is_base,
    }


class OrganiserUserTeamItem(TypedDict):
    id: str
    userId: str | None
    email: str | None
    teamId: str
    guestName: NotRequired[str]


def member_item(member: Member) -> OrganiserUserTeamItem:
    item: OrganiserUserTeamItem = {
        "id": member.id,
        "userId": member.user_id,
        "email": member.email,
        "teamId": member.team_id,
    }
    if member.user_id is None and member.name:
        item["guestName"] = member.name
    return item


class PhoneItem(TypedDict):
    """A guest's browser, or with an `email` an account on all its devices."""

    id: str
    email: str | None
    joinedAt: IsoTime | None
    revokedAt: IsoTime | None


def phone_item(phone: Phone) -> PhoneItem:
    times = iso_or_none(phone.joined_at), iso_or_none(phone.shut_out_at)
    return {"id": phone.id, "email": phone.email, "joinedAt": times[0], "revokedAt": times[1]}


class RevokedUserTeam(OrganiserUserTeamItem):
    revokedAt: IsoTime | None


class OrganiserTeamMember(TypedDict):
    userTeamId: str
    userId: str | None
    email: str | None


class SiCardItem(TypedDict):
    number: int
    name: str | None


def card_items(team: Team) -> list[SiCardItem]:
    return [{"number": card.number, "name": card.name} for card in team.si_cards]


class OrganiserTeamDetails(TeamRow):
    contestId: str
    createdDT: IsoTime
    plannedStart: IsoTime | None
    joinCode: str
    statusReason: str | None
    members: list[OrganiserTeamMember]
    revokedUserTeamIds: list[str]
    siCards: list[SiCardItem]
    people: list[PersonItem]
    note: str | None
    paid: bool
    termsAgreedAt: IsoTime | None


def team_details(
    standing: Standing, members: Iterable[Member], people: Iterable[Person], registration: Registration | None
) -> OrganiserTeamDetails:
    team, members = standing.team, list(members)
    registration = registration or Registration(team.id)
    return {
        **team_row(standing),
        "contestId": team.contest_id,
        "createdDT": iso(team.created_at),
        "plannedStart": iso_or_none(team.planned_start),
        "joinCode": team.join_code,
        "statusReason": team.status_reason,
        "members": [{"userTeamId": each.id, "userId": each.user_id, "email": each.email} for each in members],
        "revokedUserTeamIds": [each.id for each in members if each.revoked_at is not None],
        "siCards": card_items(team),
        "people": person_items(team, people, members),
        "note": registration.note,
        "paid": bool(registration.paid),
        "termsAgreedAt": iso_or_none(registration.agreed_at),
    }


class OrganiserMarkingListItem(MarkingListItem):
    markingType: int
    userTeamId: str | None
    teamId: str
    teamName: str
    receivedAt: IsoTime
    claimedDT: IsoTime
    flags: list[str]
    counted: bool
    source: Source


def organiser_marking(marking: Fact, checkpoint: Checkpoint, team: Team) -> OrganiserMarkingListItem:
    return {
        **marking_item(marking, checkpoint),
        "markingType": marking.marking_type,
        "userTeamId": marking.user_team_id,
        "teamId": team.id,
        "teamName": team.name,
        "receivedAt": iso(marking.received_at),
        "claimedDT": iso(marking.claimed_dt),
        "flags": marking.flags.split(),
        "counted": bool(marking.counted),
        "source": marking.made_by,
    }


class OrganiserMarkingDetails(OrganiserMarkingListItem):
    contestId: str
    contestName: str


class HeldScan(TypedDict):
    id: str
    scanId: str | None
    teamId: str
    teamName: str
    dt: IsoTime
    receivedAt: IsoTime
    checkPointId: str
    checkPointCPID: str
    checkPointCPCode: str
    checkPointType: int
    lat: str | None
    lon: str | None
    outcome: Outcome
    reason: Reason | None
    afterReveal: bool


def held_scan(sent: Fact, checkpoint: Checkpoint, team: Team) -> HeldScan:
    return {
        "id": sent.id,
        "scanId": sent.scan_id,
        "teamId": team.id,
        "teamName": team.name,
        "dt": iso(sent.dt),
        "receivedAt": iso(sent.received_at),
        "checkPointId": checkpoint.id,
        "checkPointCPID": checkpoint.cpid,
        "checkPointCPCode": checkpoint.code,
        "checkPointType": checkpoint.kind,
        "lat": sent.lat,
        "lon": sent.lon,
        "outcome": Outcome(sent.outcome),
        "reason": None if sent.reason is None else Reason(sent.reason),
        "afterReveal": Flag.AFTER_REVEAL in sent.flags,
    }


class AdjustmentDetails(TypedDict):
    id: str
    teamId: str
    points: int
    reason: str
    createdDT: IsoTime


def adjustment_details(adjustment: Adjustment) -> AdjustmentDetails:
    return {
        "id": adjustment.id,
        "teamId": adjustment.team_id,
        "points": adjustment.points,
        "reason": adjustment.reason,
        "createdDT": iso(adjustment.created_at),
    }


class ClockCorrection(TypedDict):
    userTeamId: str
    clockError: int
    moved: int
    team: OrganiserTeamDetails


class RescoredTeam(TypedDict):
    """The last five are there only if they change. `released` counts the held scans that no longer wait.

    With `inDoubt`, the team's finish becomes one for an organiser to check.
    """

    id: str
    before: Totals
    after: Totals
    missingCheckpoint: NotRequired[bool]
    startDT: NotRequired[IsoTime | None]
    finishDT: NotRequired[IsoTime | None]
    released: NotRequired[int]
    inDoubt: NotRequired[bool]


class RescoreResponse(TypedDict):
    teams: list[RescoredTeam]


class MassStartResponse(TypedDict):
    dt: IsoTime
    teams: list[OrganiserTeamDetails]


class DrawResponse(TypedDict):
    teams: list[OrganiserTeamDetails]


class AuditItem(TypedDict):
    id: str
    who: str | None
    when: IsoTime
    what: str
    teamId: str | None
    before: Any
    after: Any
    reason: str | None


def audit_item(entry: AuditEntry, who: str | None) -> AuditItem:
    return {
        "id": entry.id,
        "who": who,
        "when": iso(entry.at),
        "what": entry.action,
        "teamId": entry.team_id,
        "before": orjson.loads(entry.before_json),
        "after": orjson.loads(entry.after_json),
        "reason": entry.reason,
    }
