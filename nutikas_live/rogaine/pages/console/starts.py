"""A class's mass start, and the start list with its draw."""

from nutikas_live.core.errors import Conflict, Invalid, bad_field, errors_at
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import iso
from nutikas_live.rogaine.actions import starts
from nutikas_live.rogaine.actions.teams import check_class
from nutikas_live.rogaine.model.teams import Status
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.public import true_board
from nutikas_live.rogaine.rules.ranking import in_start_order, is_expected
from nutikas_live.rogaine.shapes.public import class_by_class
from nutikas_live.rogaine.shapes.requests import DrawRequest, MassStartRequest, MoveStartRequest
from nutikas_live.rogaine.store import classes, decisions, teams
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader, shown_times
from nutikas_live.web.forms import Form


def _roll_call(tx: Tx, ctx: PageContext) -> Variables:
    waiting = in_start_order(team for team in teams.of_class(tx, ctx.subject) if team.start_dt is None)
    form, given = Form(), decisions.mass_starts(tx, ctx.subject.id)
    form.values.extend([("present", team.id) for team in waiting if is_expected(team)])
    move = Form.of(**shown_times(ctx.contest.time_zone, movedTo=given[0].dt if given else None))
    moves = [(iso(each.dt), len(each.team_ids)) for each in given]
    return {"rules": ctx.subject, "waiting": waiting, "start": form, "given": moves, "move": move}


def _start_list(tx: Tx, ctx: PageContext) -> Variables:
    entries, view = true_board(tx, ctx.contest.id).entries(tx), Form.of(by=ctx.query.get("by"))
    lists = class_by_class(entries)
    if entries and view.get("by") == "time":
        lists = [("", sorted(entries, key=lambda each: (each["plannedStart"] or "~", each["number"])))]
    first = shown_times(ctx.contest.time_zone, first=ctx.contest.open_from)["first"]
    unplanned = (each for each in entries if not each["plannedStart"] and each["status"] == Status.NOT_STARTED)
    next_class = next((each["contestClassId"] for each in unplanned), "")
    return {
        "classes": [(each.id, each.name) for each in classes.of_contest(tx, ctx.contest.id)],
        "lists": lists,
        "view": view,
        "planned": any(each["plannedStart"] for each in entries),
        "draw": Form.of(contestClassId=next_class, first=first, interval=1, keep="on"),
    }


routes = Console()
mass_start = routes.page("/classes/{class_id}/start", "console/mass_start.html", _roll_call)
start_list = routes.page("/start-list", "console/start_list.html", _start_list)


@mass_start.action
def start(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    """Only ticked teams start: one that entered after the list was opened has not been seen at the line."""
    present = set(reader.form.values.getall("present", []))
    if not present:
        raise Invalid(N_("No team is ticked, so nobody has started."))
    absent = [team.id for team in teams.of_class(tx, ctx.subject) if team.id not in present]
    request = reader.request(MassStartRequest, dt=reader.time("dt"), **{"except": absent})
    if not starts.mass_start(tx, ctx.actor, ctx.subject.id, request).team_ids:
        raise Conflict(N_("The ticked teams had started already. Their starts have not changed."))
    return f"/live?done={'started' if (request.dt or 0) <= tx.now else 'set'}"


@mass_start.action
def move(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    if (moved_to := reader.time("movedTo")) is None:
        reader.refuse("movedTo", N_("Must be a date and a time."))
    request = reader.request(MoveStartRequest, dt=moved_to)
    with errors_at("movedTo"):
        starts.move_mass_start(tx, ctx.actor, ctx.subject.id, request)
    return f"/classes/{ctx.subject.id}/start?done={'unchanged' if request.dt == request.former else 'moved'}"


@start_list.action
def draw(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    class_id = reader.get("contestClassId")
    check_class(tx, ctx.contest.id, class_id)
    if reader.get("clear"):
        starts.clear_plan(tx, ctx.actor, class_id)
        return "/start-list?done=saved"
    if (interval := reader.seconds("interval", 60)) and interval > 86400:
        reader.refuse("interval", N_("Must be at most a day."))
    request = reader.request(DrawRequest, first=reader.time("first"), interval=interval, keep=bool(reader.get("keep")))
    if not starts.draw(tx, ctx.actor, class_id, request)["teams"]:
        raise bad_field("contestClassId", N_("No team of this class is waiting for a time."))
    return "/start-list?done=saved"
