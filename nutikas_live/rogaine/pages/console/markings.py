"""Typing in a paper record, and correcting a marking."""

import re
from collections.abc import Iterator
from datetime import date, time
from typing import NamedTuple

from nutikas_live.core.errors import Problem, bad_field, errors_at
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import YEARS, iso_or_none, local
from nutikas_live.rogaine.actions import markings, paper_records
from nutikas_live.rogaine.actions.rescoring import Results
from nutikas_live.rogaine.limits import MAX_SCANS_IN_A_BATCH
from nutikas_live.rogaine.model.contests import Kind
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.model.visits import Fact
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.rules.admission import is_ahead
from nutikas_live.rogaine.rules.course import Course
from nutikas_live.rogaine.rules.local_time import along_race
from nutikas_live.rogaine.shapes.requests import OrganiserMarkingUpdateRequest, PaperRecordRequest
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader, shown_times
from nutikas_live.web.forms import Form

_LONGEST_LINE = 200
_PUNCH = re.compile(
    r"(?P<code>.+?)[\s,;]+(?:(?P<day>\d{4}-\d\d-\d\d)\s+)?(?P<hour>\d\d?)[:.]?(?P<minute>\d\d)(?:[:.](?P<second>\d\d))?"
)


def _day(text: str) -> date:
    if (day := date.fromisoformat(text)).year not in YEARS:
        raise ValueError
    return day


def _unreadable(line: str) -> Problem:
    return bad_field("scans", N_("“%(line)s” is not a code and a time, such as 31 10:42."), line=line[:_LONGEST_LINE])


class _Punch(NamedTuple):
    line: str
    code: str
    day: date | None = None
    clock: time | None = None


def _punches(line: str, course: Course) -> Iterator[_Punch]:
    """A code and its time, or else codes with no time, as pin punches have none."""
    if len(line) > _LONGEST_LINE:
        raise _unreadable(line)
    codes = [line] if course.with_code(line) else re.findall(r"[^\s,;]+", line)
    found = _PUNCH.fullmatch(line) if len(codes) > 1 else None
    if len(codes) == 1 or all(map(course.with_code, codes)):
        if found and course.with_code(found["code"]):
            message = N_(
                "“%(line)s” could be two codes, or a code and a time. Give each code a line, or the time a colon."
            )
            raise bad_field("scans", message, line=line)
        yield from (_Punch(line, code) for code in codes)
        return
    try:
        if not found:
            raise ValueError
        clock = time(int(found["hour"]), int(found["minute"]), int(found["second"] or 0))
        yield _Punch(line, found["code"], _day(found["day"]) if found["day"] else None, clock)
    except ValueError:
        raise _unreadable(line) from None


def _read_lines(tx: Tx, team: Team, reader: FormReader) -> list[dict[str, str | None]]:
    try:
        first_day = _day(reader.get("day"))
    except ValueError:
        raise bad_field("day", N_("Must be a date.")) from None
    lines = [line.strip() for line in reader.get("scans").splitlines() if line.strip()]
    if len(lines) > MAX_SCANS_IN_A_BATCH:
        raise bad_field("scans", N_("At most %(max_length)s are allowed."), max_length=MAX_SCANS_IN_A_BATCH)
    if not lines:
        raise bad_field("scans", N_("This is required."))
    course = Course(checkpoints.of_contest(tx, team.contest_id))
    punches = [punch for line in lines for punch in _punches(line, course)]
    rules = CLASSES.require(tx, team.class_id)
    limit = max(rules.duration, rules.max_duration or 0)
    timed = ((punch.day, punch.clock) for punch in punches if punch.clock is not None)
    moments, scans = along_race(timed, first_day, reader.typed_zone(), team.start_dt, limit), []
    for punch in punches:
        moment = None if punch.clock is None else next(moments)
        if punch.clock is not None and moment is None:
            raise _unreadable(punch.line)
        scans.append({"cpCode": punch.code, "dt": iso_or_none(moment)})
    return scans


def refuse_finish_ahead(tx: Tx, field: str, dt: int) -> None:
    """A slip of the hour or the day would take a team that is in the forest off the still-out list."""
    if is_ahead(dt, tx.now):
        raise bad_field(field, N_("That time has not come yet, so the team cannot have finished then."))


def _paper_record(tx: Tx, ctx: PageContext) -> Variables:
    team, contest = ctx.subject, ctx.contest
    # A race of a day or two began on its opening day. On a course that is open for weeks, today is likelier.
    is_long = contest.open_to - contest.open_from > 3 * 86400
    guess = min(max(tx.now, contest.open_from), contest.open_to) if is_long else contest.open_from
    day = local(guess if team.start_dt is None else team.start_dt, contest.time_zone).date()
    return {"team": team, "course": checkpoints.of_contest(tx, contest.id), "enter": Form.of(day=day)}


def _marking(tx: Tx, ctx: PageContext) -> Variables:
    return {
        "marking": markings.get(tx, ctx.actor, ctx.subject.id),
        "course": checkpoints.of_contest(tx, ctx.contest.id),
    }


def _stored(tx: Tx, ctx: PageContext) -> Form:
    marking: Fact = ctx.subject
    times = shown_times(ctx.contest.time_zone, dt=marking.dt)
    return Form.of(checkPointId=marking.checkpoint_id, lat=marking.lat, lon=marking.lon, **times)


routes = Console()
paper_record = routes.page("/teams/{team_id}/card", "console/paper_record.html", _paper_record)
one_marking = routes.page("/markings/{marking_id}", "console/marking.html", _marking)


@paper_record.action
def enter(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    team: Team = ctx.subject
    scans = _read_lines(tx, team, reader)
    with errors_at("scans"):
        taken = paper_records.take(tx, ctx.actor, team.id, reader.request(PaperRecordRequest, scans=scans))
    return f"/teams/{team.id}?done={taken}"


@one_marking.edit(_stored)
def save(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    old: Fact = ctx.subject
    kept = {"userTeamId": old.user_team_id, "markingType": old.marking_type, "score": old.score}
    request = reader.request(OrganiserMarkingUpdateRequest, dt=reader.time("dt", old.dt), **kept)
    checkpoint = checkpoints.CHECKPOINTS.get(tx, request.check_point_id)
    if checkpoint and checkpoint.kind == Kind.FINISH and (checkpoint.id, request.dt) != (old.checkpoint_id, old.dt):
        refuse_finish_ahead(tx, "dt", request.dt)
    markings.update(tx, ctx.actor, old.id, request, Results.FOLLOW)
    return f"/teams/{old.team_id}?done=saved"


@one_marking.action
def delete(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    markings.delete(tx, ctx.actor, ctx.subject.id, Results.FOLLOW)
    return f"/teams/{ctx.subject.team_id}?done=deleted"
