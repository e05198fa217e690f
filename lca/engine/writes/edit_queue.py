"""Gathers the edits of the threads that wait for one graph, so that the first of them commits for all."""

import threading
import time
from collections.abc import Callable, Sequence

from lca.engine.writes.edits import Outcome, QueuedEdit
from lca.errors import StoreUnavailableError
from lca.store.turns import turn_never_came

CommitGroup = Callable[[Sequence[QueuedEdit], float], list[Outcome]]
"""Takes a group, and the seconds that it may wait for the graph's turn."""


class _Waiter:
    """Its `bell` is released when it has an `outcome`, or else is to lead the next group."""

    def __init__(self, queued: QueuedEdit) -> None:
        self.queued = queued
        self.outcome: Outcome | None = None
        self.bell = threading.Lock()
        self.bell.acquire()


class EditQueue:
    """A graph is listed while some thread leads a group of its edits, with the edits that have come since."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: dict[str, list[_Waiter]] = {}
        self._leaders: dict[str, _Waiter] = {}

    def submit(self, name: str, queued: QueuedEdit, commit: CommitGroup, seconds: float) -> Outcome:
        """An edit that no group has taken within `seconds`, or whose thread is interrupted first, is never made."""
        me, end = _Waiter(queued), time.monotonic() + seconds
        try:
            with self._lock:
                self._waiting.setdefault(name, []).append(me)
                leads = self._leaders.setdefault(name, me) is me
            if not leads and not me.bell.acquire(timeout=min(seconds, threading.TIMEOUT_MAX)):
                if self._withdraw(name, me):
                    return turn_never_came(name)
                # A group has it, and the wait of that group's leader has a deadline too.
                me.bell.acquire()
            return me.outcome or self._lead(name, me, commit, end - time.monotonic())
        finally:
            if me.outcome is None or self._leaders.get(name) is me:
                self._withdraw(name, me)

    def _lead(self, name: str, me: _Waiter, commit: CommitGroup, seconds: float) -> Outcome:
        with self._lock:
            group, self._waiting[name] = self._waiting[name], []
        try:
            for waiter, outcome in zip(group, commit([waiter.queued for waiter in group], seconds), strict=True):
                waiter.outcome = outcome
        finally:
            for waiter in group:
                waiter.outcome = waiter.outcome or StoreUnavailableError(
                    "the thread that was committing this edit was interrupted. The edit may or may not have been made."
                )
                if waiter is not me:
                    waiter.bell.release()
        assert me.outcome is not None
        return me.outcome

    def _withdraw(self, name: str, me: _Waiter) -> bool:
        """Leave the queue, and pass the lead on. False if a group has taken the edit."""
        with self._lock:
            waiting = self._waiting.get(name, [])
            if was_waiting := me in waiting:
                waiting.remove(me)
            if self._leaders.get(name) is me:
                if waiting:
                    self._leaders[name] = waiting[0]
                    waiting[0].bell.release()
                else:
                    del self._leaders[name], self._waiting[name]
            return was_waiting
