"""Checkpoints, in a list and on a map."""

from collections.abc import Iterable, Mapping

from nutikas_live.rogaine.actions import checkpoints
from nutikas_live.rogaine.model.contests import Checkpoint, Kind
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.shapes.organiser import checkpoint_details
from nutikas_live.rogaine.shapes.requests import OrganiserCheckPointUpsertRequest
from nutikas_live.rogaine.store import generated_texts, sightings
from nutikas_live.rogaine.store.checkpoints import of_contest
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader
from nutikas_live.web.forms import Form


def on_map(course: Iterable[Checkpoint], visits: Mapping[str, int]) -> list[dict[str, object]]:
    """For the map's script. It has no need of the QR texts."""
    return [
        {"code": each.code, "kind": each.kind, "lat": each.lat, "lon": each.lon, "visits": visits.get(each.id, 0)}
        for each in course
        if each.lat and each.lon
    ]


def _request(tx: Tx, reader: FormReader) -> OrganiserCheckPointUpsertRequest:
    kinds = {str(kind.value): kind for kind in Kind}
    kind = reader.get("checkPointType")
    cpid = reader.get("cpid") or generated_texts.new(tx)
    return reader.request(
        OrganiserCheckPointUpsertRequest,
        cpid=cpid,
        checkPointType=kinds.get(kind, kind),
        atBase=bool(reader.get("atBase")),
    )


def _list(tx: Tx, ctx: PageContext) -> Variables:
    course = of_contest(tx, ctx.contest.id)
    visits = sightings.visits(tx, ctx.contest.id)
    return {"course": course, "visits": visits, "placed": on_map(course, visits)}


def _one(tx: Tx, ctx: PageContext) -> Variables:
    others = [each for each in of_contest(tx, ctx.contest.id) if each.id != ctx.subject.id]
    return {"checkpoint": ctx.subject, "placed": on_map(others, {})}


routes = Console()
checkpoint_list = routes.page("/check-points", "console/checkpoints.html", _list, has_map=True)
one_checkpoint = routes.page("/check-points/{checkpoint_id}", "console/checkpoint.html", _one, has_map=True)


@checkpoint_list.action
def add(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    checkpoints.create(tx, ctx.actor, ctx.contest.id, _request(tx, reader))
    return "/check-points?done=added"


def _stored(tx: Tx, ctx: PageContext) -> Form:
    return Form.of(**{**checkpoint_details(ctx.subject), "atBase": "on" if ctx.subject.is_base else ""})


@one_checkpoint.edit(_stored)
def save(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    checkpoints.update(tx, ctx.actor, ctx.subject.id, _request(tx, reader))
    return "/check-points?done=saved"


@one_checkpoint.action
def delete(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    checkpoints.delete(tx, ctx.actor, ctx.subject.id)
    return "/check-points?done=deleted"
