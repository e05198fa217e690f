"""Making a graph equal to new data, an earlier version or a solution, and listing its versions and decisions."""

from functools import partial
from typing import Annotated

from fastapi import Query, Request, Response

from lca.engine.history.listing import read_history
from lca.engine.sync import to_data, to_solution, to_version
from lca.models import PAGE_ITEMS, EditResult
from lca.models.decisions import Decisions
from lca.models.history import History, Hold, Revert, SyncOptions

from ..callers import key_name
from ..openapi import request_body
from ..responses.answers import respond
from ..schemas import ListedGraph, NamedTable, SyncQuery
from .listings import FILES, Reply
from .parameters import (
    GRAPH,
    VIEW,
    Db,
    GraphName,
    Held,
    IdempotencyKey,
    Limit,
    RequestBody,
    ServiceBackend,
    SmallPlace,
    ViewName,
    v1_router,
)
from .uploaded_data import with_uploaded_data
from .writes import read_write_terms, respond_to_write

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
    sync = partial(
        to_data.sync,
        backend.engine,
        graph,
        options=query.options(SyncOptions),
        idempotency_key=idempotency_key,
        key_name=key_name(request),
    )
    result, place = await with_uploaded_data(request, held, query, sync, writes=not query.dry_run)
    return await respond_to_write(request, result, place, dry_run=query.dry_run)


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
    terms, place = await read_write_terms(request, body, held, Revert)
    write = partial(to_version.revert, idempotency_key=idempotency_key, key_name=key_name(request))
    result = await place.run(write, backend.engine, graph, terms)
    return await respond_to_write(request, result, place, dry_run=terms.dry_run)


@router.post(VIEW + "/hold", response_model=EditResult, openapi_extra=request_body(Hold, required=False))
async def hold(
    request: Request,
    graph: GraphName,
    view: ViewName,
    backend: ServiceBackend,
    body: RequestBody,
    held: Held,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Make the held edges equal to the view's solution, less its pins, as one version."""
    terms, place = await read_write_terms(request, body, held, Hold)
    write = partial(to_solution.hold, idempotency_key=idempotency_key)
    result = await place.run(write, backend.engine, graph, view, terms)
    return await respond_to_write(request, result, place, dry_run=terms.dry_run)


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


@router.get(GRAPH + "/decisions", response_model=Decisions, responses=FILES)
async def decisions(
    graph: GraphName,
    db: Db,
    reply: Reply,
    v: Annotated[str | None, Query(description="Only those that name this label.")] = None,
    in_force: Annotated[bool, Query(description="Only those that set a mark or a capacity that stands.")] = False,
) -> Response:
    """Every change to a mark or a capacity, newest first, with who made it, when and why."""
    return await reply.send("decisions", lambda **page: db.graph(graph).decisions(v, in_force=in_force, **page))
