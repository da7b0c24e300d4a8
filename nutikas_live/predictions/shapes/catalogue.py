"""Templates, their versions, and instances."""

from typing import Any, Literal, cast

import orjson
from typing_extensions import TypedDict

from nutikas_live.core.validation import IsoTime
from nutikas_live.predictions.model import Instance, InstanceStatus, Template, Version
from nutikas_live.predictions.shapes.times import stamp, stamp_or_none

Document = dict[str, Any]


class TemplateItem(TypedDict):
    id: str
    key: str
    name: str
    description: str | None
    status: Literal["DRAFT", "PUBLISHED"]
    currentPublishedVersionId: str | None
    createdAtUtc: IsoTime
    updatedAtUtc: IsoTime


class VersionItem(TypedDict):
    id: str
    templateId: str
    versionNumber: int
    status: Literal["DRAFT", "PUBLISHED"]
    publishedAtUtc: IsoTime | None
    createdAtUtc: IsoTime
    updatedAtUtc: IsoTime


class VersionDetails(VersionItem):
    dataJson: Document


class InstanceState(TypedDict):
    id: str
    status: InstanceStatus
    updatedAtUtc: IsoTime


class InstanceItem(InstanceState):
    templateId: str
    templateVersionId: str
    name: str
    createdAtUtc: IsoTime


class InstanceDetails(InstanceItem):
    dataJson: Document


class InstanceLabel(TypedDict):
    id: str
    name: str
    status: InstanceStatus


class InstanceWithData(InstanceLabel):
    dataJson: Document


def template_item(template: Template) -> TemplateItem:
    return {
        "id": template.id,
        "key": template.key,
        "name": template.name,
        "description": template.description,
        "status": "PUBLISHED" if template.current_version_id else "DRAFT",
        "currentPublishedVersionId": template.current_version_id,
        "createdAtUtc": stamp(template.created_at),
        "updatedAtUtc": stamp(template.updated_at),
    }


def version_item(version: Version) -> VersionItem:
    return {
        "id": version.id,
        "templateId": version.template_id,
        "versionNumber": version.number,
        "status": "DRAFT" if version.published_at is None else "PUBLISHED",
        "publishedAtUtc": stamp_or_none(version.published_at),
        "createdAtUtc": stamp(version.created_at),
        "updatedAtUtc": stamp(version.updated_at),
    }


def document(json: str, kickoff_at: int | None = None) -> Document:
    """Stored JSON goes into a reply unparsed, unless its kick-off has to be set."""
    if kickoff_at is None:
        return cast(Document, orjson.Fragment(json))
    data: Document = orjson.loads(json)
    for match in data["matches"]:
        match["kickoffUtc"] = stamp(kickoff_at)
    return data


def instance_state(instance: Instance) -> InstanceState:
    return {"id": instance.id, "status": InstanceStatus(instance.status), "updatedAtUtc": stamp(instance.updated_at)}


def instance_item(instance: Instance) -> InstanceItem:
    return {
        **instance_state(instance),
        "templateId": instance.template_id,
        "templateVersionId": instance.version_id,
        "name": instance.name,
        "createdAtUtc": stamp(instance.created_at),
    }


def instance_label(instance: Instance) -> InstanceLabel:
    return {"id": instance.id, "name": instance.name, "status": InstanceStatus(instance.status)}
