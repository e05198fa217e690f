"""Results that take long to find: each is found by one thread, for all that want it, and kept while there is room."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Collection, Hashable
from typing import Generic, TypeVar

from lca.kernel.deadline import Deadline
from lca.store.turns import LOOK_SECONDS

T = TypeVar("T")
Key = tuple[str, str]
"""The id of a view, and the token of a version."""
Parts = tuple[tuple[Hashable, int], ...]
"""The name and the bytes of each part of a result. A part that several results share is counted once."""


class SharedResults(Generic[T]):
    """Keeps `most_bytes` of results, and the last one used whatever its size. The least used go first.

    `measure` gives a result's parts, or None for one that is not worth keeping.
    """

    def __init__(self, most_bytes: int, measure: Callable[[T], Parts | None]) -> None:
        self._most_bytes, self._measure = most_bytes, measure
        self._lock = threading.Lock()
        self._kept: OrderedDict[Key, tuple[T, Parts]] = OrderedDict()
        self._on_drop: dict[Key, list[Callable[[], object]]] = {}
        self._finders: dict[Key, threading.Lock] = {}
        self._holders: dict[Hashable, int] = {}
        self.bytes = 0

    def get(self, key: Key, find: Callable[[], T], deadline: Deadline) -> T:
        """A thread minds its own deadline, and finds the result itself if the one that it waited for has failed."""
        mine = threading.Lock()
        with mine:
            while True:
                with self._lock:
                    if (kept := self._kept.get(key)) is not None:
                        self._kept.move_to_end(key)
                        return kept[0]
                    finder = self._finders.setdefault(key, mine)
                if finder is mine:
                    return self._find(key, find)
                while not finder.acquire(timeout=min(deadline.remaining, LOOK_SECONDS)):
                    deadline.check()
                finder.release()

    def _find(self, key: Key, find: Callable[[], T]) -> T:
        try:
            value = find()
            self.put(key, value)
            return value
        finally:
            with self._lock:
                del self._finders[key]

    def peek(self, key: Key) -> T | None:
        """The result, if it is kept. Never waits."""
        kept = self._kept.get(key)
        return None if kept is None else kept[0]

    def put(self, key: Key, value: T) -> None:
        if (parts := self._measure(value)) is not None:
            with self._lock:
                self._keep(key, value, parts)

    def of_view(self, view_id: str) -> list[T]:
        """The last used first."""
        with self._lock:
            return [kept[0] for key, kept in reversed(self._kept.items()) if key[0] == view_id]

    def refile(self, value: T, key: Key | None) -> None:
        """Measure a result that has changed, and keep it under this key, or not at all. One that went stays gone."""
        parts = self._measure(value)
        with self._lock:
            if (old := next((old for old, kept in reversed(self._kept.items()) if kept[0] is value), None)) is not None:
                self._drop(old)
                if key is not None and parts is not None:
                    self._keep(key, value, parts)

    def _keep(self, key: Key, value: T, parts: Parts) -> None:
        if key in self._kept:
            self._drop(key)
        self._kept[key] = value, parts
        for part, size in parts:
            holders = self._holders[part] = self._holders.get(part, 0) + 1
            self.bytes += size if holders == 1 else 0
        while self.bytes > self._most_bytes and len(self._kept) > 1:
            self._drop(next(iter(self._kept)))

    def when_dropped(self, key: Key, let_go: Callable[[], object]) -> None:
        """For whoever else holds the result. `let_go` is called at once if it is not kept."""
        with self._lock:
            if key in self._kept:
                self._on_drop.setdefault(key, []).append(let_go)
            else:
                let_go()

    def forget(self, view_ids: Collection[str], but_last: int = 0) -> None:
        """Drop the results of these views, except the last few of them that were used."""
        with self._lock:
            keys = [key for key in self._kept if key[0] in view_ids]
            for key in keys[: max(0, len(keys) - but_last)]:
                self._drop(key)

    def clear(self) -> None:
        with self._lock:
            for key in list(self._kept):
                self._drop(key)

    def _drop(self, key: Key) -> None:
        _, parts = self._kept.pop(key)
        for part, size in parts:
            self._holders[part] -= 1
            if not self._holders[part]:
                del self._holders[part]
                self.bytes -= size
        for let_go in self._on_drop.pop(key, ()):
            let_go()
