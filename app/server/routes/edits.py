"""Changing a graph, and following what that changes."""

from typing import Annotated

from fastapi import Depends, Header, Query, Request, Response

from lca.engine.serving import apply_edit
from lca.models import Edit, EditResult, Feed, GraphInfo

from ..bodies.json_bodies import read_edit, read_model
from ..media import EVENTS, JSON, negotiate
from ..openapi import also_gives, takes
from ..pools import Lane
from ..responses.answers import respond
from ..responses.events import Follower
from ..schemas import CompactRequest
from .parameters import (
    GRAPH,
    VIEW,
    WRITES,
    BySize,
    Db,
    GraphName,
    Heavy,
    TheBody,
    TheView,
    check_may_write,
    service_of,
    turn_in,
    v1_router,
)

router = v1_router("edits")


@router.post(GRAPH + "/edits", response_model=EditResult, openapi_extra=takes(Edit))
async def edit(
    request: Request,
    graph: GraphName,
    db: Db,
    body: TheBody,
    lane: BySize,
    idempotency_key: Annotated[str | None, Header(description="A retry with it gets the first answer.")] = None,
) -> Response:
    """Add and remove edges and vertices, all or nothing, and learn what entered and left each view's solution."""
    asked = await lane.run(read_edit, await body.read(), db.settings)
    if not asked.dry_run:
        check_may_write(request)
    result = await lane.run(apply_edit, db, graph, asked, idempotency_key)
    service_of(request).metrics.count_edit(result, asked.dry_run)
    return await lane.run(respond, result)


@router.post(
    GRAPH + "/compact",
    response_model=GraphInfo,
    dependencies=WRITES,
    openapi_extra=takes(CompactRequest, required=False),
)
async def compact(graph: GraphName, db: Db, body: TheBody, lane: Heavy) -> Response:
    """Expire all but the last `keep` versions, and erase what only they held."""
    asked = await lane.run(read_model, CompactRequest, await body.read(), db.settings)
    return await lane.run(lambda: respond(db.graph(graph).compact(asked.keep)))


def _follows(request: Request) -> bool:
    return negotiate(request, [JSON, EVENTS]) == EVENTS


@router.get(VIEW + "/changes", response_model=Feed, responses=also_gives(EVENTS))
async def changes(
    request: Request,
    view: TheView,
    lane: Annotated[
        Lane, Depends(turn_in(lambda lanes, request: lanes.followers if _follows(request) else lanes.small))
    ],
    since: Annotated[str, Query(description="A version or a cursor.")] = "0",
    last_event_id: Annotated[str | None, Header(description="Takes the place of `since` in a stream.")] = None,
) -> Response:
    """What entered and left the solution after `since`. With `Accept: text/event-stream`, an endless stream."""
    if not _follows(request):
        return await lane.run(lambda: respond(view.changes(since)))
    return await Follower(service_of(request), view, last_event_id or since).respond(request)
