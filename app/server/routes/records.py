"""The records that describe a graph's vertices."""

from functools import partial
from typing import Annotated

import orjson
from fastapi import Query, Request, Response
from pydantic import ConfigDict

from lca.engine.records import loading
from lca.models.records import FoundRecords, RecordsOptions, RecordsResult

from ..bodies.json_bodies import read_columns
from ..callers import key_name
from ..openapi import request_body
from ..responses.answers import respond
from ..schemas import NamedTable, VertexQueries, WriteQuery
from .parameters import (
    GRAPH,
    Db,
    GraphName,
    Held,
    IdempotencyKey,
    PlaceBySize,
    RequestBody,
    ServiceBackend,
    service_of,
    v1_router,
)
from .uploaded_data import with_uploaded_data
from .writes import respond_to_write

router = v1_router("records")


class RecordsQuery(WriteQuery, RecordsOptions):  # type: ignore[misc]
    model_config = ConfigDict(defer_build=False)


@router.post(
    GRAPH + "/records",
    response_model=RecordsResult,
    openapi_extra=request_body(NamedTable, also=["application/octet-stream"]),
)
async def load_records(
    request: Request,
    graph: GraphName,
    query: Annotated[RecordsQuery, Query()],
    backend: ServiceBackend,
    held: Held,
    idempotency_key: IdempotencyKey = None,
) -> Response:
    """Make each row of a table the record of one vertex. It is all or nothing."""
    load = partial(
        loading.load_records,
        backend.engine,
        graph,
        options=query.options(RecordsOptions),
        idempotency_key=idempotency_key,
        key_name=key_name(request),
    )
    result, place = await with_uploaded_data(request, held, query, load, writes=not query.dry_run)
    return await respond_to_write(request, result, place, dry_run=query.dry_run)


@router.post(GRAPH + "/records/lookup", response_model=FoundRecords, openapi_extra=request_body(VertexQueries))
async def look_up_records(
    request: Request, graph: GraphName, db: Db, body: RequestBody, place: PlaceBySize
) -> Response:
    """The records of some vertices, in the order asked."""

    def look_up(content: bytes) -> bytes:
        (labels,) = read_columns(content, ["v"], service_of(request).settings)
        return orjson.dumps({"records": db.graph(graph).records(labels)})

    return respond(await place.run(look_up, await body.read()))
