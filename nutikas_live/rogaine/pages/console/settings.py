"""A contest's overview with its readiness check, and its settings."""

from nutikas_live.core.errors import bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.actions import contest_setup, contests, purging, trash
from nutikas_live.rogaine.limits import TRASH_DAYS
from nutikas_live.rogaine.pages.console.contests import choices
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.shapes.requests import ContestSettingsPatch, OrganiserContestUpsertRequest
from nutikas_live.rogaine.store.checkpoints import CHECKPOINTS
from nutikas_live.rogaine.store.classes import CLASSES
from nutikas_live.rogaine.store.contests import has_shown_texts
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader, shown_times
from nutikas_live.web.forms import Form


def _overview(tx: Tx, ctx: PageContext) -> Variables:
    counts = {table.name: table.count(tx, "contest_id = ?", ctx.contest.id) for table in (CLASSES, CHECKPOINTS, TEAMS)}
    findings = contest_setup.readiness(tx, ctx.actor, ctx.contest.id)
    return {"findings": findings, "counts": counts, "has_private": purging.has_anything(tx, ctx.contest.id)}


def _times(ctx: PageContext) -> dict[str, int | None]:
    contest = ctx.contest
    return {
        "visibleFrom": contest.visible_from,
        "openFrom": contest.open_from,
        "openTo": contest.open_to,
        "bonusTimeStart": contest.bonus_start,
        "bonusTimeEnd": contest.bonus_end,
        "revealAt": contest.reveal_at,
    }


def _stored(tx: Tx, ctx: PageContext) -> Form:
    contest = ctx.contest
    return Form.of(
        name=contest.name,
        organisationId=contest.organisation_id,
        timeZone=contest.time_zone,
        bonusPerMarking=contest.bonus_per_marking,
        selfRegistration="on" if contest.self_registration else "",
        publicEntries="on" if contest.public_entries else "",
        serverClock="on" if contest.server_clock else "",
        **shown_times(contest.time_zone, **_times(ctx)),
    )


def _settings(tx: Tx, ctx: PageContext) -> Variables:
    would_reopen = ctx.contest.is_closed(tx.now) and has_shown_texts(tx, ctx.contest)
    return choices(tx, ctx.actor) | {"would_reopen": would_reopen, "trash_days": TRASH_DAYS}


routes = Console()
routes.page("", "console/overview.html", _overview)
settings = routes.page("/settings", "console/settings.html", _settings)


@settings.edit(_stored)
def save(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    """Times are read in the zone that the form showed them in, so choosing another zone moves no instant."""
    contest_id = ctx.contest.id
    times = {name: reader.time(name, stored) for name, stored in _times(ctx).items()}
    details = reader.request(OrganiserContestUpsertRequest, **times)
    reopens = ctx.contest.is_closed(tx.now) and tx.now < details.open_to
    if reopens and has_shown_texts(tx, ctx.contest) and not reader.get("reopen"):
        raise bad_field("openTo", N_("This would reopen the contest. Read the warning below, and tick it."))
    switches = {name: bool(reader.get(name)) for name in ("selfRegistration", "publicEntries", "serverClock")}
    patch = reader.request(ContestSettingsPatch, revealAt=times["revealAt"], **switches)
    if any(getattr(ctx.contest, name) != getattr(patch, name) for name in patch.model_fields_set):
        contests.change_settings(tx, ctx.actor, contest_id, patch)
    contests.update(tx, ctx.actor, contest_id, details)
    return "/settings?done=saved"


@settings.action
def delete(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    trash.put_in(tx, ctx.actor, ctx.contest.id, reader.get("typedName"))
    return "/organiser?done=deleted"
