"""Where an edit runs.

One that is large, or removes many edges with its vertices, counts as heavy work. Any other joins its graph's queue,
or if it is a dry run, takes a reader's place among the small requests.
"""

from contextlib import AsyncExitStack

from fastapi import Request

from lca.engine.serving import Backend
from lca.engine.writes.edits import QueuedEdit
from lca.models import Edit

from ..bodies.json_bodies import read_edit
from ..bodies.reading import Body
from ..callers import cancellation_of, check_may_write, key_name, may_write
from ..metrics import Metrics
from ..responses.answers import model_json
from ..settings import ServerSettings
from .pools import Place, WorkerPool, WorkerPools, the_graph
from .waiting_edits import WaitingEdits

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
        self.waiting = WaitingEdits(backend.engine.edit_queue, settings, metrics)

    async def edit(self, request: Request, graph: str, held: AsyncExitStack) -> bytes:
        """The answer as JSON. Any place that the edit takes goes into `held`, to be kept until the answer is sent."""
        body, cancellation = Body(request, self._settings), cancellation_of(request.scope)

        async def enter(pool: WorkerPool, writes: bool) -> Place:
            await held.aclose()
            place = pool.place(cancellation, awaits=the_graph(graph), writes=writes)
            return await held.enter_async_context(place)

        if not body.is_small:
            place = await enter(self._pools.heavy, may_write(request))
            return await self._run(place, graph, await place.run(self._parse, request, await body.read()))
        if len(data := await body.read()) <= TINY_BODY_BYTES:
            if (queued := self._parse(request, data)).edit.is_plain:
                return await self.waiting.edit(graph, queued)
        else:
            place = await enter(self._pools.small, may_write(request))
            queued = await place.run(self._parse, request, data)
        writes = not queued.edit.dry_run
        if queued.edit.remove_vertices or queued.edit.remove_edges_of:
            place = await enter(self._pools.small, writes)
            if await place.run(self._removes_many_edges, graph, queued.edit):
                return await self._run(await enter(self._pools.heavy, writes), graph, queued)
        if not writes:
            return await self._run(await enter(self._pools.small, writes=False), graph, queued)
        await held.aclose()
        return await self.waiting.edit(graph, queued)

    def _parse(self, request: Request, data: bytes) -> QueuedEdit:
        """An edit whose client leaves before its turn is dropped."""
        edit, cancellation = read_edit(data, self._settings), cancellation_of(request.scope)
        if not edit.dry_run:
            check_may_write(request)
        return QueuedEdit(edit, _idempotency_key(request), cancellation, key_name(request))

    async def _run(self, place: Place, graph: str, queued: QueuedEdit) -> bytes:
        result = await place.run(self._backend.engine.edit, graph, queued)
        self._metrics.count_edit(result, queued.edit.dry_run)
        return await place.run(model_json, result)

    def _removes_many_edges(self, graph: str, edit: Edit) -> bool:
        return self._backend.have_more_edges(graph, edit.remove_vertices + edit.remove_edges_of, LIGHT_REMOVAL_EDGES)


def _idempotency_key(request: Request) -> str | None:
    """`request.headers` would raise and catch an exception for each edit that has none."""
    key: bytes | None = dict(request.scope["headers"]).get(b"idempotency-key")
    return None if key is None else key.decode("latin-1")
