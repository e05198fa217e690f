"""What routes ask for in their signatures. Every dependency is async, or FastAPI would give it a thread."""

from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import AbstractAsyncContextManager, AsyncExitStack
from typing import Annotated

from fastapi import APIRouter, Depends, Header, Path, Query, Request, params
from fastapi.dependencies.models import Dependant

from lca.engine.database import Database
from lca.engine.serving import Backend
from lca.engine.view import View
from lca.errors import InvalidRequestError
from lca.labels import NAME, show

from ..bodies.reading import Body
from ..callers import cancellation_of, check_may_write
from ..openapi import PROBLEMS
from ..scheduling.pools import Place, WorkerPool, WorkerPools, the_graph
from ..service import Service

GRAPH = "/v1/graphs/{graph}"
VIEW = GRAPH + "/views/{view}"
REPEATED_PARAMETERS = {"views", "thresholds"}

# The engine checks values, so that its messages are the same over HTTP. The schemas here only describe them.
_NAME = {"pattern": f"^{NAME.pattern}$"}
GraphName = Annotated[str, Path(json_schema_extra=_NAME, examples=["friends"])]
ViewName = Annotated[str, Path(json_schema_extra=_NAME, examples=["matching"])]
LabelText = Annotated[str, Query(description="A vertex's label.")]
Version = Annotated[int | None, Query(description="Answer as of this version. Default: the latest.")]
IdempotencyKey = Annotated[str | None, Header(description="A retry with it gets the first answer.")]
Limit = Annotated[int, Query(description="The most items of one page.")]
Budget = Annotated[int | None, Query(description="The most probes for one query. It can only lower the view's.")]


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


async def _database(request: Request) -> Database:
    return service_of(request).backend.db


async def _backend(request: Request) -> Backend:
    return service_of(request).backend


async def _view(request: Request, graph: GraphName, view: ViewName) -> View:
    return service_of(request).backend.view(graph, view)


async def _body(request: Request) -> Body:
    """A small body is read before the request takes its place, so a slow sender holds none."""
    body = Body(request, service_of(request).settings)
    if body.is_small:
        await body.read()
    return body


async def _held() -> AsyncIterator[AsyncExitStack]:
    async with AsyncExitStack() as held:
        yield held


RequestBody = Annotated[Body, Depends(_body)]
Held = Annotated[AsyncExitStack, Depends(_held)]
"""What a route puts here is kept until its answer is sent."""


def _readers_place(request: Request, pool: WorkerPool) -> AbstractAsyncContextManager[Place]:
    return service_of(request).readers_place(pool, request.path_params.get("graph"), request.scope)


def _reader_in(choose: Callable[[WorkerPools], WorkerPool]) -> params.Depends:
    """A place is held from before a large body is read until the answer is sent, so it bounds memory too."""

    async def place(request: Request) -> AsyncIterator[Place]:
        async with _readers_place(request, choose(service_of(request).pools)) as taken:
            yield taken

    return params.Depends(place)


def _writer_in(choose: Callable[[WorkerPools], WorkerPool]) -> params.Depends:
    async def place(request: Request, graph: GraphName) -> AsyncIterator[Place]:
        pool = choose(service_of(request).pools)
        async with pool.place(cancellation_of(request.scope), awaits=the_graph(graph), writes=True) as taken:
            yield taken

    return params.Depends(place)


async def _place_by_size(request: Request, body: RequestBody) -> AsyncIterator[Place]:
    pools = service_of(request).pools
    async with _readers_place(request, pools.small if body.is_small else pools.heavy) as taken:
        yield taken


async def heavy_place(request: Request, graph: str, held: AsyncExitStack, *, writes: bool) -> Place:
    """For work on a whole graph that may be a trial, which needs no write key and takes no writer's place."""
    pool, cancellation = service_of(request).pools.heavy, cancellation_of(request.scope)
    if not writes:
        return await held.enter_async_context(pool.place(cancellation, awaits=the_graph(graph)))
    check_may_write(request)
    place = await held.enter_async_context(pool.place(cancellation, awaits=the_graph(graph), writes=True))
    await held.enter_async_context(pool.making_readers_give_way())
    return place


Db = Annotated[Database, Depends(_database)]
ServiceBackend = Annotated[Backend, Depends(_backend)]
RequestedView = Annotated[View, Depends(_view)]
HeavyPlace = Annotated[Place, _reader_in(lambda pools: pools.heavy)]
SmallPlace = Annotated[Place, _reader_in(lambda pools: pools.small)]
BriefPlace = Annotated[Place, _reader_in(lambda pools: pools.brief_queries)]
LookupPlace = Annotated[Place, _reader_in(lambda pools: pools.lookups)]
HealthPlace = Annotated[Place, _reader_in(lambda pools: pools.health)]
PlaceBySize = Annotated[Place, Depends(_place_by_size)]
HeavyWriterPlace = Annotated[Place, _writer_in(lambda pools: pools.heavy)]
SmallWriterPlace = Annotated[Place, _writer_in(lambda pools: pools.small)]


async def _may_write(request: Request) -> None:
    check_may_write(request)


NEEDS_WRITE_KEY = [Depends(_may_write)]


async def _known_query(request: Request) -> None:
    """A misspelt `version` or `header` must not pass as if it had been left out."""
    known = list(_query_names(request.scope["route"].dependant))
    for name in request.query_params:
        if name not in known:
            choices = f"Choose from {', '.join(known)}." if known else "This route takes none."
            raise InvalidRequestError(f"the query parameter {show(name)} is not known here. {choices}")
        if len(request.query_params.getlist(name)) > 1 and name not in REPEATED_PARAMETERS:
            raise InvalidRequestError(f"the query parameter {show(name)} is given more than once.")


def _query_names(dependant: Dependant) -> Iterator[str]:
    for parameter in dependant.query_params:
        yield from getattr(parameter.field_info.annotation, "model_fields", [parameter.alias])
    for dependency in dependant.dependencies:
        yield from _query_names(dependency)


def v1_router(tag: str) -> APIRouter:
    return APIRouter(tags=[tag], responses=PROBLEMS, dependencies=[Depends(_known_query)])
