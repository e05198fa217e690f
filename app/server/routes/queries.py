"""Asking a view. Plain `edge` and `vertex` requests never get here: see `shortcut.py`."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Annotated, Literal

from fastapi import Query, Request, Response
from fastapi.responses import StreamingResponse

from lca.engine.serving import SingleQuery, answer_field
from lca.formats.write import write_solution
from lca.models import ClusterAnswer, EdgeAnswer, Explanation, VertexAnswer
from lca.results import Batch

from ..bodies import arrow_bodies, json_bodies
from ..media import ARROW, CSV, JSON, PARQUET, content_type, negotiate
from ..openapi import also_gives, takes
from ..responses import answers
from ..responses.answers import respond
from ..schemas import BatchAnswer, EdgeQueries, SolutionAnswer, VertexQueries
from .parameters import (
    VIEW,
    Budget,
    BySize,
    GraphName,
    Heavy,
    LabelText,
    Small,
    TheBody,
    TheView,
    Version,
    ViewName,
    service_of,
    v1_router,
)

router = v1_router("queries")

Format = Literal["json", "csv", "arrow", "parquet"]
MEDIA_TYPES: dict[Format, str] = {"json": JSON, "csv": CSV, "arrow": ARROW, "parquet": PARQUET}
FORMATS = {media_type: name for name, media_type in MEDIA_TYPES.items()}


@router.get(VIEW + "/edge", response_model=EdgeAnswer)
async def edge(
    request: Request,
    graph: GraphName,
    view: ViewName,
    u: LabelText,
    v: LabelText,
    version: Version = None,
    budget: Budget = None,
) -> Response:
    """Whether an edge is in the solution."""
    return await service_of(request).ask(SingleQuery(graph, view, u, v, version, budget))


@router.get(VIEW + "/vertex", response_model=VertexAnswer)
async def vertex(
    request: Request, graph: GraphName, view: ViewName, v: LabelText, version: Version = None, budget: Budget = None
) -> Response:
    """Whether a vertex is in the solution. A matching adds `partner`, and a clustering `cluster`."""
    return await service_of(request).ask(SingleQuery(graph, view, None, v, version, budget))


@router.get(VIEW + "/cluster", response_model=ClusterAnswer)
async def cluster(view: TheView, v: LabelText, lane: Small, version: Version = None, budget: Budget = None) -> Response:
    """The cluster of a vertex, with all its members."""
    return await lane.run(lambda: respond(view.cluster(v, version=version, budget=budget)))


@router.get(VIEW + "/explain", response_model=Explanation)
async def explain(
    view: TheView,
    v: LabelText,
    lane: Small,
    u: Annotated[str | None, Query(description="The other end. Leave it out to ask about the vertex `v`.")] = None,
    version: Version = None,
    budget: Budget = None,
) -> Response:
    """An answer, with the steps and the dependencies that decided it."""
    ask = partial(view.explain, *([v] if u is None else [u, v]), version=version, budget=budget)
    return respond(await lane.run(lambda: answers.explanation_json(ask(), answer_field(view))))


@router.post(
    VIEW + "/edges",
    response_model=BatchAnswer,
    responses=also_gives(ARROW),
    openapi_extra=takes(EdgeQueries, also=[ARROW]),
)
async def edges(
    request: Request, view: TheView, body: TheBody, lane: BySize, version: Version = None, budget: Budget = None
) -> Response:
    """Many edges at one version. An item that fails has its own `status`."""
    ask = partial(view.edges, version=version, budget=budget, strict=False)
    return await lane.run(_batch, request, await body.read(), ["u", "v"], ask)


@router.post(
    VIEW + "/vertices",
    response_model=BatchAnswer,
    responses=also_gives(ARROW),
    openapi_extra=takes(VertexQueries, also=[ARROW]),
)
async def vertices(
    request: Request, view: TheView, body: TheBody, lane: BySize, version: Version = None, budget: Budget = None
) -> Response:
    """Many vertices at one version. An item that fails has its own `status`."""
    ask = partial(view.vertices, version=version, budget=budget, strict=False)
    return await lane.run(_batch, request, await body.read(), ["v"], ask)


def _batch(request: Request, body: bytes, names: Sequence[str], ask: Callable[..., Batch]) -> Response:
    is_arrow = content_type(request) == ARROW
    read_columns = arrow_bodies.read_columns if is_arrow else json_bodies.read_columns
    batch = ask(*read_columns(body, names, service_of(request).settings))
    if negotiate(request, [ARROW, JSON] if is_arrow else [JSON, ARROW]) == ARROW:
        return Response(answers.batch_arrow(batch), media_type=ARROW)
    return respond(answers.batch_json(batch))


@router.get(VIEW + "/solution", response_model=SolutionAnswer, responses=also_gives(CSV, ARROW, PARQUET))
async def solution(
    request: Request,
    view: TheView,
    lane: Heavy,
    version: Version = None,
    format: Annotated[Format | None, Query(description="Stands in for `Accept`.")] = None,
) -> Response:
    """Every element, sorted. The headers `LCA-Version` and `LCA-Cursor` say which point of the history this is."""
    format = format or FORMATS[negotiate(request, list(FORMATS))]
    solved = await lane.run(lambda: view.solution(version=version))
    headers = {"LCA-Version": str(solved.version), "LCA-Cursor": solved.cursor, "Vary": "Accept"}
    if format != "json":
        headers["Content-Disposition"] = f'attachment; filename="{view.name}.{format}"'
    chunks = answers.solution_json(solved) if format == "json" else write_solution(solved.to_arrow(), format)
    return StreamingResponse(lane.iterate(chunks), headers=headers, media_type=MEDIA_TYPES[format])
