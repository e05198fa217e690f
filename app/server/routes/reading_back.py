"""Reading a graph or a solution: whole and streamed, or a page at a time."""

from typing import Annotated

from fastapi import Query, Request, Response

from lca.formats.destinations import FileFormat
from lca.models import PAGE_ITEMS, Clusters, FoundVertices, Neighbors

from ..media import ARROW, CSV, PARQUET
from ..openapi import other_media_types
from ..responses.answers import respond
from ..responses.downloads import EXPORT_FORMATS, accepted_format, export_response, solution_response
from ..schemas import ExportAnswer, SolutionAnswer
from .parameters import (
    GRAPH,
    VIEW,
    Db,
    GraphName,
    HeavyPlace,
    LabelText,
    Limit,
    RequestedView,
    ServiceBackend,
    SmallPlace,
    Version,
    v1_router,
)

router = v1_router("reading back")

After = Annotated[str | None, Query(description="The `next` of the page before. The page is then of that version.")]
ChosenFormat = Annotated[FileFormat | None, Query(description="Stands in for `Accept`.")]
TABLES = other_media_types(CSV, ARROW, PARQUET)


@router.get(GRAPH + "/export", response_model=ExportAnswer, responses=TABLES)
async def export(
    request: Request,
    graph: GraphName,
    backend: ServiceBackend,
    place: HeavyPlace,
    version: Version = None,
    format: ChosenFormat = None,
    whole: Annotated[bool, Query(description="With Arrow: follow the stream with the JSON less its edges.")] = False,
) -> Response:
    """The graph, sorted. JSON has all of it, and loads again as the same graph. The other formats have the edges."""
    stream = await place.run(backend.open_export, graph, version)
    return await export_response(stream, graph, format or accepted_format(request, EXPORT_FORMATS), whole, place)


@router.get(GRAPH + "/neighbors", response_model=Neighbors)
async def neighbors(
    graph: GraphName,
    v: LabelText,
    db: Db,
    place: SmallPlace,
    version: Version = None,
    limit: Limit = PAGE_ITEMS,
    after: After = None,
) -> Response:
    """A vertex's neighbours and marked pairs, in label order, with their weights and marks."""
    return await place.run(lambda: respond(db.graph(graph).neighbors(v, version=version, limit=limit, after=after)))


@router.get(GRAPH + "/vertices", response_model=FoundVertices)
async def find(
    graph: GraphName,
    db: Db,
    place: SmallPlace,
    prefix: Annotated[str, Query(description="Letter case and accents are ignored.")] = "",
    version: Version = None,
    limit: Limit = PAGE_ITEMS,
    after: After = None,
) -> Response:
    """The labels that start with `prefix`."""
    return await place.run(lambda: respond(db.graph(graph).find(prefix, version=version, limit=limit, after=after)))


@router.get(VIEW + "/clusters", response_model=Clusters)
async def clusters(
    view: RequestedView,
    place: HeavyPlace,
    min_size: Annotated[int, Query(description="Leave out the clusters with fewer members.")] = 1,
    version: Version = None,
    limit: Limit = PAGE_ITEMS,
    after: After = None,
) -> Response:
    """A clustering's clusters with their members, in order of name."""
    return await place.run(lambda: respond(view.clusters(min_size, version=version, limit=limit, after=after)))


@router.get(VIEW + "/solution", response_model=SolutionAnswer, responses=TABLES)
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
    return await solution_response(solved, view.name, format or accepted_format(request, EXPORT_FORMATS), place)
