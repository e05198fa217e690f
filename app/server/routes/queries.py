"""Asking a view. Plain `edge` and `vertex` requests never get here: see `shortcut.py`."""

from collections.abc import Callable, Sequence
from contextlib import AsyncExitStack
from functools import partial
from typing import Annotated

from fastapi import Query, Request, Response

from lca.engine.serving import SingleQuery
from lca.models import ClusterAnswer, EdgeAnswer, Explanation, VertexAnswer
from lca.results import Batch

from ..bodies import arrow_bodies, json_bodies
from ..media import ARROW, JSON, content_type, negotiate
from ..openapi import other_media_types, request_body
from ..responses import answers
from ..responses.answers import respond
from ..schemas import BatchAnswer, EdgeQueries, VertexQueries
from .parameters import (
    VIEW,
    Budget,
    GraphName,
    Held,
    LabelText,
    PlaceBySize,
    RequestBody,
    RequestedView,
    ServiceBackend,
    SmallPlace,
    Version,
    ViewName,
    service_of,
    v1_router,
)

router = v1_router("queries")


@router.get(VIEW + "/edge", response_model=EdgeAnswer)
async def edge(
    request: Request,
    graph: GraphName,
    view: ViewName,
    u: LabelText,
    v: LabelText,
    version: Version = None,
    budget: Budget = None,
) -> Response:
    """Whether an edge is in the solution."""
    return respond(await service_of(request).ask(SingleQuery(graph, view, u, v, version, budget), request.scope))


@router.get(VIEW + "/vertex", response_model=VertexAnswer)
async def vertex(
    request: Request, graph: GraphName, view: ViewName, v: LabelText, version: Version = None, budget: Budget = None
) -> Response:
    """Whether a vertex is in the solution. The algorithm may add `partner`, `partners` or `cluster`."""
    return respond(await service_of(request).ask(SingleQuery(graph, view, None, v, version, budget), request.scope))


@router.get(VIEW + "/cluster", response_model=ClusterAnswer)
async def cluster(
    view: RequestedView, v: LabelText, place: SmallPlace, version: Version = None, budget: Budget = None
) -> Response:
    """The cluster of a vertex, with all its members."""
    return await place.run(lambda: respond(view.cluster(v, version=version, budget=budget)))


@router.get(VIEW + "/explain", response_model=Explanation)
async def explain(
    request: Request,
    graph: GraphName,
    view: ViewName,
    backend: ServiceBackend,
    v: LabelText,
    held: Held,
    u: Annotated[str | None, Query(description="The other end. Leave it out to ask about the vertex `v`.")] = None,
    version: Version = None,
    budget: Budget = None,
) -> Response:
    """An answer, with the steps and the dependencies that decided it."""
    service, query = service_of(request), SingleQuery(graph, view, u, v, version, budget)

    def explained() -> Response:
        return respond(answers.explanation_json(*backend.explain(query)))

    async with AsyncExitStack() as first_try:
        place = await first_try.enter_async_context(service.readers_place(service.pools.small, graph, request.scope))
        if response := await place.run(lambda: explained() if backend.view(graph, view).local else None):
            held.push_async_exit(first_try.pop_all())
            return response
    # Any other view may have to be solved first, and small requests must not wait for that.
    place = await held.enter_async_context(service.readers_place(service.pools.long_queries, graph, request.scope))
    return await place.run(explained)


@router.post(
    VIEW + "/edges",
    response_model=BatchAnswer,
    responses=other_media_types(ARROW),
    openapi_extra=request_body(EdgeQueries, also=[ARROW]),
)
async def edges(
    request: Request,
    view: RequestedView,
    body: RequestBody,
    place: PlaceBySize,
    version: Version = None,
    budget: Budget = None,
) -> Response:
    """Many edges at one version. An item that fails has its own `status`."""
    ask = partial(view.edges, version=version, budget=budget, strict=False)
    return await place.run(_batch, request, await body.read(), ["u", "v"], ask)


@router.post(
    VIEW + "/vertices",
    response_model=BatchAnswer,
    responses=other_media_types(ARROW),
    openapi_extra=request_body(VertexQueries, also=[ARROW]),
)
async def vertices(
    request: Request,
    view: RequestedView,
    body: RequestBody,
    place: PlaceBySize,
    version: Version = None,
    budget: Budget = None,
) -> Response:
    """Many vertices at one version. An item that fails has its own `status`."""
    ask = partial(view.vertices, version=version, budget=budget, strict=False)
    return await place.run(_batch, request, await body.read(), ["v"], ask)


def _batch(request: Request, body: bytes, names: Sequence[str], ask: Callable[..., Batch]) -> Response:
    is_arrow = content_type(request) == ARROW
    read_columns = arrow_bodies.read_columns if is_arrow else json_bodies.read_columns
    batch = ask(*read_columns(body, names, service_of(request).settings))
    if negotiate(request, [ARROW, JSON] if is_arrow else [JSON, ARROW]) == ARROW:
        return Response(answers.batch_arrow(batch), media_type=ARROW)
    return respond(answers.batch_json(batch))
