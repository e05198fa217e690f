"""Reading a graph or a solution: whole and streamed, or a page at a time."""

from functools import partial
from typing import Annotated

from fastapi import Query, Request, Response

from lca.formats.destinations import FileFormat
from lca.models import Clusters, FoundVertices, Neighbors

from ..media import ARROW, CSV, PARQUET
from ..openapi import other_media_types
from ..responses.downloads import ANSWER_FORMATS, EXPORT_FORMATS, accepted_format, export_response, solution_response
from ..schemas import ExportAnswer, SolutionAnswer
from .listings import FILES, After, ChosenFormat, Reply
from .parameters import (
    GRAPH,
    VIEW,
    Db,
    GraphName,
    HeavyPlace,
    LabelText,
    RequestedView,
    ServiceBackend,
    Version,
    v1_router,
)

router = v1_router("reading back")


@router.get(GRAPH + "/export", response_model=ExportAnswer, responses=other_media_types(CSV, ARROW, PARQUET))
async def export(
    request: Request,
    graph: GraphName,
    backend: ServiceBackend,
    place: HeavyPlace,
    version: Version = None,
    format: Annotated[FileFormat | None, Query(description="Stands in for `Accept`.")] = None,
    whole: Annotated[bool, Query(description="With Arrow: follow the stream with the JSON less its edges.")] = False,
) -> Response:
    """The graph, sorted. JSON has all of it, and loads again as the same graph. The other formats have the edges."""
    stream = await place.run(backend.open_export, graph, version)
    return await export_response(stream, graph, format or accepted_format(request, EXPORT_FORMATS), whole, place)


@router.get(GRAPH + "/neighbors", response_model=Neighbors, responses=FILES)
async def neighbors(graph: GraphName, v: LabelText, db: Db, reply: Reply, version: Version = None) -> Response:
    """A vertex's neighbours and marked pairs, in label order, with their weights and marks."""
    return await reply.send("neighbors", lambda **page: db.graph(graph).neighbors(v, version=version, **page))


@router.get(GRAPH + "/vertices", response_model=FoundVertices, responses=FILES)
async def find(
    graph: GraphName,
    db: Db,
    reply: Reply,
    prefix: Annotated[str, Query(description="Letter case and accents are ignored.")] = "",
    version: Version = None,
) -> Response:
    """The labels that start with `prefix`."""
    return await reply.send("vertices", lambda **page: db.graph(graph).find(prefix, version=version, **page))


@router.get(VIEW + "/clusters", response_model=Clusters, responses=FILES)
async def clusters(
    view: RequestedView,
    reply: Reply,
    min_size: Annotated[int, Query(description="Leave out the clusters with fewer members.")] = 1,
    version: Version = None,
) -> Response:
    """A clustering's clusters with their members, in order of name."""
    return await reply.send("clusters", partial(view.clusters, min_size, version=version), heavy=True)


@router.get(VIEW + "/solution", response_model=SolutionAnswer, responses=FILES)
async def solution(
    request: Request,
    view: RequestedView,
    place: HeavyPlace,
    version: Version = None,
    format: ChosenFormat = None,
    limit: Annotated[int | None, Query(description="The most elements of one page. Default: no pages.")] = None,
    after: After = None,
    part: Annotated[int | None, Query(description="Which of the `parts`, counted from 0.")] = None,
    parts: Annotated[int | None, Query(description="Into how many disjoint shares the solution is cut.")] = None,
) -> Response:
    """The elements, sorted. The headers `LCA-Version` and `LCA-Cursor` say which point of the history this is."""
    solved = await place.run(lambda: view.solution(version=version, limit=limit, after=after, part=part, parts=parts))
    return await solution_response(
        request, solved, view.name, format or accepted_format(request, ANSWER_FORMATS), place
    )
