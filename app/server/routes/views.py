"""Defining views, and what is known about them."""

from fastapi import Response

from lca.engine.serving import define_view
from lca.errors import InvalidRequestError
from lca.models import SensitivityReport, SensitivityRequest, Stats, ViewInfo

from ..bodies.json_bodies import read_fields, read_model
from ..openapi import VIEW_DEFINITION, takes
from ..responses.answers import respond
from ..schemas import AlgorithmList, ViewList
from .parameters import (
    GRAPH,
    VIEW,
    WRITES,
    Db,
    GraphName,
    Heavy,
    Lookup,
    Small,
    TheBody,
    TheView,
    ViewName,
    v1_router,
)

router = v1_router("views")


@router.get("/v1/algorithms", response_model=AlgorithmList)
async def list_algorithms(db: Db, lane: Lookup) -> Response:
    """The algorithms that a view can have, each with a JSON Schema of its parameters."""
    return await lane.run(lambda: respond(AlgorithmList(algorithms=db.algorithms())))


@router.get(GRAPH + "/views", response_model=ViewList)
async def list_views(graph: GraphName, db: Db, lane: Lookup) -> Response:
    return await lane.run(lambda: respond(ViewList(views=db.graph(graph).list_views())))


@router.put(
    VIEW,
    status_code=201,
    response_model=ViewInfo,
    responses={200: {"model": ViewInfo, "description": "The same view was there already."}},
    dependencies=WRITES,
    openapi_extra=takes(VIEW_DEFINITION),
)
async def create_view(graph: GraphName, view: ViewName, db: Db, body: TheBody, lane: Heavy) -> Response:
    """Name an algorithm, its parameters and a seed. A view never changes."""
    parameters = await lane.run(read_fields, await body.read(), db.settings)
    if "algorithm" not in parameters:
        raise InvalidRequestError("the body needs an `algorithm`. See /v1/algorithms for the choices.")
    info, created = await lane.run(define_view, db, graph, view, parameters.pop("algorithm"), parameters)
    return respond(info, 201 if created else 200)


@router.get(VIEW, response_model=ViewInfo)
async def get_view(view: TheView, lane: Lookup) -> Response:
    return await lane.run(lambda: respond(view.info()))


@router.delete(VIEW, status_code=204, dependencies=WRITES)
async def delete_view(view: TheView, lane: Small) -> None:
    await lane.run(view.delete)


@router.get(VIEW + "/stats", response_model=Stats)
async def stats(view: TheView, lane: Lookup) -> Response:
    """The queries and probes of all workers together. A batch counts each item."""
    return await lane.run(lambda: respond(view.stats()))


@router.post(
    VIEW + "/sensitivity", response_model=SensitivityReport, openapi_extra=takes(SensitivityRequest, required=False)
)
async def sensitivity(view: TheView, db: Db, body: TheBody, lane: Heavy) -> Response:
    """How far the solution moves when random edges go: measured, and bounded from counted probes."""
    asked = await lane.run(read_model, SensitivityRequest, await body.read(), db.settings)
    return await lane.run(lambda: respond(view.sensitivity(**dict(asked))))
