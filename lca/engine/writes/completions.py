"""Receipts whose differences this process has found, on their way to the store."""

import threading
from contextlib import suppress

from lca.errors import Error
from lca.store.protocol import Manifest, Receipt, Store

MOST_WAITING, MOST_WAITING_BYTES = 128, 2**18


class Completions:
    """Writes them many at a time. Losing one loses nothing: whoever needs a pending receipt completes it again."""

    def __init__(self, store: Store) -> None:
        self._store, self._lock = store, threading.Lock()
        self._waiting: dict[str, tuple[Manifest, list[Receipt]]] = {}
        self._count = self._bytes = 0

    def add(self, graph: Manifest, receipt: Receipt) -> None:
        with self._lock:
            self._waiting.setdefault(graph.id, (graph, []))[1].append(receipt)
            self._count += 1
            self._bytes += len(receipt.answer)
        if self._count >= MOST_WAITING or self._bytes >= MOST_WAITING_BYTES:
            self.flush()

    def flush(self) -> None:
        with self._lock:
            waiting, self._waiting = self._waiting, {}
            self._count = self._bytes = 0
        for graph, receipts in waiting.values():
            with suppress(Error):
                self._store.complete_receipts(graph, receipts)
