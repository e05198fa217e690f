"""What routes ask for in their signatures. Every dependency is async, or FastAPI would give it a thread."""

from collections.abc import AsyncIterator, Callable, Iterator
from typing import Annotated

from fastapi import APIRouter, Depends, Path, Query, Request
from fastapi.dependencies.models import Dependant

from lca.engine.database import Database
from lca.engine.serving import Backend
from lca.engine.view import View
from lca.errors import ForbiddenError, InvalidRequestError
from lca.labels import NAME, show

from ..bodies.reading import Body, declared_length
from ..openapi import PROBLEMS
from ..pools import WorkerPool, WorkerPools
from ..service import Service

GRAPH = "/v1/graphs/{graph}"
VIEW = GRAPH + "/views/{view}"
SMALL_BODY_BYTES = 2**16

# The engine checks values, so that its messages are the same over HTTP. The schemas here only describe them.
_NAME = {"pattern": f"^{NAME.pattern}$"}
GraphName = Annotated[str, Path(json_schema_extra=_NAME, examples=["friends"])]
ViewName = Annotated[str, Path(json_schema_extra=_NAME, examples=["matching"])]
LabelText = Annotated[str, Query(description="A vertex's label.")]
Version = Annotated[int | None, Query(description="Answer as of this version. Default: the latest.")]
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
    return Body(request, service_of(request).settings)


def place_in(choose: Callable[[WorkerPools, Request], WorkerPool]) -> Callable[[Request], AsyncIterator[WorkerPool]]:
    """A place is held from before the body is read until the answer is sent, so it bounds memory too."""

    async def place(request: Request) -> AsyncIterator[WorkerPool]:
        async with choose(service_of(request).pools, request).place() as pool:
            yield pool

    return place


def _by_size(pools: WorkerPools, request: Request) -> WorkerPool:
    length = declared_length(request)
    return pools.heavy if length is None or length > SMALL_BODY_BYTES else pools.small


Db = Annotated[Database, Depends(_database)]
ServiceBackend = Annotated[Backend, Depends(_backend)]
RequestedView = Annotated[View, Depends(_view)]
RequestBody = Annotated[Body, Depends(_body)]
HeavyPool = Annotated[WorkerPool, Depends(place_in(lambda pools, _: pools.heavy))]
SmallPool = Annotated[WorkerPool, Depends(place_in(lambda pools, _: pools.small))]
BriefPool = Annotated[WorkerPool, Depends(place_in(lambda pools, _: pools.brief_queries))]
LookupPool = Annotated[WorkerPool, Depends(place_in(lambda pools, _: pools.lookups))]
PoolBySize = Annotated[WorkerPool, Depends(place_in(_by_size))]


def check_may_write(request: Request) -> None:
    if not request.scope["lca.may_write"]:
        raise ForbiddenError("a read key cannot change anything. Use one of LCA_WRITE_KEYS.")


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
        if len(request.query_params.getlist(name)) > 1:
            raise InvalidRequestError(f"the query parameter {show(name)} is given more than once.")


def _query_names(dependant: Dependant) -> Iterator[str]:
    for parameter in dependant.query_params:
        yield from getattr(parameter.field_info.annotation, "model_fields", [parameter.alias])
    for dependency in dependant.dependencies:
        yield from _query_names(dependency)


def v1_router(tag: str) -> APIRouter:
    return APIRouter(tags=[tag], responses=PROBLEMS, dependencies=[Depends(_known_query)])
