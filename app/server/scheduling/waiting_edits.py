"""Small edits wait in the engine's queue from the event loop, where they hold no thread."""

import asyncio
from collections import deque

from lca.engine.writes.edit_queue import EditQueue, Waiter
from lca.engine.writes.edits import Outcome, QueuedEdit
from lca.engine.writes.late_answers import LateAnswer
from lca.kernel.deadline import CancelledError

from ..metrics import Metrics
from ..responses.answers import model_json
from ..settings import ServerSettings
from .pools import Place, Shares, Threads

# How many long searches for differences one graph may have under way in a worker.
SEARCHES_PER_GRAPH = 2
# An answer takes one turn of the event loop to be sent, and its writer's next edit two more to join the queue.
QUIET_TURNS, MOST_TURNS = 3, 12


class _WaitingRequest(Waiter):
    def __init__(self, graph: str, queued: QueuedEdit, edits: "WaitingEdits") -> None:
        super().__init__(graph, queued)
        self._edits = edits
        self.answered: asyncio.Future[Outcome] = edits.loop.create_future()

    def wake(self) -> None:
        self._edits.wake(self)


class WaitingEdits:
    """Make it on the event loop. It lends a thread to each edit that is to lead a group."""

    def __init__(self, queue: EditQueue, settings: ServerSettings, metrics: Metrics) -> None:
        self.loop = asyncio.get_running_loop()
        self._queue = queue
        self._metrics = metrics
        self._committing = Threads(2 * settings.max_light_requests)
        self._searching = Threads(2 * settings.max_light_requests, nice=True)
        self._searches = Shares(SEARCHES_PER_GRAPH)
        self._woken: deque[_WaitingRequest] = deque()
        self._is_called = False
        self._group_size = 1

    def threads(self) -> list[Threads]:
        return [self._committing, self._searching]

    async def edit(self, graph: str, queued: QueuedEdit) -> bytes:
        """The answer as JSON."""
        waiter = _WaitingRequest(graph, queued, self)
        self._metrics.count_queued_writes(+1)
        if self._queue.join(waiter):
            self._gather(waiter)
        outcome = await waiter.answered
        if isinstance(outcome, Exception):
            raise outcome
        if not isinstance(outcome, LateAnswer):
            self._metrics.count_edit(outcome, dry_run=False)
            return model_json(outcome)
        async with self._searches[graph]:
            if queued.cancellation.cancelled:
                raise CancelledError
            place = Place(self._searching, queued.cancellation)
            result = await place.run(outcome.find)
            self._metrics.count_edit(result, dry_run=False)
            return await place.run(model_json, result)

    def wake(self, waiter: _WaitingRequest) -> None:
        """From any thread. A whole group costs one call into the loop."""
        self._woken.append(waiter)
        if not self._is_called:
            self._is_called = True
            try:
                self.loop.call_soon_threadsafe(self._attend)
            except RuntimeError:
                return  # The server has stopped.

    def _attend(self) -> None:
        self._is_called = False
        while self._woken:
            waiter = self._woken.popleft()
            if waiter.outcome is None:
                self._gather(waiter)
                continue
            self._metrics.count_queued_writes(-1)
            if not waiter.answered.cancelled():
                waiter.answered.set_result(waiter.outcome)

    def _gather(self, leader: _WaitingRequest) -> None:
        """Start its group when no more edits are coming. A lone writer waits only for the requests already read.

        One large group costs less than two that overlap, since those take the GIL from each other at every call.
        """

        def look(turn: int, size: int, last_growth: int) -> None:
            if (now := self._queue.count_waiting(leader.graph)) > size:
                last_growth = turn
            if max(now, self._group_size) > 1 and turn < min(last_growth + QUIET_TURNS, MOST_TURNS):
                self.loop.call_soon(look, turn + 1, now, last_growth)
            else:
                self._group_size = now
                self._start_leading(leader)

        self.loop.call_soon(look, 1, self._queue.count_waiting(leader.graph), 0)

    def _start_leading(self, leader: _WaitingRequest) -> None:
        try:
            self._committing.start(self._lead, leader)
        except RuntimeError as error:
            # The server has stopped its threads, or the system has no room for another.
            self._queue.withdraw(leader)
            leader.outcome = error
            self.wake(leader)

    def _lead(self, leader: _WaitingRequest) -> None:
        try:
            self._queue.lead(leader)
        except Exception as error:
            leader.outcome = error
        self.wake(leader)
