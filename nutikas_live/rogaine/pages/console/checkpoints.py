"""Checkpoints, in a list and on a map."""

from collections.abc import Iterable, Mapping

from nutikas_live.rogaine.actions import checkpoints
from nutikas_live.rogaine.model import Checkpoint, Kind
from nutikas_live.rogaine.pages.console.page import Context, Desk, Page
from nutikas_live.rogaine.shapes.organiser import checkpoint_details
from nutikas_live.rogaine.shapes.requests import OrganiserCheckPointUpsertRequest
from nutikas_live.rogaine.store import sightings
from nutikas_live.rogaine.store.checkpoints import of_contest
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import Typed
from nutikas_live.web.forms import Form


def on_map(course: Iterable[Checkpoint], visits: Mapping[str, int]) -> list[dict[str, object]]:
    """For the map's script. It has no need of the QR texts."""
    return [
        {"code": each.code, "kind": each.kind, "lat": each.lat, "lon": each.lon, "visits": visits.get(each.id, 0)}
        for each in course
        if each.lat and each.lon
    ]


def _request(typed: Typed) -> OrganiserCheckPointUpsertRequest:
    kinds = {str(kind.value): kind for kind in Kind}
    kind = typed.get("checkPointType")
    cpid = typed.get("cpid") or checkpoints.new_qr_text()
    return typed.request(OrganiserCheckPointUpsertRequest, cpid=cpid, checkPointType=kinds.get(kind, kind))


def _list(tx: Tx, desk: Desk) -> Context:
    course = of_contest(tx, desk.contest.id)
    visits = sightings.visits(tx, desk.contest.id)
    return {"course": course, "visits": visits, "placed": on_map(course, visits)}


def _one(tx: Tx, desk: Desk) -> Context:
    others = [each for each in of_contest(tx, desk.contest.id) if each.id != desk.subject.id]
    return {
        "checkpoint": desk.subject,
        "placed": on_map(others, {}),
        "save": Form.of(**checkpoint_details(desk.subject)),
    }


checkpoint_list = Page("/check-points", "checkpoints", _list, has_map=True)
one_checkpoint = Page("/check-points/{checkpoint_id}", "checkpoint", _one, has_map=True)


@checkpoint_list.action
def add(tx: Tx, desk: Desk, typed: Typed) -> str:
    checkpoints.create(tx, desk.actor, desk.contest.id, _request(typed), rescore=True)
    return "/check-points?done=added"


@one_checkpoint.action
def save(tx: Tx, desk: Desk, typed: Typed) -> str:
    checkpoints.update(tx, desk.actor, desk.subject.id, _request(typed), rescore=True)
    return "/check-points?done=saved"


@one_checkpoint.action
def delete(tx: Tx, desk: Desk, typed: Typed) -> str:
    checkpoints.delete(tx, desk.actor, desk.subject.id, rescore=True)
    return "/check-points?done=deleted"
