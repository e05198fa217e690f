"""The lasting ids of a graph's entities."""

from functools import partial
from typing import Annotated

from fastapi import Query, Request, Response
from pydantic import ConfigDict, Field

from lca.engine.ids import adopting, issuing
from lca.models import LoadOptions
from lca.models.ids import AdoptedIds, Entity, Ids, IssuedIds, IssueRequest

from ..openapi import request_body
from ..responses.answers import respond
from ..schemas import NamedTable
from .listings import FILES, Reply
from .parameters import (
    GRAPH,
    VIEW,
    Db,
    GraphName,
    Held,
    IdempotencyKey,
    LookupPlace,
    RequestBody,
    ServiceBackend,
    ViewName,
    v1_router,
)
from .uploaded_data import with_uploaded_data
from .writes import read_write_terms

router = v1_router("ids")


class AdoptionQuery(LoadOptions):
    model_config = ConfigDict(defer_build=False)

    replace: bool = Field(False, description="Drop the ids that the graph has.")


@router.post(VIEW + "/ids", response_model=IssuedIds, openapi_extra=request_body(IssueRequest, required=False))
async def issue_ids(
    request: Request,
    graph: GraphName,
    view: ViewName,
    backend: ServiceBackend,
    body: RequestBody,
    held: Held,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Give each cluster of the latest version a lasting id, and learn what changed since the last issue."""
    asked, place = await read_write_terms(request, body, held, IssueRequest)
    return await place.run(lambda: respond(issuing.issue_ids(backend.engine, graph, view, asked, idempotency_key)))


@router.get(GRAPH + "/ids", response_model=Ids, responses=FILES)
async def ids(
    graph: GraphName,
    db: Db,
    reply: Reply,
    retired: Annotated[bool, Query(description="Each retired id with the live id that it leads to.")] = False,
) -> Response:
    """Each vertex with its id, as last issued."""
    return await reply.send("ids", lambda **page: db.graph(graph).ids(retired=retired, **page))


@router.put(
    GRAPH + "/ids", response_model=AdoptedIds, openapi_extra=request_body(NamedTable, also=["application/octet-stream"])
)
async def adopt_ids(
    request: Request,
    graph: GraphName,
    query: Annotated[AdoptionQuery, Query()],
    backend: ServiceBackend,
    held: Held,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Take a table of two columns, a full label and its id, as the ids last issued."""
    adopt = partial(adopting.adopt_ids, backend.engine, graph, replace=query.replace, idempotency_key=idempotency_key)
    adopted, _ = await with_uploaded_data(request, held, query, adopt, writes=True)
    return respond(adopted)


@router.get(GRAPH + "/entity", response_model=Entity)
async def entity(
    graph: GraphName,
    db: Db,
    place: LookupPlace,
    v: Annotated[str | None, Query(description="One of its vertices.")] = None,
    id: Annotated[str | None, Query(description="Its id, or a retired one that leads to it.")] = None,
) -> Response:
    """An entity as it was last issued."""
    return await place.run(lambda: respond(db.graph(graph).entity(v=v, id=id)))
