"""The OpenAPI document, made from the routes and from the models that validate their requests."""

import inspect
import re
from collections.abc import Callable
from http import HTTPStatus
from importlib.metadata import version
from typing import Any, get_type_hints

from aiohttp import web
from pydantic import TypeAdapter
from pydantic.alias_generators import to_camel
from pydantic.json_schema import JsonSchemaMode

from nutikas_live.web.problems import error_shape
from nutikas_live.web.routes import ROUTES, Route

Json = dict[str, Any]
Describe = Callable[[Any, JsonSchemaMode], Json]

_PLACE = re.compile(r"\{(\w+)(?::[^}]*)?\}")


def document(app: web.Application) -> Json:
    # Schemas are generated together at the end, so that they share components and never clash by name.
    wanted: dict[tuple[Any, JsonSchemaMode], Json] = {}

    def describe(kind: Any, mode: JsonSchemaMode) -> Json:
        return wanted.setdefault((kind, mode), {})

    paths: Json = {}
    schemes: Json = {}
    for route in app[ROUTES]:
        if route.group.tag:
            path = _PLACE.sub(lambda place: "{" + to_camel(place[1]) + "}", route.path)
            paths.setdefault(path, {})[route.method.lower()] = _operation(app, route, describe)
            schemes.update(route.access.schemes)
    schemas, shared = TypeAdapter.json_schemas(
        [(kind, mode, TypeAdapter(kind)) for kind, mode in wanted], ref_template="#/components/schemas/{model}"
    )
    for key, placeholder in wanted.items():
        placeholder.update(schemas[key])
    return {
        "openapi": "3.1.0",
        "info": {"title": "Nutikas Live", "version": version("nutikas-live")},
        "paths": paths,
        "components": {"schemas": shared.get("$defs", {}), "securitySchemes": schemes},
    }


def _json(schema: Json) -> Json:
    return {"content": {"application/json": {"schema": schema}}}


def _operation(app: web.Application, route: Route, describe: Describe) -> Json:
    hints = get_type_hints(route.handler, include_extras=True)
    summary, _, description = (inspect.getdoc(route.handler) or "").partition("\n\n")
    success: Json = {"description": HTTPStatus(route.status).phrase}
    reply = route.reply or hints["return"]
    if route.status != 204 and reply not in (web.Response, web.StreamResponse):
        success |= _json(describe(reply, "serialization"))
    shape = error_shape(app, route.path)
    failure = _json(describe(shape.schema, "serialization")) if shape else {}
    operation: Json = {
        "operationId": to_camel(re.sub(r"\W+", "_", f"{route.group.tag}_{route.handler.__name__}".lower())),
        "tags": [route.group.tag],
        "summary": summary,
        "description": description,
        "security": [{name: []} for name, _ in route.access.schemes],
        "parameters": [
            {"name": to_camel(name), "in": "path", "required": True, "schema": {"type": "string"}}
            for name in _PLACE.findall(route.path)
        ],
        "responses": {
            str(route.status): success,
            "4XX": {"description": "Refused", **failure},
            "503": {"description": "Try again after `Retry-After` seconds", **failure},
        },
    }
    if "query" in hints:
        query = hints["query"].model_json_schema()
        operation["parameters"] += [
            {"name": name, "in": "query", "required": name in query.get("required", ()), "schema": schema}
            for name, schema in _inline(query["properties"], query.get("$defs", {})).items()
        ]
    if "body" in hints:
        operation["requestBody"] = {"required": True, **_json(describe(hints["body"], "validation"))}
    responses = operation["responses"] | route.openapi.get("responses", {})
    return operation | route.openapi | {"responses": responses}


def _inline(schema: Any, definitions: Json) -> Any:
    if isinstance(schema, list):
        return [_inline(item, definitions) for item in schema]
    if not isinstance(schema, dict):
        return schema
    if "$ref" in schema:
        return definitions[schema["$ref"].rpartition("/")[2]]
    return {key: _inline(value, definitions) for key, value in schema.items()}
