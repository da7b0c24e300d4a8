"""The organiser's routes for markings and corrections."""

from aiohttp import web

from nutikas_live.rogaine.access import OWNER
from nutikas_live.rogaine.actions import (
    adjustments,
    audit,
    clocks,
    explanations,
    held,
    markings,
    paper_records,
    rescoring,
    starts,
)
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.api.organiser_setup import BASE
from nutikas_live.rogaine.shapes import organiser as shapes
from nutikas_live.rogaine.shapes import requests
from nutikas_live.rogaine.shapes.explanation import Explanation
from nutikas_live.rogaine.shapes.participant import MarkingResponse
from nutikas_live.web.app_keys import DB
from nutikas_live.web.pages import words_of
from nutikas_live.web.routes import Routes

routes = Routes(BASE, tag="Organiser: race")


def _results(query: requests.Correction) -> rescoring.Results:
    return rescoring.Results.RESCORE if query.rescore else rescoring.Results.KEEP


@routes.get("/contests/{contest_id}/markings", OWNER)
async def list_markings(
    request: web.Request, caller: Actor, contest_id: str, query: requests.Paging
) -> shapes.PagedResponse[shapes.OrganiserMarkingListItem]:
    """A page of markings, newest first"""
    return await request.app[DB].read(markings.list_page, caller, contest_id, query)


@routes.get("/markings/{marking_id}", OWNER)
async def get_marking(request: web.Request, caller: Actor, marking_id: str) -> shapes.OrganiserMarkingDetails:
    """One marking"""
    return await request.app[DB].read(markings.get, caller, marking_id)


@routes.post("/teams/{team_id}/markings", OWNER)
async def mark_on_behalf(
    request: web.Request, caller: Actor, team_id: str, body: requests.OrganiserMarkingCreateRequest, query: requests.Why
) -> MarkingResponse:
    """Scan for a team

    Judged like the team's own scan, except that the contest need not be open.
    """
    return await request.app[DB].write(markings.on_behalf, caller, team_id, body)


@routes.put("/markings/{marking_id}", OWNER)
async def update_marking(
    request: web.Request,
    caller: Actor,
    marking_id: str,
    body: requests.OrganiserMarkingUpdateRequest,
    query: requests.Correction,
) -> shapes.OrganiserMarkingDetails:
    """Replace a marking

    The team keeps its times and totals, unless `rescore` is true.
    """
    return await request.app[DB].write(markings.update, caller, marking_id, body, _results(query))


@routes.delete("/markings/{marking_id}", OWNER)
async def delete_marking(request: web.Request, caller: Actor, marking_id: str, query: requests.Correction) -> None:
    """Delete a marking

    The team keeps its times and totals, unless `rescore` is true.
    """
    await request.app[DB].write(markings.delete, caller, marking_id, _results(query))


@routes.post("/markings/{marking_id}/count", OWNER)
async def count_marking(
    request: web.Request, caller: Actor, marking_id: str, query: requests.Why
) -> shapes.OrganiserMarkingDetails:
    """Count a marking whatever its time

    Counting a start or a finish makes it the team's.
    """
    return await request.app[DB].write(markings.count, caller, marking_id)


@routes.delete("/markings/{marking_id}/count", OWNER, status=200)
async def uncount_marking(
    request: web.Request, caller: Actor, marking_id: str, query: requests.Why
) -> shapes.OrganiserMarkingDetails:
    """Judge a marking by its time again"""
    return await request.app[DB].write(markings.count, caller, marking_id, counted=False)


@routes.put("/user-teams/{user_team_id}/clock", OWNER)
async def correct_clock(
    request: web.Request, caller: Actor, user_team_id: str, body: requests.ClockCorrectionRequest, query: requests.Why
) -> shapes.ClockCorrection:
    """Move all of one phone's scans by its clock's error

    Each time is worked out from the one that the phone claimed, so a second call replaces the first, and 0 undoes it.
    """
    return await request.app[DB].write(clocks.correct, caller, user_team_id, body.clock_error)


@routes.get("/teams/{team_id}/explanation", OWNER)
async def explain_result(request: web.Request, caller: Actor, team_id: str) -> Explanation:
    """How a team's points add up"""
    return await request.app[DB].read(explanations.for_organiser, caller, team_id, words_of(request))


@routes.post("/contests/{contest_id}/rescore", OWNER)
async def rescore_contest(
    request: web.Request, caller: Actor, contest_id: str, query: requests.Trial
) -> shapes.RescoreResponse:
    """Rescore every team, and list those that change

    It takes away every typed difference and pinned time.
    """
    if query.dry_run:
        return await request.app[DB].read(rescoring.preview, caller, contest_id)
    return (await request.app[DB].write(rescoring.rescore_contest, caller, contest_id)).reply()


@routes.post("/teams/{team_id}/adjustments", OWNER, status=201)
async def adjust(
    request: web.Request, caller: Actor, team_id: str, body: requests.AdjustmentRequest, query: requests.Why
) -> shapes.AdjustmentDetails:
    """Award or deduct points"""
    return await request.app[DB].write(adjustments.add, caller, team_id, body)


@routes.delete("/adjustments/{adjustment_id}", OWNER, status=200)
async def withdraw_adjustment(
    request: web.Request, caller: Actor, adjustment_id: str, query: requests.Why
) -> shapes.AdjustmentDetails:
    """Withdraw an adjustment"""
    return await request.app[DB].write(adjustments.withdraw, caller, adjustment_id)


@routes.post("/contest-classes/{class_id}/start/draw", OWNER)
async def draw_starts(
    request: web.Request, caller: Actor, class_id: str, body: requests.DrawRequest, query: requests.Why
) -> shapes.DrawResponse:
    """Give planned starts to the teams of a class that are yet to start

    It starts nobody.
    """
    return await request.app[DB].write(starts.draw, caller, class_id, body)


@routes.delete("/contest-classes/{class_id}/start/draw", OWNER)
async def clear_planned_starts(request: web.Request, caller: Actor, class_id: str, query: requests.Why) -> None:
    """Clear the planned starts of a class"""
    await request.app[DB].write(starts.clear_plan, caller, class_id)


@routes.post("/contest-classes/{class_id}/start", OWNER)
async def mass_start(
    request: web.Request, caller: Actor, class_id: str, body: requests.MassStartRequest, query: requests.Why
) -> shapes.MassStartResponse:
    """Start every team of a class that has not started"""
    started = await request.app[DB].write(starts.mass_start, caller, class_id, body)
    return await request.app[DB].read(started.reply, caller)


@routes.post("/contest-classes/{class_id}/start/move", OWNER)
async def move_mass_start(
    request: web.Request, caller: Actor, class_id: str, body: requests.MoveStartRequest, query: requests.Why
) -> shapes.MassStartResponse:
    """Give a mass start another time

    A team whose start has been changed since stays as it is.
    """
    started = await request.app[DB].write(starts.move_mass_start, caller, class_id, body)
    return await request.app[DB].read(started.reply, caller)


@routes.post("/teams/{team_id}/card", OWNER)
async def enter_card(
    request: web.Request, caller: Actor, team_id: str, body: requests.PaperRecordRequest, query: requests.Why
) -> shapes.OrganiserTeamDetails:
    """Enter a paper record

    Lines that the team already has change nothing.
    """
    return await request.app[DB].write(paper_records.enter, caller, team_id, body)


@routes.get("/contests/{contest_id}/held-scans", OWNER)
async def list_held_scans(request: web.Request, caller: Actor, contest_id: str) -> list[shapes.HeldScan]:
    """Scans that wait for a decision, oldest first"""
    return await request.app[DB].read(held.list_waiting, caller, contest_id)


@routes.post("/held-scans/{held_scan_id}/accept", OWNER)
async def accept_held_scan(
    request: web.Request, caller: Actor, held_scan_id: str, query: requests.Why
) -> shapes.HeldScan:
    """Accept a held scan"""
    return await request.app[DB].write(held.decide, caller, held_scan_id, accept=True)


@routes.post("/held-scans/{held_scan_id}/reject", OWNER)
async def reject_held_scan(
    request: web.Request, caller: Actor, held_scan_id: str, query: requests.Why
) -> shapes.HeldScan:
    """Reject a held scan"""
    return await request.app[DB].write(held.decide, caller, held_scan_id, accept=False)


@routes.get("/contests/{contest_id}/audit", OWNER)
async def get_audit(
    request: web.Request, caller: Actor, contest_id: str, query: requests.Paging
) -> shapes.PagedResponse[shapes.AuditItem]:
    """A page of the audit trail, newest first"""
    return await request.app[DB].read(audit.trail, caller, contest_id, query)
