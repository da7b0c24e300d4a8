"""Typing in a paper card, and correcting a marking."""

import re
from datetime import date, time

from nutikas_live.core.errors import Problem, bad_field, errors_at
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import iso
from nutikas_live.rogaine.actions import markings, officiating
from nutikas_live.rogaine.limits import MAX_SCANS_IN_A_BATCH
from nutikas_live.rogaine.model import Marking, Team
from nutikas_live.rogaine.pages.console.page import Page, PageContext, Variables
from nutikas_live.rogaine.rules.local_time import along_race
from nutikas_live.rogaine.shapes.requests import CardRequest, OrganiserMarkingUpdateRequest
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import YEARS, FormReader, shown_times
from nutikas_live.web.formats import local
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


def _punch(line: str) -> tuple[str, date | None, time]:
    if len(line) > _LONGEST_LINE or not (found := _PUNCH.fullmatch(line)):
        raise _unreadable(line)
    try:
        clock = time(int(found["hour"]), int(found["minute"]), int(found["second"] or 0))
        return found["code"], _day(found["day"]) if found["day"] else None, clock
    except ValueError:
        raise _unreadable(line) from None


def _read_card(tx: Tx, team: Team, reader: FormReader) -> list[dict[str, str]]:
    try:
        first_day = _day(reader.get("day"))
    except ValueError:
        raise bad_field("day", N_("Must be a date.")) from None
    lines = [line.strip() for line in reader.get("scans").splitlines() if line.strip()]
    if len(lines) > MAX_SCANS_IN_A_BATCH:
        raise bad_field("scans", N_("At most %(max_length)s are allowed."), max_length=MAX_SCANS_IN_A_BATCH)
    if not lines:
        raise bad_field("scans", N_("This is required."))
    punches = [_punch(line) for line in lines]
    rules = CLASSES.require(tx, team.class_id)
    limit = max(rules.duration, rules.max_duration or 0)
    moments = along_race((punch[1:] for punch in punches), first_day, reader.zone, team.start_dt, limit)
    scans = []
    for line, punch, moment in zip(lines, punches, moments, strict=True):
        if moment is None:
            raise _unreadable(line)
        scans.append({"cpCode": punch[0], "dt": iso(moment)})
    return scans


def _card(tx: Tx, ctx: PageContext) -> Variables:
    team, contest = ctx.subject, ctx.contest
    # A race of a day or two began on its opening day. On a course that is open for weeks, today is likelier.
    is_long = contest.open_to - contest.open_from > 3 * 86400
    guess = min(max(tx.now, contest.open_from), contest.open_to) if is_long else contest.open_from
    day = local(guess if team.start_dt is None else team.start_dt, contest.time_zone).date()
    return {"team": team, "course": checkpoints.of_contest(tx, contest.id), "enter": Form.of(day=day)}


def _marking(tx: Tx, ctx: PageContext) -> Variables:
    marking: Marking = ctx.subject
    times = shown_times(ctx.contest.time_zone, dt=marking.dt)
    return {
        "marking": markings.get(tx, ctx.actor, marking.id),
        "course": checkpoints.of_contest(tx, ctx.contest.id),
        "save": Form.of(checkPointId=marking.checkpoint_id, lat=marking.lat, lon=marking.lon, **times),
    }


card = Page("/teams/{team_id}/card", "card", _card)
one_marking = Page("/markings/{marking_id}", "marking", _marking)


@card.action
def enter(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    team: Team = ctx.subject
    scans = _read_card(tx, team, reader)
    with errors_at("scans"):
        news = officiating.take_card(tx, ctx.actor, team.id, reader.request(CardRequest, scans=scans))
    return f"/teams/{team.id}?done={'saved' if news else 'known'}"


@one_marking.action
def save(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    old: Marking = ctx.subject
    kept = {"userTeamId": old.user_team_id, "markingType": old.marking_type, "score": old.score}
    request = reader.request(OrganiserMarkingUpdateRequest, dt=reader.time("dt", old.dt), **kept)
    markings.update(tx, ctx.actor, old.id, request, rescore=True)
    return f"/teams/{old.team_id}?done=saved"


@one_marking.action
def delete(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    markings.delete(tx, ctx.actor, ctx.subject.id, rescore=True)
    return f"/teams/{ctx.subject.team_id}?done=deleted"
