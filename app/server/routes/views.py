"""Defining views, and what is known about them."""

from functools import partial

from fastapi import Response

from lca.models import EstimateRequest, SensitivityReport, SensitivityRequest, SolutionEstimate, Stats, ViewInfo

from ..bodies.json_bodies import read_model, read_view_definition
from ..openapi import VIEW_DEFINITION, request_body
from ..responses.answers import respond
from ..schemas import AlgorithmList, ViewList
from .parameters import (
    GRAPH,
    NEEDS_WRITE_KEY,
    VIEW,
    Db,
    GraphName,
    HeavyPlace,
    HeavyWriterPlace,
    LookupPlace,
    RequestBody,
    RequestedView,
    ServiceBackend,
    SmallWriterPlace,
    Version,
    ViewName,
    v1_router,
)

router = v1_router("views")


@router.get("/v1/algorithms", response_model=AlgorithmList)
async def list_algorithms(db: Db, place: LookupPlace) -> Response:
    """The algorithms that a view can have, each with a JSON Schema of its parameters."""
    return await place.run(lambda: respond(AlgorithmList(algorithms=db.algorithms())))


@router.get(GRAPH + "/views", response_model=ViewList)
async def list_views(graph: GraphName, db: Db, place: LookupPlace) -> Response:
    return await place.run(lambda: respond(ViewList(views=db.graph(graph).list_views())))


@router.put(
    VIEW,
    status_code=201,
    response_model=ViewInfo,
    responses={200: {"model": ViewInfo, "description": "The same view was there already."}},
    dependencies=NEEDS_WRITE_KEY,
    openapi_extra=request_body(VIEW_DEFINITION),
)
async def create_view(
    graph: GraphName, view: ViewName, backend: ServiceBackend, body: RequestBody, place: HeavyWriterPlace
) -> Response:
    """Name an algorithm, its parameters and a seed. A view never changes."""
    algorithm, parameters = await place.run(read_view_definition, await body.read(), backend.db.settings)
    info, created = await place.run(backend.define_view, graph, view, algorithm, parameters)
    return respond(info, 201 if created else 200)


@router.get(VIEW, response_model=ViewInfo)
async def get_view(view: RequestedView, place: LookupPlace) -> Response:
    return await place.run(lambda: respond(view.info()))


@router.delete(VIEW, status_code=204, dependencies=NEEDS_WRITE_KEY)
async def delete_view(view: RequestedView, place: SmallWriterPlace) -> None:
    await place.run(view.delete)


@router.get(VIEW + "/stats", response_model=Stats)
async def stats(view: RequestedView, place: LookupPlace) -> Response:
    """The queries and probes of all workers together. A batch counts each item."""
    return await place.run(lambda: respond(view.stats()))


@router.post(
    VIEW + "/sensitivity",
    response_model=SensitivityReport,
    openapi_extra=request_body(SensitivityRequest, required=False),
)
async def sensitivity(view: RequestedView, db: Db, body: RequestBody, place: HeavyPlace) -> Response:
    """How far the solution moves when random edges go: measured, and bounded from counted probes."""
    asked = await place.run(read_model, SensitivityRequest, await body.read(), db.settings)
    return await place.run(lambda: respond(view.sensitivity(**dict(asked))))


@router.post(
    VIEW + "/estimate", response_model=SolutionEstimate, openapi_extra=request_body(EstimateRequest, required=False)
)
async def estimate(
    graph: GraphName,
    view: ViewName,
    backend: ServiceBackend,
    body: RequestBody,
    place: HeavyPlace,
    version: Version = None,
) -> Response:
    """The solution's size and weight, with intervals, from sampled queries."""
    asked = await place.run(read_model, EstimateRequest, await body.read(), backend.db.settings)
    estimate_view = partial(backend.view(graph, view).estimate, **dict(asked), version=version)
    return respond(await place.run(estimate_view))
