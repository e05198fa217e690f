"""Changing a graph, and following what that changes. Plain edits never get here: see `shortcut.py`."""

from typing import Annotated

from fastapi import Header, Query, Request, Response

from lca.models import Edit, EditResult, Feed, GraphInfo

from ..bodies.json_bodies import read_model
from ..callers import cancellation_of
from ..media import EVENTS, JSON, negotiate
from ..openapi import other_media_types, request_body
from ..responses.answers import respond
from ..scheduling.pools import the_graph
from ..schemas import CompactRequest
from .parameters import (
    GRAPH,
    NEEDS_WRITE_KEY,
    VIEW,
    Db,
    GraphName,
    HeavyWriterPlace,
    Held,
    IdempotencyKey,
    RequestBody,
    RequestedView,
    service_of,
    v1_router,
)

router = v1_router("edits")


@router.post(GRAPH + "/edits", response_model=EditResult, openapi_extra=request_body(Edit))
async def edit(request: Request, graph: GraphName, held: Held, idempotency_key: IdempotencyKey = None) -> Response:
    """Change edges, vertices, marks and capacities, all or nothing, and learn how each view's solution changed."""
    return respond(await service_of(request).editor.edit(request, graph, held))


@router.post(
    GRAPH + "/compact",
    response_model=GraphInfo,
    dependencies=NEEDS_WRITE_KEY,
    openapi_extra=request_body(CompactRequest, required=False),
)
async def compact(graph: GraphName, db: Db, body: RequestBody, place: HeavyWriterPlace) -> Response:
    """Expire all but the last `keep` versions, and erase what only they held."""
    asked = await place.run(read_model, CompactRequest, await body.read(), db.settings)
    return await place.run(lambda: respond(db.graph(graph).compact(asked.keep)))


@router.get(VIEW + "/changes", response_model=Feed, responses=other_media_types(EVENTS))
async def changes(
    request: Request,
    graph: GraphName,
    view: RequestedView,
    held: Held,
    since: Annotated[str, Query(description="A version or a cursor.")] = "0",
    last_event_id: Annotated[str | None, Header(description="Takes the place of `since` in a stream.")] = None,
) -> Response:
    """What entered and left the solution after `since`. With `Accept: text/event-stream`, an endless stream."""
    service, cancellation = service_of(request), cancellation_of(request.scope)
    if negotiate(request, [JSON, EVENTS]) == EVENTS:
        place = await held.enter_async_context(service.pools.followers.place(cancellation))
        return await service.feeds.follow(request, place, graph, view, last_event_id or since)
    place = await held.enter_async_context(service.pools.small.place(cancellation, awaits=the_graph(graph)))
    return await place.run(lambda: respond(view.changes(since)))
