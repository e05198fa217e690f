"""Small edits wait for their graph on the event loop, where they hold no thread, and are committed as a group."""

import asyncio
import time
from functools import partial
from typing import NamedTuple

from lca.engine.serving import Backend, Committed, QueuedEdit
from lca.kernel.deadline import Cancellation, CancelledError
from lca.models import EditResult

from ..metrics import Metrics
from ..responses.answers import model_json
from ..settings import ServerSettings
from .pools import Place, Shares, Threads

# How many long searches for differences one graph may have under way in a worker.
SEARCHES_PER_GRAPH = 2

Outcome = EditResult | Committed | Exception
"""An edit's answer, or a commit whose differences take long to find, or why there was none."""


class _Waiting(NamedTuple):
    edit: QueuedEdit
    since: float
    outcome: asyncio.Future[Outcome]


class EditQueues:
    """A graph has one group under way at a time. The edits that come meanwhile make the next.

    A group gives up on its turn when its oldest edit has waited for the time limit.
    """

    def __init__(self, backend: Backend, settings: ServerSettings, metrics: Metrics) -> None:
        self._backend = backend
        self._metrics = metrics
        self._write_wait = settings.write_wait
        self._committing = Threads(2 * settings.max_light_requests)
        self._searching = Threads(2 * settings.max_light_requests, nice=True)
        self._searches = Shares(SEARCHES_PER_GRAPH)
        self._queues: dict[str, list[_Waiting]] = {}

    def threads(self) -> list[Threads]:
        return [self._committing, self._searching]

    async def edit(self, graph: str, edit: QueuedEdit, cancellation: Cancellation) -> bytes:
        """The answer as JSON."""
        outcome = await self._enqueue(graph, edit)
        if isinstance(outcome, Exception):
            raise outcome
        if isinstance(outcome, EditResult):
            self._metrics.count_edit(outcome, dry_run=False)
            return model_json(outcome)
        async with self._searches[graph]:
            if cancellation.cancelled:
                raise CancelledError
            place = Place(self._searching, cancellation)
            result = await place.run(outcome.answer)
            self._metrics.count_edit(result, dry_run=False)
            return await place.run(model_json, result)

    def _enqueue(self, graph: str, edit: QueuedEdit) -> asyncio.Future[Outcome]:
        loop = asyncio.get_running_loop()
        if graph not in self._queues:
            self._queues[graph] = []
            # The requests that the loop has already read get to join the first group.
            loop.call_soon(self._start_group, graph)
        self._queues[graph].append(waiting := _Waiting(edit, time.monotonic(), loop.create_future()))
        self._metrics.count_queued_writes(+1)
        return waiting.outcome

    def _start_group(self, graph: str) -> None:
        if not (group := self._queues[graph]):
            del self._queues[graph]
            return
        self._queues[graph] = []
        committing = self._committing.run(self._commit, graph, group)
        committing.add_done_callback(partial(self._end_group, graph, group))

    def _commit(self, graph: str, group: list[_Waiting]) -> list[Outcome]:
        seconds = max(0, group[0].since + self._write_wait - time.monotonic())
        try:
            commits = self._backend.commit_edits(graph, [waiting.edit for waiting in group], seconds)
        except Exception as error:
            return [error] * len(group)
        return list(map(_briefly_answered, commits))

    def _end_group(self, graph: str, group: list[_Waiting], committing: asyncio.Future[list[Outcome]]) -> None:
        if committing.cancelled():
            return  # The server has stopped its threads.
        self._metrics.count_queued_writes(-len(group))
        for waiting, outcome in zip(group, committing.result(), strict=True):
            if not waiting.outcome.cancelled():
                waiting.outcome.set_result(outcome)
        self._start_group(graph)


def _briefly_answered(committed: Committed | Exception) -> Outcome:
    if isinstance(committed, Exception):
        return committed
    try:
        return committed.answer(brief=True) or committed
    except Exception as error:
        return error
