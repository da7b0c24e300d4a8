"""The contest's map with its checkpoints on it, pinning a plain picture, and the settings of GPS."""

from itertools import combinations

from aiohttp import web

from nutikas_live.core.errors import Invalid, bad_field
from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import validate
from nutikas_live.formats.shapes import GridOption
from nutikas_live.maps import limits
from nutikas_live.maps.actions.maps import MAP_UPLOADS
from nutikas_live.maps.actions.tiles import TILE_PATH, tile_reply
from nutikas_live.maps.files.map_uploads import MapUpload
from nutikas_live.maps.files.maps import NoGeoreference
from nutikas_live.maps.shapes.maps import PinRequest
from nutikas_live.maps.store.maps import MAPS
from nutikas_live.rogaine.access import OWNER_PAGE
from nutikas_live.rogaine.actions import contests
from nutikas_live.rogaine.limits import MAX_GPS_RADIUS, MAX_TRACKING_DELAY, MIN_GPS_RADIUS
from nutikas_live.rogaine.model.contests import Checkpoint
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.public import true_board
from nutikas_live.rogaine.rules.course import as_counted
from nutikas_live.rogaine.rules.plausibility import metres_apart
from nutikas_live.rogaine.shapes.participant import placed_checkpoints
from nutikas_live.rogaine.shapes.requests import ContestSettingsPatch
from nutikas_live.rogaine.store import checkpoints
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.bodies import FORM_ROOM
from nutikas_live.web.form_reader import FormReader, shown_minutes
from nutikas_live.web.forms import Form
from nutikas_live.web.uploads import chosen_file

USUAL_DELAY = 600
PINS = (1, 2, 3)


def _placed(tx: Tx, ctx: PageContext) -> list[Checkpoint]:
    return [each for each in as_counted(checkpoints.of_contest(tx, ctx.contest.id)) if each.place]


def _map(tx: Tx, ctx: PageContext) -> Variables:
    contest, placed = ctx.contest, _placed(tx, ctx)
    corners = own.corners if (own := MAPS.get(tx, contest.map_id)) else None
    return {
        "placed": placed_checkpoints(placed),
        "off_the_map": [each.code for each in placed if corners and each.place and not corners.hold(each.place)],
        "can_pin": contest.id in ctx.app[MAP_UPLOADS].drafts,
        "limits": limits,
        "radii": (MIN_GPS_RADIUS, MAX_GPS_RADIUS),
    }


routes = Console()
map_page = routes.page("/map", "maps/console.html", _map, has_map=True, body_limit=limits.MAX_MAP_BYTES + FORM_ROOM)


@map_page.upload
async def upload(ctx: PageContext, form: Form) -> str:
    file = MapUpload(chosen_file(form), form.files.get("worldFile"), validate(GridOption, form.data()).crs)
    try:
        await ctx.app[MAP_UPLOADS].place(ctx.actor, ctx.contest.id, file)
    except NoGeoreference:
        await ctx.app[MAP_UPLOADS].keep_for_pinning(ctx.contest.id, file)
        return "/map/pins"
    return "/map?done=map"


@map_page.action
def delete(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    contests.set_map(tx, ctx.actor, ctx.contest.id, None)
    return "/map?done=deleted"


def _punching(tx: Tx, ctx: PageContext) -> Form:
    return Form.of(gpsPunching="on" if ctx.contest.gps_punching else "", gpsRadius=ctx.contest.gps_radius)


def _delay(tx: Tx, ctx: PageContext) -> Form:
    delay = ctx.contest.tracking_delay
    return Form.of(minutes=shown_minutes(USUAL_DELAY if delay is None else delay))


@map_page.edit(_punching)
def punching(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    patch = reader.request(ContestSettingsPatch, gpsPunching=bool(reader.get("gpsPunching")))
    contests.change_settings(tx, ctx.actor, ctx.contest.id, patch)
    return "/map?done=saved"


@map_page.edit(_delay)
def show_positions(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    if ctx.contest.tracking_delay is None and not reader.get("understood"):
        raise Invalid(N_("Read the warning, and tick it."))
    delay = reader.seconds("minutes", 60)
    if delay is None or delay > MAX_TRACKING_DELAY:
        raise bad_field("minutes", N_("Must be from 0 to %(most)s."), most=MAX_TRACKING_DELAY // 60)
    contests.change_settings(tx, ctx.actor, ctx.contest.id, ContestSettingsPatch(tracking_delay=delay))
    return "/map?done=saved"


@map_page.action
def hide_positions(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    contests.change_settings(tx, ctx.actor, ctx.contest.id, ContestSettingsPatch(tracking_delay=None))
    return "/map?done=saved"


@routes.get(TILE_PATH, OWNER_PAGE)
async def tile(request: web.Request, contest_id: str, zoom: str, x: str, y: str) -> web.Response:
    return request.app[DB].peek(lambda tx: tile_reply(tx, true_board(tx, contest_id), zoom, x, y))


def _far_apart(placed: list[Checkpoint]) -> tuple[Checkpoint, ...]:
    """Of the outermost checkpoints, the three that span most."""
    outermost = {
        each.id: each
        for north, east in ((1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1))
        for each in sorted(placed, key=lambda each: north * float(each.lat or 0) + east * float(each.lon or 0))[-1:]
    }

    def shortest_side(three: tuple[Checkpoint, ...]) -> float:
        return min(metres_apart(*pair) or 0 for pair in combinations(three, 2))

    return max(combinations(outermost.values(), 3), key=shortest_side, default=tuple(outermost.values()))


def _pins(tx: Tx, ctx: PageContext) -> Variables:
    placed = _placed(tx, ctx)
    suggested = {f"cpCode{number}": each.code for number, each in zip(PINS, _far_apart(placed), strict=False)}
    draft = ctx.app[MAP_UPLOADS].drafts.get(ctx.contest.id)
    return {"draft": draft, "codes": [each.code for each in placed], "pins": PINS, "pin": Form.of(**suggested)}


pins_page = routes.page("/map/pins", "maps/pins.html", _pins)


@pins_page.upload
async def pin(ctx: PageContext, form: Form) -> str:
    rows = [{name: form.get(f"{name}{number}") for name in ("cpCode", "x", "y")} for number in PINS]
    pins = [validate(PinRequest, row) for row in rows if row["x"] or row["y"]]
    if len(pins) < 2:
        raise Invalid(N_("Click at least two checkpoints on the picture."))
    await ctx.app[MAP_UPLOADS].pin(ctx.actor, ctx.contest.id, form.get("draft"), pins)
    return "/map?done=map"


@routes.get("/map/pins/picture", OWNER_PAGE)
async def picture(request: web.Request, contest_id: str) -> web.Response:
    return web.Response(body=request.app[MAP_UPLOADS].draft(contest_id).preview, content_type="image/jpeg")
