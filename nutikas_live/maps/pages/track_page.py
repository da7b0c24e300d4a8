"""One team's tracks on the map, and the checkpoints that they passed with no scan."""

from nutikas_live.maps.actions import arrivals, tracks, unscanned
from nutikas_live.maps.actions.tracks import TRACK_UPLOADS
from nutikas_live.maps.limits import MAX_TRACK_BYTES
from nutikas_live.maps.public import race_line
from nutikas_live.maps.rules.lengths import length_of, pieces
from nutikas_live.maps.rules.track_parts import for_drawing
from nutikas_live.maps.shapes.tracks import points_of
from nutikas_live.maps.store.trackers import TRACKERS
from nutikas_live.maps.store.tracks import files_of
from nutikas_live.rogaine.actions.ledger import load_team
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.pages.console.teams import one_team
from nutikas_live.rogaine.public import true_board
from nutikas_live.rogaine.shapes.participant import placed_checkpoints
from nutikas_live.rogaine.store.teams import members_of_team
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.bodies import FORM_ROOM
from nutikas_live.web.form_reader import FormReader
from nutikas_live.web.forms import Form
from nutikas_live.web.uploads import chosen_file


def _tracks(tx: Tx, ctx: PageContext) -> Variables:
    _, state = load_team(tx, ctx.subject.id)
    in_race = unscanned.tracks_in_race(tx, ctx.contest, ctx.subject)
    passes = unscanned.passes(state, in_race)
    shown = race_line(tx, true_board(tx, ctx.contest.id), state.team)
    return {
        "team": state.team,
        "public_metres": length_of(shown) if shown and not state.team.from_lobby else None,
        "files": files_of(tx, state.team.id),
        "trackers": TRACKERS.where(tx, "team_id = ? AND fixes", state.team.id),
        "names": {each.id: each.name for each in members_of_team(tx, state.team.id)},
        "unscanned": passes,
        "arrivals": arrivals.of_team(tx, state.team, ctx.words.gettext),
        "left_out": unscanned.tracks_left_out(tx, ctx.contest, ctx.subject),
        "most_mebibytes": MAX_TRACK_BYTES // 2**20,
        "drawing": {
            "lines": [points_of(piece, 0) for each in in_race for piece in pieces(for_drawing(each))],
            "checkPoints": placed_checkpoints(state.course.by_id.values()),
            "visited": [each.checkpoint_id for each in state.markings if each.counts],
            "alerts": [each.checkpoint.id for each in passes],
        },
    }


routes = Console()
track_page = routes.page(
    "/teams/{team_id}/track", "maps/track.html", _tracks, has_map=True, body_limit=MAX_TRACK_BYTES + FORM_ROOM
)


@track_page.upload
async def upload(ctx: PageContext, form: Form) -> str:
    await ctx.app[TRACK_UPLOADS].for_team(ctx.actor, ctx.subject.id, chosen_file(form))
    return "?done=added"


@one_team.upload
@track_page.upload
async def count_pass(ctx: PageContext, form: Form) -> str:
    await unscanned.count(ctx.app[DB], ctx.actor, ctx.subject.id, form.get("id"))
    return "?done=counted"


@track_page.action
def delete(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    tracks.delete_all(tx, ctx.actor, ctx.subject.id)
    return "?done=deleted"


@track_page.action
def delete_one(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    tracks.delete_one(tx, ctx.actor, ctx.subject.id, reader.get("id"))
    return "?done=deleted"


@one_team.view
def _unscanned(tx: Tx, ctx: PageContext) -> Variables:
    in_race = unscanned.tracks_in_race(tx, ctx.contest, ctx.subject)
    return {"unscanned": unscanned.passes(load_team(tx, ctx.subject.id)[1], in_race) if in_race else []}
