"""Loading, reading and deleting graphs."""

import re
from pathlib import Path
from typing import Annotated, Any

from fastapi import Query, Request, Response

from lca.engine.database import Database
from lca.errors import AlreadyExistsError, GraphNotFoundError, InvalidFileError, InvalidRequestError
from lca.labels import show
from lca.models import GraphInfo, NeighborAnswer, Sample

from .. import media
from ..bodies.reading import Body
from ..openapi import takes
from ..responses.answers import respond
from ..schemas import GeneratedGraph, GraphList, ListedGraph, LoadQuery
from .parameters import (
    GRAPH,
    WRITES,
    Db,
    GraphName,
    Heavy,
    LabelText,
    Lookup,
    Point,
    Small,
    Version,
    service_of,
    v1_router,
)

router = v1_router("graphs")

# A line break, or a sign of a binary file, JSON, GraphML or GML.
_NOT_ONE_ROW = re.compile(rb"[\x00-\x08\r\n{<\[]")


@router.get("/v1/graphs", response_model=GraphList)
async def list_graphs(db: Db, lane: Lookup) -> Response:
    return await lane.run(lambda: respond(GraphList(graphs=db.graphs())))


@router.put(
    GRAPH,
    status_code=201,
    response_model=GraphInfo,
    dependencies=WRITES,
    openapi_extra=takes(ListedGraph, GeneratedGraph, also=["application/octet-stream"]),
)
async def load_graph(
    request: Request, graph: GraphName, query: Annotated[LoadQuery, Query()], db: Db, lane: Heavy
) -> Response:
    """Load a graph from JSON, or from a file's bytes under any other content type."""
    options = query.model_dump(exclude_none=True) | _format(request, query)
    body = Body(request, service_of(request).settings, is_file=options.get("format") != "json")
    await lane.run(_check_name, db, graph, query.replace)
    async with body.spooled(lane) as file:
        if media.content_type(request) == media.FORM and not options.keys() & {"format", "delimiter"}:
            await lane.run(_check_line_breaks, file)
        return await lane.run(lambda: respond(db.create_graph(graph, file, **options).info(), 201))


def _format(request: Request, query: LoadQuery) -> dict[str, Any]:
    if media.content_type(request) == "multipart/form-data" and "boundary=" in request.headers["content-type"]:
        raise InvalidRequestError("the body is a form. Send the file's own bytes, as `curl -T FILE URL` does.")
    return {"format": "json"} if query.format is None and media.is_json(request) else {}


def _check_line_breaks(file: Path) -> None:
    """`curl -d @FILE` drops them, and what is left would load as one edge with many unused columns."""
    with file.open("rb") as opened:
        start = opened.read(2**16)
    if not _NOT_ONE_ROW.search(start) and len(re.findall(rb"[^\s,;|]+", start)) > 3:
        raise InvalidFileError(
            "the body has many fields and no line break, as when `curl -d @FILE` has dropped them. "
            "Send it with `curl -T FILE`. If it is one edge, pass format=edgelist."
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
async def get_graph(graph: GraphName, db: Db, lane: Lookup) -> Response:
    return await lane.run(lambda: respond(db.graph(graph).info()))


@router.delete(GRAPH, status_code=204, dependencies=WRITES)
async def delete_graph(graph: GraphName, db: Db, lane: Small) -> None:
    """Delete a graph, with its views and its history."""
    await lane.run(db.delete_graph, graph)


@router.get(GRAPH + "/neighbor", response_model=NeighborAnswer)
async def neighbor(graph: GraphName, v: LabelText, i: int, db: Db, lane: Point, version: Version = None) -> Response:
    """The degree of `v` and its neighbour number `i`, counted from 0. `neighbor` is null past the end."""
    return await lane.run(lambda: respond(db.graph(graph).neighbor(v, i, version=version)))


@router.get(GRAPH + "/sample", response_model=Sample)
async def sample(graph: GraphName, db: Db, lane: Point) -> Response:
    """An edge picked at random, to have something to ask about."""
    return await lane.run(lambda: respond(db.graph(graph).sample()))
