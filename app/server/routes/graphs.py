"""Loading, reading and deleting graphs."""

from typing import Annotated

from fastapi import Query, Request, Response

from lca.engine.database import Database
from lca.errors import AlreadyExistsError, GraphNotFoundError
from lca.labels import show
from lca.models import GraphInfo, NeighborAnswer, Sample
from lca.models.loading import Preview
from lca.models.tables import Table

from ..bodies.uploads import Upload
from ..callers import key_name
from ..openapi import request_body
from ..responses.answers import respond
from ..schemas import GeneratedGraph, GraphList, ListedGraph, LoadQuery, NamedTable
from .parameters import (
    GRAPH,
    NEEDS_WRITE_KEY,
    BriefPlace,
    Db,
    GraphName,
    Held,
    LabelText,
    LookupPlace,
    ServiceBackend,
    SmallWriterPlace,
    Version,
    heavy_place,
    service_of,
    v1_router,
)

router = v1_router("graphs")


@router.get("/v1/graphs", response_model=GraphList)
async def list_graphs(db: Db, place: LookupPlace) -> Response:
    return await place.run(lambda: respond(GraphList(graphs=db.graphs())))


@router.put(
    GRAPH,
    status_code=201,
    response_model=GraphInfo,
    responses={200: {"model": Preview, "description": "With `preview`. Nothing was stored."}},
    openapi_extra=request_body(ListedGraph, GeneratedGraph, NamedTable, also=["application/octet-stream"]),
)
async def load_graph(
    request: Request, graph: GraphName, query: Annotated[LoadQuery, Query()], backend: ServiceBackend, held: Held
) -> Response:
    """Load a graph from JSON, from a table that JSON names, or from a file's bytes under any other content type."""
    place = await heavy_place(request, graph, held, writes=not query.preview)
    upload = Upload(request, query, service_of(request).settings)
    await place.run(_check_name, backend.db, graph, query.replace or query.preview)
    async with upload.data(place) as data:
        if query.preview:
            return respond(await place.run(backend.preview, data, upload.options))
        if upload.attaches and isinstance(data, Table):
            return respond(await place.run(backend.attach, graph, data, upload.options, query.replace), 201)
        return respond(
            await place.run(backend.engine.load, graph, data, upload.options, query.replace, None, key_name(request)),
            201,
        )


def _check_name(db: Database, name: str, replace: bool) -> None:
    """Refuse a name that is wrong or in use before the body is read. The engine has the last word."""
    try:
        db.graph(name)
    except GraphNotFoundError:
        return
    if not replace:
        raise AlreadyExistsError(f"a graph named {show(name)} exists. Choose another name, or pass replace=true.")


@router.get(GRAPH, response_model=GraphInfo)
async def get_graph(graph: GraphName, db: Db, place: LookupPlace) -> Response:
    return await place.run(lambda: respond(db.graph(graph).info()))


@router.delete(GRAPH, status_code=204, dependencies=NEEDS_WRITE_KEY)
async def delete_graph(graph: GraphName, db: Db, place: SmallWriterPlace) -> None:
    """Delete a graph, with its views and its history."""
    await place.run(db.delete_graph, graph)


@router.get(GRAPH + "/neighbor", response_model=NeighborAnswer)
async def neighbor(
    graph: GraphName, v: LabelText, i: int, db: Db, place: BriefPlace, version: Version = None
) -> Response:
    """The degree of `v` and its neighbour number `i`, counted from 0. `neighbor` is null past the end."""
    return await place.run(lambda: respond(db.graph(graph).neighbor(v, i, version=version)))


@router.get(GRAPH + "/sample", response_model=Sample)
async def sample(graph: GraphName, db: Db, place: BriefPlace) -> Response:
    """An edge picked at random, to have something to ask about."""
    return await place.run(lambda: respond(db.graph(graph).sample()))
