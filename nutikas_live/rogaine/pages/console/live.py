"""The dashboard: the marking feed, and the panels that its script fetches again as the race moves."""

from collections import Counter, defaultdict
from functools import partial

from aiohttp import web

from nutikas_live.core.validation import validate
from nutikas_live.rogaine.access import OWNER_PAGE
from nutikas_live.rogaine.actions import base, held, markings, permissions, still_out
from nutikas_live.rogaine.actions.permissions import Actor
from nutikas_live.rogaine.actions.still_out import TeamOut
from nutikas_live.rogaine.actions.teams import confirm_back
from nutikas_live.rogaine.extensions import MESSAGES, POSITIONS, TEAM_LINKS, MemberPosition
from nutikas_live.rogaine.model.teams import Team
from nutikas_live.rogaine.pages.console.checkpoints import on_map
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.shapes.base import BaseMarkRequest
from nutikas_live.rogaine.shapes.requests import Paging
from nutikas_live.rogaine.store import checkpoints, classes, decisions, facts, sightings, teams
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.form_reader import FormReader

NOTES_SHOWN = 50
# The dashboard is drawn every second or so, on the loop that takes the scans, so its lists are kept short.
OUT_SHOWN, AT_BASE_SHOWN = 60, 20
# A tracker sends only now and then, so a scan is often just ahead of its last position.
SCAN_LEAD_SECONDS = 60


def _dots(team: Team, tracked: list[MemberPosition], now: int, out: TeamOut | None = None) -> list[dict[str, object]]:
    """Each member who sends positions has a dot. The last scan has one if it is newer than them all."""
    about = {"number": team.number, "name": team.name, "overdue": bool(out and out.is_overdue(now))}
    dots = [about | {"lat": each["lat"], "lon": each["lon"], "age": each["age"]} for each in tracked]
    last = out and out.last
    if last and last.lat and last.lon and all(now - last.dt + SCAN_LEAD_SECONDS < each["age"] for each in tracked):
        dots.append(about | {"lat": last.lat, "lon": last.lon})
    return dots


def _panels(tx: Tx, ctx: PageContext, *, whole: bool = False) -> Variables:
    contest_id = ctx.contest.id
    by_id = {team.id: team for team in teams.of_contest(tx, contest_id)}
    seen, visits = sightings.last_seen(tx, contest_id), sightings.visits(tx, contest_id)
    fixes = list(POSITIONS.gather(tx, contest_id))
    unfinished = still_out.list_all(tx, ctx.actor, contest_id, seen, fixes)
    out, at_base = (
        [each for each in unfinished if not each.is_at_base],
        [each for each in unfinished if each.is_at_base],
    )
    out_listed, base_listed = (out, at_base) if whole else (out[:OUT_SHOWN], at_base[:AT_BASE_SHOWN])
    listed = out_listed + base_listed
    course = checkpoints.of_contest(tx, contest_id)
    tracked = defaultdict(list)
    for position in fixes:
        tracked[position["teamId"]].append(position)
    # A tracker shows its team before any scan does.
    yet_to_start = [
        by_id[each] for each in tracked.keys() - {each.team.id for each in out} if by_id[each].start_dt is None
    ]
    positions = [dot for each in out for dot in _dots(each.team, tracked[each.team.id], tx.now, each)]
    positions += [dot for team in yet_to_start for dot in _dots(team, tracked[team.id], tx.now)]
    return {
        "teams": by_id,
        "out": out,
        "at_base": at_base,
        "out_listed": out_listed,
        "base_listed": base_listed,
        "contacts": still_out.whom_to_ring(tx, listed),
        "links": dict(TEAM_LINKS.gather(tx, [each.team.id for each in listed])),
        "tracked": tracked,
        "overdue": sum(each.is_overdue(tx.now) for each in out),
        "finished": sum(team.finish_dt is not None for team in by_id.values()),
        "classes": classes.of_contest(tx, contest_id),
        "not_started": Counter(team.class_id for team in by_id.values() if team.start_dt is None),
        "mass_started": decisions.classes_with_a_mass_start(tx, contest_id),
        "held": held.list_waiting(tx, ctx.actor, contest_id),
        "messages": sorted(MESSAGES.gather(tx, contest_id), key=lambda message: -message.sent_at)[:NOTES_SHOWN],
        "unknown": facts.unknown_in_contest(tx, contest_id)[:NOTES_SHOWN],
        "course": course,
        "visits": visits,
        "places": {"checkpoints": on_map(course, visits), "teams": positions},
    }


def _dashboard(tx: Tx, ctx: PageContext) -> Variables:
    paging = validate(Paging, {"teamId": ctx.query.get("teamId"), "pageSize": 50})
    feed = markings.list_page(tx, ctx.actor, ctx.contest.id, paging)
    return _panels(tx, ctx) | {"team_id": paging.team_id, "markings": feed["items"]}


routes = Console()
dashboard = routes.page("/live", "console/live.html", _dashboard, has_map=True)
routes.page("/live/panels", "console/live_panels.html", _panels)
whole_list = routes.page("/live/safety", "console/safety.html", partial(_panels, whole=True))


def decide_held(tx: Tx, ctx: PageContext, reader: FormReader) -> None:
    """The button that was pressed names the decision, and its value is the scan or the team."""
    for verb, accept in (("accept", True), ("reject", False)):
        if scan_id := reader.get(verb):
            held.decide(tx, ctx.actor, scan_id, accept=accept)
        elif team_id := reader.get(f"{verb}All"):
            held.decide_all(tx, ctx.actor, team_id, accept=accept)


@dashboard.action
def decide(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    decide_held(tx, ctx, reader)
    return "/live#held"


def _to_the_list(reader: FormReader, place: str = "safety") -> str:
    return f"/live/safety#{place}" if reader.get("whole") else f"/live#{place}"


@dashboard.action
@whole_list.action
def back(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    confirm_back(tx, ctx.actor, reader.get("id"))
    return _to_the_list(reader)


@dashboard.action
@whole_list.action
def mark_base(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    """Leads to the team in its new list, where the mark can be undone."""
    team = permissions.team(tx, ctx.actor, reader.get("id"))
    base.mark(tx, ctx.actor, team.id, at_base=reader.request(BaseMarkRequest).at_base)
    return _to_the_list(reader, f"team-{team.number}")


@dashboard.action
@whole_list.action
def undo_base(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    team_id, _, mark_id = reader.get("mark").partition(" ")
    team = permissions.team(tx, ctx.actor, team_id)
    base.withdraw(tx, ctx.actor, team.id, mark_id)
    return _to_the_list(reader, f"team-{team.number}")


@routes.get("/markings.json", OWNER_PAGE)
async def feed_page(request: web.Request, caller: Actor, contest_id: str, query: Paging) -> object:
    """For the feed's script: one team's history, and the latest markings while it has no socket."""
    return await request.app[DB].read(markings.list_page, caller, contest_id, query)
