"""The audit trail. An event is written in the transaction of the change that it records."""

from typing import Any

import orjson
from typing_extensions import TypedDict

from nutikas_live.core.ids import new_id
from nutikas_live.core.validation import IsoTime
from nutikas_live.predictions.model import Event
from nutikas_live.predictions.shapes import times
from nutikas_live.predictions.shapes.paging import PageOf, page_of
from nutikas_live.predictions.shapes.requests import PageQuery
from nutikas_live.predictions.store import EVENTS
from nutikas_live.storage import Tx


class PoolsAuditEvent(TypedDict):
    id: str
    action: str
    actorUserId: str | None
    entityId: str
    dataJson: dict[str, Any]
    ip: str | None
    userAgent: str | None
    createdAtUtc: IsoTime


def record(tx: Tx, action: str, user_id: str | None, entity_id: str, **data: object) -> None:
    """Keep picks and invite codes out of `data`: an admin who reads it may be playing."""
    EVENTS.insert(tx, Event(new_id(), times.now(tx), action, user_id, entity_id, orjson.dumps(data).decode()))


def record_visit(tx: Tx, action: str, user_id: str, ip: str, user_agent: str | None) -> None:
    EVENTS.insert(tx, Event(new_id(), times.now(tx), action, user_id, user_id, "{}", ip, user_agent))


def _item(event: Event) -> PoolsAuditEvent:
    return {
        "id": event.id,
        "action": event.action,
        "actorUserId": event.user_id,
        "entityId": event.entity_id,
        "dataJson": orjson.loads(event.data_json),
        "ip": event.ip,
        "userAgent": event.user_agent,
        "createdAtUtc": times.stamp(event.at),
    }


def trail(tx: Tx, query: PageQuery) -> PageOf[PoolsAuditEvent]:
    def fetch(limit: int, offset: int) -> list[PoolsAuditEvent]:
        return [_item(event) for event in EVENTS.where(tx, "true ORDER BY rowid DESC LIMIT ? OFFSET ?", limit, offset)]

    return page_of(query, EVENTS.count(tx, "true"), fetch)
