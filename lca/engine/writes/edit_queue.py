"""Gathers the edits that wait for one graph, so that the first of them commits for all.

The library's edits wait in their own threads, and the service's on its event loop. They differ only in how they are
woken. A graph has one group under way at a time, and the edits that come meanwhile make the next.
"""

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from lca.engine.writes.edits import Outcome, QueuedEdit
from lca.errors import StoreUnavailableError
from lca.store.turns import turn_never_came

CommitGroup = Callable[[str, Sequence[QueuedEdit], float], list[Outcome]]
"""Takes a graph's name, a group, and the seconds that it may wait for the graph's turn."""


class Waiter(ABC):
    """An edit in the queue."""

    def __init__(self, graph: str, queued: QueuedEdit) -> None:
        self.graph, self.queued, self.since = graph, queued, time.monotonic()
        self.outcome: Outcome | None = None

    @abstractmethod
    def wake(self) -> None:
        """Called from any thread, and must not wait. The waiter has its `outcome`, or else is to `lead`."""


class _WaitingThread(Waiter):
    def __init__(self, graph: str, queued: QueuedEdit) -> None:
        super().__init__(graph, queued)
        self.bell = threading.Lock()
        self.bell.acquire()

    def wake(self) -> None:
        self.bell.release()


class EditQueue:
    """A group may wait for its turn for what its oldest edit has left of `seconds`."""

    def __init__(self, commit: CommitGroup, seconds: float) -> None:
        self.commit, self._seconds = commit, seconds
        self._lock = threading.Lock()
        # A graph is in both while it has a leader. The leader is among the waiting until it takes its group.
        self._waiting: dict[str, list[Waiter]] = {}
        self._leaders: dict[str, Waiter] = {}

    def join(self, waiter: Waiter) -> bool:
        """True if it is to `lead` at once. Otherwise it will be woken."""
        with self._lock:
            self._waiting.setdefault(waiter.graph, []).append(waiter)
            return self._leaders.setdefault(waiter.graph, waiter) is waiter

    def count_waiting(self, graph: str) -> int:
        return len(self._waiting.get(graph, ()))

    def lead(self, leader: Waiter) -> None:
        """Commit all that wait for its graph, give each its outcome, and wake all but the leader."""
        graph, group = leader.graph, []
        try:
            with self._lock:
                group, self._waiting[graph] = self._waiting[graph], []
            seconds = max(0, group[0].since + self._seconds - time.monotonic())
            for waiter, outcome in zip(
                group, self.commit(graph, [each.queued for each in group], seconds), strict=True
            ):
                waiter.outcome = outcome
        finally:
            for waiter in group:
                if waiter.outcome is None:
                    waiter.outcome = StoreUnavailableError(
                        "the thread that was committing this edit was interrupted. "
                        "The edit may or may not have been made."
                    )
                if waiter is not leader:
                    waiter.wake()
            self.withdraw(leader)

    def withdraw(self, waiter: Waiter) -> bool:
        """Leave the queue, and pass the lead on. False if a group has taken the edit."""
        graph = waiter.graph
        with self._lock:
            waiting = self._waiting.get(graph, [])
            if was_waiting := waiter in waiting:
                waiting.remove(waiter)
            if self._leaders.get(graph) is waiter:
                if waiting:
                    self._leaders[graph] = waiting[0]
                    waiting[0].wake()
                else:
                    del self._leaders[graph], self._waiting[graph]
            return was_waiting

    def wait_for(self, graph: str, queued: QueuedEdit) -> Outcome:
        """In this thread. An edit that no group has taken in time, or whose wait is interrupted, is never made."""
        me = _WaitingThread(graph, queued)
        try:
            if not self.join(me) and not me.bell.acquire(timeout=min(self._seconds, threading.TIMEOUT_MAX)):
                if self.withdraw(me):
                    return turn_never_came(graph)
                # A group has it, and the wait of that group's leader has a deadline too.
                me.bell.acquire()
            if me.outcome is None:
                self.lead(me)
            assert me.outcome is not None
            return me.outcome
        finally:
            if me.outcome is None:
                self.withdraw(me)
