"""Changing a graph, and following what that changes."""

from typing import Annotated

from fastapi import Depends, Header, Query, Request, Response

from lca.models import Edit, EditResult, Feed, GraphInfo

from ..bodies.json_bodies import read_edit, read_model
from ..media import EVENTS, JSON, negotiate
from ..openapi import other_media_types, request_body
from ..pools import WorkerPool
from ..responses.answers import respond
from ..responses.events import Follower
from ..schemas import CompactRequest
from .parameters import (
    GRAPH,
    NEEDS_WRITE_KEY,
    VIEW,
    Db,
    GraphName,
    HeavyPool,
    PoolBySize,
    RequestBody,
    RequestedView,
    ServiceBackend,
    check_may_write,
    place_in,
    service_of,
    v1_router,
)

router = v1_router("edits")


@router.post(GRAPH + "/edits", response_model=EditResult, openapi_extra=request_body(Edit))
async def edit(
    request: Request,
    graph: GraphName,
    backend: ServiceBackend,
    body: RequestBody,
    pool: PoolBySize,
    idempotency_key: Annotated[str | None, Header(description="A retry with it gets the first answer.")] = None,
) -> Response:
    """Add and remove edges and vertices, all or nothing, and learn what entered and left each view's solution."""
    asked = await pool.run(read_edit, await body.read(), backend.db.settings)
    if not asked.dry_run:
        check_may_write(request)
    result = await pool.run(backend.edit, graph, asked, idempotency_key)
    service_of(request).metrics.count_edit(result, asked.dry_run)
    return await pool.run(respond, result)


@router.post(
    GRAPH + "/compact",
    response_model=GraphInfo,
    dependencies=NEEDS_WRITE_KEY,
    openapi_extra=request_body(CompactRequest, required=False),
)
async def compact(graph: GraphName, db: Db, body: RequestBody, pool: HeavyPool) -> Response:
    """Expire all but the last `keep` versions, and erase what only they held."""
    asked = await pool.run(read_model, CompactRequest, await body.read(), db.settings)
    return await pool.run(lambda: respond(db.graph(graph).compact(asked.keep)))


def _follows(request: Request) -> bool:
    return negotiate(request, [JSON, EVENTS]) == EVENTS


@router.get(VIEW + "/changes", response_model=Feed, responses=other_media_types(EVENTS))
async def changes(
    request: Request,
    view: RequestedView,
    pool: Annotated[
        WorkerPool, Depends(place_in(lambda pools, request: pools.followers if _follows(request) else pools.small))
    ],
    since: Annotated[str, Query(description="A version or a cursor.")] = "0",
    last_event_id: Annotated[str | None, Header(description="Takes the place of `since` in a stream.")] = None,
) -> Response:
    """What entered and left the solution after `since`. With `Accept: text/event-stream`, an endless stream."""
    if not _follows(request):
        return await pool.run(lambda: respond(view.changes(since)))
    return await Follower(service_of(request), view, last_event_id or since).respond(request)
