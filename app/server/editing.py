"""Where an edit runs. One that is large, or removes many edges with its vertices, counts as heavy work."""

from contextlib import AsyncExitStack

from fastapi import Request

from lca.engine.serving import Backend
from lca.models import Edit

from .bodies.json_bodies import read_edit
from .bodies.reading import Body
from .callers import cancellation_of, check_may_write, may_write
from .metrics import Metrics
from .pools import Place, WorkerPool, WorkerPools
from .responses.answers import model_json
from .settings import ServerSettings

# A body of this size is parsed on the event loop, in less time than a move to a thread would take.
TINY_BODY_BYTES = 2**11
# About as many edges as a small body can list.
LIGHT_REMOVAL_EDGES = 5000


class Editor:
    def __init__(self, backend: Backend, pools: WorkerPools, settings: ServerSettings, metrics: Metrics) -> None:
        self._backend = backend
        self._pools = pools
        self._settings = settings
        self._metrics = metrics

    async def edit(self, request: Request, graph: str, held: AsyncExitStack) -> bytes:
        """The answer as JSON. Any place that the edit takes goes into `held`, to be kept until the answer is sent."""
        body, key = Body(request, self._settings), request.headers.get("idempotency-key")

        async def enter(pool: WorkerPool, writes: bool) -> Place:
            place = pool.place(cancellation_of(request.scope), graph=graph if writes else None, writes=writes)
            return await held.enter_async_context(place)

        place = None if body.is_small else await enter(self._pools.heavy, may_write(request))
        data = await body.read()
        if place is None and len(data) > TINY_BODY_BYTES:
            place = await enter(self._pools.small, may_write(request))
        edit = read_edit(data, self._settings) if place is None else await place.run(read_edit, data, self._settings)
        if not edit.dry_run:
            check_may_write(request)
        if body.is_small and edit.remove_vertices:
            place = place or await enter(self._pools.small, not edit.dry_run)
            if await place.run(self._removes_many_edges, graph, edit):
                await held.aclose()
                place = await enter(self._pools.heavy, not edit.dry_run)
        place = place or await enter(self._pools.small, not edit.dry_run)
        result = await place.run(self._backend.edit, graph, edit, key)
        self._metrics.count_edit(result, edit.dry_run)
        return await place.run(model_json, result)

    def _removes_many_edges(self, graph: str, edit: Edit) -> bool:
        return self._backend.have_more_edges(graph, edit.remove_vertices, LIGHT_REMOVAL_EDGES)
