"""Lets the threads of one process take turns at a graph, in the order in which they came."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from lca.errors import OverloadedError
from lca.kernel.deadline import Deadline
from lca.labels import show

# A cancellation wakes nobody, so a waiter looks for one this often.
LOOK_SECONDS = 0.05

AmongProcesses = Callable[[str, float], AbstractContextManager[object]]
"""Holds a graph's turn against other processes, or raises `turn_never_came` after so many seconds."""


def turn_never_came(name: str) -> OverloadedError:
    return OverloadedError(
        f"another writer has held the graph {show(name)} for too long (LCA_TIME_LIMIT), and nothing was changed. "
        "Try again, and look for a process that was paused while it wrote."
    )


class Turns:
    """`among_processes` is entered by the thread whose turn it is. A thread may take its own turn again."""

    def __init__(self, among_processes: AmongProcesses = lambda _name, _seconds: nullcontext()) -> None:
        self._among_processes = among_processes
        self._moved = threading.Condition()
        self._queues: dict[str, deque[int]] = {}

    @contextmanager
    def take(self, name: str, seconds: float) -> Iterator[None]:
        me, end = threading.get_ident(), time.monotonic() + seconds
        with self._moved:
            queue = self._queues.setdefault(name, deque())
            if not (nested := me in queue):
                queue.append(me)
            is_first = queue[0] == me
        if nested:
            yield
            return
        try:
            if not is_first:
                self._wait(name, lambda: queue[0] == me, Deadline(seconds))
            with self._among_processes(name, end - time.monotonic()):
                yield
        finally:
            with self._moved:
                queue.remove(me)
                if queue:
                    self._moved.notify_all()
                else:
                    del self._queues[name]

    def _wait(self, name: str, is_first: Callable[[], bool], deadline: Deadline) -> None:
        with self._moved:
            while not self._moved.wait_for(is_first, min(deadline.remaining, LOOK_SECONDS)):
                deadline.check_cancelled()
                if not deadline.remaining:
                    raise turn_never_came(name)
