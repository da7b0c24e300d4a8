"""What admins call: templates, versions, instances and the audit trail."""

import asyncio

from aiohttp import web

from nutikas_live.accounts.access import ADMIN
from nutikas_live.accounts.store import Caller
from nutikas_live.predictions.actions import audit, instances, templates
from nutikas_live.predictions.model import InstanceStatus
from nutikas_live.predictions.shapes import catalogue as shapes
from nutikas_live.predictions.shapes import requests, tournament
from nutikas_live.predictions.shapes.paging import PageOf
from nutikas_live.web.app_keys import DB
from nutikas_live.web.bodies import MAX_UPLOAD_BYTES
from nutikas_live.web.routes import Routes

routes = Routes("/api/predictions/admin", tag="Predictions: admin")


@routes.get("/templates", ADMIN)
async def list_templates(
    request: web.Request, query: requests.PageQuery
) -> list[shapes.TemplateItem] | PageOf[shapes.TemplateItem]:
    """List templates, newest first"""
    return await request.app[DB].read(templates.list_all, query)


@routes.post("/templates", ADMIN, status=201)
async def create_template(request: web.Request, caller: Caller, body: requests.TemplateRequest) -> shapes.TemplateItem:
    """Create a template"""
    return await request.app[DB].write(templates.create, caller.id, body)


@routes.get("/templates/{template_id}/versions", ADMIN)
async def list_versions(request: web.Request, template_id: str) -> list[shapes.VersionItem]:
    """List a template's versions"""
    return await request.app[DB].read(templates.list_versions, template_id)


@routes.post("/templates/{template_id}/versions", ADMIN, status=201, body_limit=MAX_UPLOAD_BYTES)
async def create_version(
    request: web.Request, caller: Caller, template_id: str, body: requests.VersionRequest
) -> shapes.VersionDetails:
    """Create a draft version"""
    checked = await asyncio.to_thread(tournament.check, body.data_json)
    return await request.app[DB].write(templates.create_version, caller.id, template_id, checked)


@routes.get("/templates/{template_id}/versions/{version_id}", ADMIN)
async def get_version(request: web.Request, template_id: str, version_id: str) -> shapes.VersionDetails:
    """Get a version with its data"""
    return await request.app[DB].read(templates.get_version, template_id, version_id)


@routes.put("/templates/{template_id}/versions/{version_id}", ADMIN, body_limit=MAX_UPLOAD_BYTES)
async def update_version(
    request: web.Request, caller: Caller, template_id: str, version_id: str, body: requests.VersionRequest
) -> shapes.VersionDetails:
    """Replace a draft's data"""
    checked = await asyncio.to_thread(tournament.check, body.data_json)
    return await request.app[DB].write(templates.update_version, caller.id, template_id, version_id, checked)


@routes.post("/templates/{template_id}/versions/{version_id}/publish", ADMIN)
async def publish_version(
    request: web.Request, caller: Caller, template_id: str, version_id: str
) -> shapes.VersionDetails:
    """Publish a draft, which can then never change"""
    return await request.app[DB].write(templates.publish_version, caller.id, template_id, version_id)


@routes.post("/templates/{template_id}/instances", ADMIN, status=201)
async def create_instance(
    request: web.Request, caller: Caller, template_id: str, body: requests.InstanceRequest
) -> shapes.InstanceDetails:
    """Create an instance from a published version"""
    return await request.app[DB].write(instances.create, caller.id, template_id, body)


@routes.get("/instances", ADMIN)
async def list_instances(request: web.Request, query: requests.InstanceQuery) -> list[shapes.InstanceItem]:
    """List instances, newest first"""
    return await request.app[DB].read(instances.list_all, query.status)


@routes.get("/instances/{instance_id}", ADMIN)
async def get_instance(request: web.Request, instance_id: str) -> shapes.InstanceDetails:
    """Get an instance with its data"""
    return await request.app[DB].read(instances.get, instance_id)


@routes.post("/instances/{instance_id}/activate", ADMIN)
async def activate(request: web.Request, caller: Caller, instance_id: str) -> shapes.InstanceState:
    """Put a draft instance in the catalogue"""
    return await request.app[DB].write(instances.move, caller.id, instance_id, InstanceStatus.ACTIVE)


@routes.post("/instances/{instance_id}/complete", ADMIN)
async def complete(request: web.Request, caller: Caller, instance_id: str) -> shapes.InstanceState:
    """Take an active instance out of the catalogue"""
    return await request.app[DB].write(instances.move, caller.id, instance_id, InstanceStatus.COMPLETED)


@routes.post("/instances/{instance_id}/archive", ADMIN)
async def archive(request: web.Request, caller: Caller, instance_id: str) -> shapes.InstanceState:
    """Archive a draft or completed instance, which makes its pools read-only"""
    return await request.app[DB].write(instances.move, caller.id, instance_id, InstanceStatus.ARCHIVED)


@routes.get("/audit", ADMIN)
async def audit_trail(request: web.Request, query: requests.PageQuery) -> PageOf[audit.PoolsAuditEvent]:
    """List audit events, newest first"""
    return await request.app[DB].read(audit.trail, query)
