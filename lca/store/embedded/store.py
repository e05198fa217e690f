"""What the folder store and the memory store share: all that is kept in a SQLite catalogue."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress

from lca.errors import StoreUnavailableError
from lca.store.embedded import catalogue, items
from lca.store.embedded.schema import Connection
from lca.store.items import ITEMS_PER_STEP, in_steps, require_named
from lca.store.manifest import Manifest, StoredBase, new_id
from lca.store.protocol import Item, LogEntry, Receipt
from lca.store.usage import collection_ids


class EmbeddedStore:
    """The methods of `Store` that only need SQL. A subclass supplies the transactions, and keeps bases and counts."""

    rows_in_process = True
    _last_commit: tuple[Manifest | None, int | None] = None, None

    def _reading(self) -> AbstractContextManager[Connection]:
        raise NotImplementedError

    def _writing(self) -> AbstractContextManager[Connection]:
        """A transaction that changes no manifest. It is durable by the end of the next commit."""
        raise NotImplementedError

    def _staging(self, collection_id: str) -> AbstractContextManager[object]:
        """Keeps a collection that no manifest names from being freed, for as long as this process lives."""
        raise NotImplementedError

    def _is_staged(self, collection_id: str) -> bool:
        raise NotImplementedError

    def revision_at(self, manifest: Manifest) -> int | None:
        committed, revision = self._last_commit
        return revision if committed is manifest else None

    def names(self) -> list[str]:
        with self._reading() as db:
            return catalogue.read_names(db)

    def manifest(self, name: str, known: Manifest | None = None) -> Manifest | None:
        with self._reading() as db:
            return catalogue.read_manifest(db, name, known)

    def log(self, graph: Manifest, after: int, until: int) -> list[LogEntry]:
        with self._reading() as db:
            return catalogue.read_log(db, graph, after, until)

    def find_receipts(self, graph: Manifest, keys: Sequence[str]) -> dict[str, Receipt]:
        with self._reading() as db:
            return catalogue.find_receipts(db, graph, keys)

    def receipts(self, graph: Manifest, first: int, last: int) -> list[Receipt]:
        with self._reading() as db:
            return catalogue.read_receipts(db, graph, first, last)

    def amend_receipt(self, graph: Manifest, receipt: Receipt) -> None:
        with self._writing() as db:
            catalogue.amend_receipt(db, graph, receipt)

    def find_items(self, graph: Manifest, collection: str, keys: Sequence[bytes]) -> list[bytes | None]:
        if collection not in graph.collections:
            return [None] * len(keys)
        with self._reading() as db:
            require_named(graph, collection, catalogue.read_manifest(db, graph.name, graph))
            return items.find(db, graph.collections[collection], keys)

    def scan_items(self, graph: Manifest, collection: str, start: bytes, end: bytes | None, limit: int) -> list[Item]:
        if collection not in graph.collections:
            return []
        with self._reading() as db:
            require_named(graph, collection, catalogue.read_manifest(db, graph.name, graph))
            return items.scan(db, graph.collections[collection], start, end, limit)

    @contextmanager
    def stage_items(self, items_to_stage: Iterable[tuple[bytes, bytes | None]], /) -> Iterator[str]:
        collection_id = new_id()
        try:
            with self._staging(collection_id):
                for step in in_steps(items_to_stage):
                    with self._writing() as db:
                        db.upgrade()
                        items.change(db, collection_id, step.items())
                yield collection_id
        finally:
            with suppress(StoreUnavailableError):
                self._free_unused_items()

    def _free_unused_items(self) -> None:
        """Of the collections that commits have dropped, and that no commit will name. Other writers go on meanwhile."""
        with self._reading() as db:
            held = items.collections_with_items(db)
        # In this order: one that has stopped being staged is by then named, or never will be.
        unstaged = {each for each in held if not self._is_staged(each)}
        with self._reading() as db:
            unused = unstaged.difference(*map(collection_ids, catalogue.read_manifests(db))) if unstaged else set()
        for collection_id in unused:
            has_more = True
            while has_more:
                with self._writing() as db:
                    has_more = items.remove_some(db, collection_id, ITEMS_PER_STEP)

    def holding(self, bases: Sequence[StoredBase]) -> AbstractContextManager[object]:
        """An open base lasts, even when its file is removed."""
        return nullcontext()
