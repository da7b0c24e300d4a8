"""Tournament templates and their versions. A version can be edited until it is published, and never after."""

from dataclasses import replace

from nutikas_live.core.errors import Conflict, NotFound
from nutikas_live.core.i18n import N_
from nutikas_live.core.ids import new_id
from nutikas_live.predictions import store
from nutikas_live.predictions.actions import audit
from nutikas_live.predictions.model import Template, Version
from nutikas_live.predictions.shapes import times
from nutikas_live.predictions.shapes.catalogue import (
    TemplateItem,
    VersionDetails,
    VersionItem,
    document,
    template_item,
    version_item,
)
from nutikas_live.predictions.shapes.paging import PageOf, listing
from nutikas_live.predictions.shapes.requests import PageQuery, TemplateRequest
from nutikas_live.predictions.shapes.tournament import Tournament
from nutikas_live.predictions.store import MATCHES, TEMPLATES, VERSIONS
from nutikas_live.storage import Tx


def find(tx: Tx, template_id: str) -> Template:
    if template := TEMPLATES.get(tx, template_id):
        return template
    raise NotFound(N_("Template not found"))


def find_version(tx: Tx, template_id: str, version_id: str) -> Version:
    if version := VERSIONS.first(tx, "id = ? AND template_id = ?", version_id, find(tx, template_id).id):
        return version
    raise NotFound(N_("Template version not found"))


def list_all(tx: Tx, query: PageQuery) -> list[TemplateItem] | PageOf[TemplateItem]:
    def fetch(limit: int, offset: int) -> list[TemplateItem]:
        return list(map(template_item, TEMPLATES.where(tx, "true ORDER BY rowid DESC LIMIT ? OFFSET ?", limit, offset)))

    return listing(query, TEMPLATES.count(tx, "true"), fetch)


def create(tx: Tx, user_id: str, request: TemplateRequest) -> TemplateItem:
    if TEMPLATES.count(tx, "key = ?", request.key):
        raise Conflict(N_("A template with this key already exists"))
    now = times.now(tx)
    template = Template(new_id(), request.key, request.name, request.description or None, now, now)
    TEMPLATES.insert(tx, template)
    audit.record(tx, "TEMPLATE_CREATED", user_id, template.id, key=template.key)
    return template_item(template)


def list_versions(tx: Tx, template_id: str) -> list[VersionItem]:
    return list(map(version_item, VERSIONS.where(tx, "template_id = ? ORDER BY number", find(tx, template_id).id)))


def _details(tx: Tx, version: Version) -> VersionDetails:
    return {**version_item(version), "dataJson": document(store.document(tx, version.id))}


def get_version(tx: Tx, template_id: str, version_id: str) -> VersionDetails:
    return _details(tx, find_version(tx, template_id, version_id))


def _fill(tx: Tx, version: Version, tournament: Tournament) -> None:
    tx.run("INSERT OR REPLACE INTO prediction_documents VALUES (?, ?)", version.id, tournament.json)
    tx.run("DELETE FROM prediction_matches WHERE version_id = ?", version.id)
    MATCHES.insert(tx, *(replace(match, version_id=version.id) for match in tournament.matches))


def create_version(tx: Tx, user_id: str, template_id: str, tournament: Tournament) -> VersionDetails:
    now = times.now(tx)
    version = Version(
        new_id(), template_id, VERSIONS.count(tx, "template_id = ?", find(tx, template_id).id) + 1, now, now
    )
    VERSIONS.insert(tx, version)
    _fill(tx, version, tournament)
    audit.record(tx, "TEMPLATE_VERSION_CREATED", user_id, version.id, versionNumber=version.number)
    return _details(tx, version)


def update_version(tx: Tx, user_id: str, template_id: str, version_id: str, tournament: Tournament) -> VersionDetails:
    version = find_version(tx, template_id, version_id)
    if version.published_at is not None:
        raise Conflict(N_("Cannot edit PUBLISHED version"))
    version.updated_at = times.now(tx)
    VERSIONS.update(tx, version, only=("updated_at",))
    _fill(tx, version, tournament)
    audit.record(tx, "TEMPLATE_VERSION_UPDATED", user_id, version.id, versionNumber=version.number)
    return _details(tx, version)


def publish_version(tx: Tx, user_id: str, template_id: str, version_id: str) -> VersionDetails:
    template, version = find(tx, template_id), find_version(tx, template_id, version_id)
    if version.published_at is not None:
        raise Conflict(N_("This version is already published"))
    version.published_at = version.updated_at = template.updated_at = times.now(tx)
    template.current_version_id = version.id
    VERSIONS.update(tx, version, only=("published_at", "updated_at"))
    TEMPLATES.update(tx, template, only=("current_version_id", "updated_at"))
    audit.record(tx, "TEMPLATE_VERSION_PUBLISHED", user_id, version.id, versionNumber=version.number)
    return _details(tx, version)
