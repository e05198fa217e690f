"""The OpenAPI document. Routes read their own bodies, within limits and off the event loop, so they are added here."""

from collections.abc import Iterable
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from lca.algorithms.table import ALGORITHMS
from lca.models import Edit, EstimateRequest, SensitivityRequest
from lca.models.history import Hold, Revert
from lca.models.ids import IssueRequest

from . import schemas
from .access import PUBLIC
from .media import JSON
from .responses.problems import PROBLEM, Problem

Schema = dict[str, Any]
REFERENCE = "#/components/schemas/{model}"
BYTES = {"schema": {"type": "string", "format": "binary"}}
BODIES: list[type[BaseModel]] = [
    Edit,
    EstimateRequest,
    Hold,
    IssueRequest,
    Problem,
    Revert,
    SensitivityRequest,
    schemas.CompactRequest,
    schemas.EdgeQueries,
    schemas.GeneratedGraph,
    schemas.ListedGraph,
    schemas.NamedTable,
    schemas.VertexQueries,
]
VIEW_DEFINITION = "ViewDefinition"


def _reference(model: type[BaseModel] | str) -> Schema:
    return {"$ref": REFERENCE.format(model=model if isinstance(model, str) else model.__name__)}


PROBLEMS: dict[int | str, Schema] = {
    status: {"description": meaning, "content": {PROBLEM: {"schema": _reference(Problem)}}}
    for status, meaning in {"4XX": "The request was refused.", "5XX": "The service cannot answer now."}.items()
}


def request_body(*models: type[BaseModel] | str, also: Iterable[str] = (), required: bool = True) -> Schema:
    """A route's `openapi_extra`: JSON of one of the models, or bytes of a media type in `also`."""
    schema = _reference(models[0]) if len(models) == 1 else {"anyOf": [_reference(model) for model in models]}
    content = {JSON: {"schema": schema}} | dict.fromkeys(also, BYTES)
    return {"requestBody": {"required": required, "content": content}}


def other_media_types(*media_types: str) -> dict[int | str, Schema]:
    """A route's `responses`: what `Accept` can ask for in the place of JSON."""
    return {200: {"content": dict.fromkeys(media_types, BYTES)}}


def build_document(app: FastAPI) -> Schema:
    document = get_openapi(title=app.title, version=app.version, description=app.description, routes=app.routes)
    # Relative to the document, so that its paths hold behind a proxy that adds a prefix.
    document["servers"] = [{"url": "."}]
    components = document["components"]
    _, bodies = models_json_schema([(model, "validation") for model in BODIES], ref_template=REFERENCE)
    components["schemas"] |= bodies["$defs"] | _view_definitions()
    components["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
    for path, operations in document["paths"].items():
        if not PUBLIC.fullmatch(path):
            for operation in operations.values():
                # The empty choice stands for a service without keys.
                operation["security"] = [{"key": []}, {}]
    return document


def _view_definitions() -> Schema:
    """One choice for each row of the table of algorithms, and the schemas that those refer to."""
    choices, referred = [], Schema()
    for name, algorithm in ALGORITHMS.items():
        choice = algorithm.parameters.model_json_schema(ref_template=REFERENCE)
        referred |= choice.pop("$defs", {})
        choice["title"] = name
        choice["properties"] = {"algorithm": {"type": "string", "const": name}, **choice["properties"]}
        choice["required"] = ["algorithm", *choice.get("required", [])]
        choices.append(choice)
    return {**referred, VIEW_DEFINITION: {"oneOf": choices, "examples": [{"algorithm": "greedy-matching", "seed": 7}]}}
