"""Making a graph equal to new data or to an earlier version, and listing its versions."""

from typing import Annotated

from fastapi import Query, Request, Response

from lca.engine.history.listing import read_history
from lca.engine.sync import to_data, to_version
from lca.errors import InvalidRequestError
from lca.models import PAGE_ITEMS, EditResult, parse
from lca.models.history import History, Revert

from ..bodies.json_bodies import read_fields
from ..bodies.uploads import Upload
from ..callers import check_may_write, may_write
from ..openapi import request_body
from ..responses.answers import respond
from ..schemas import ListedGraph, NamedTable, SyncQuery
from .parameters import (
    GRAPH,
    GraphName,
    Held,
    IdempotencyKey,
    Limit,
    RequestBody,
    ServiceBackend,
    SmallPlace,
    heavy_place,
    service_of,
    v1_router,
)

router = v1_router("history")


@router.post(
    GRAPH + "/sync",
    response_model=EditResult,
    openapi_extra=request_body(ListedGraph, NamedTable, also=["application/octet-stream"]),
)
async def sync(
    request: Request,
    graph: GraphName,
    query: Annotated[SyncQuery, Query()],
    backend: ServiceBackend,
    held: Held,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Make the edges and weights equal to the data's, as one version. The body is that of a load."""
    service, place = service_of(request), await heavy_place(request, graph, held, writes=not query.dry_run)
    upload = Upload(request, query, service.settings)
    await place.run(backend.db.graph, graph)  # An unknown graph is refused before the body is read.
    async with upload.data(place) as data:
        if upload.attaches:
            raise InvalidRequestError("a sync copies what changed, and cannot attach. Leave out `attach`, or use PUT.")
        result = await place.run(
            to_data.sync, backend.engine, graph, data, upload.options, query.sync_options(), idempotency_key
        )
    service.metrics.count_edit(result, query.dry_run)
    return await place.run(respond, result)


@router.post(GRAPH + "/revert", response_model=EditResult, openapi_extra=request_body(Revert))
async def revert(
    request: Request,
    graph: GraphName,
    backend: ServiceBackend,
    body: RequestBody,
    held: Held,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Make a new version that equals a kept one."""
    service, place = service_of(request), await heavy_place(request, graph, held, writes=may_write(request))
    fields = await place.run(read_fields, await body.read(), service.settings)
    if "dry_run" not in fields or not parse(Revert, fields).dry_run:
        check_may_write(request)
    asked = parse(Revert, fields)
    result = await place.run(to_version.revert, backend.engine, graph, asked, idempotency_key)
    service.metrics.count_edit(result, asked.dry_run)
    return await place.run(respond, result)


@router.get(GRAPH + "/history", response_model=History)
async def history(
    graph: GraphName,
    backend: ServiceBackend,
    place: SmallPlace,
    since: Annotated[str | None, Query(description="List the versions after this version or cursor.")] = None,
    limit: Limit = PAGE_ITEMS,
) -> Response:
    """The kept versions, oldest first, each with its time and what it changed."""
    return await place.run(lambda: respond(backend.engine.read(graph, lambda state: read_history(state, since, limit))))
