"""Every write to a graph, as one kind of step that a store carries out."""

from collections.abc import Sequence
from typing import NamedTuple

from lca.store.protocol import LogEntry, Manifest, Receipt
from lca.store.usage import view_ids

RECEIPTS_FREED_PER_EDIT = 200


class Commit(NamedTuple):
    """Puts `new` in the place of `old`. With `new_history`, nothing of `old` stays."""

    old: Manifest | None
    new: Manifest | None
    entries: Sequence[LogEntry]
    receipts: Sequence[Receipt]
    new_history: bool

    @property
    def graph(self) -> Manifest:
        if (graph := self.new or self.old) is None:
            raise ValueError("a commit needs an old manifest or a new one")
        return graph

    @property
    def most_receipts_freed(self) -> int:
        """-1 for all. After a burst of edits, freeing them all with the next would hold up every graph."""
        return RECEIPTS_FREED_PER_EDIT * len(self.entries) if self.entries and not self.new_history else -1

    @property
    def only_frees(self) -> bool:
        """Whether it just deletes a graph or views. That needs no newer format."""
        old, new = self.old, self.new
        if new is None or old is None:
            return new is None
        adds = self.new_history or self.entries or self.receipts or view_ids(new) - view_ids(old)
        return not adds and new.version == old.version and all(base in old.bases for base in new.bases)


class Committing:
    """The `commit`, `append` and `install` of a `Store`."""

    def commit(
        self,
        old: Manifest | None,
        new: Manifest | None,
        entry: LogEntry | None = None,
        receipt: Receipt | None = None,
    ) -> bool:
        new_history = old is None or new is None or old.id != new.id
        return self._apply(Commit(old, new, [entry] if entry else [], [receipt] if receipt else [], new_history))

    def append(self, old: Manifest, new: Manifest, entries: Sequence[LogEntry], receipts: Sequence[Receipt]) -> bool:
        return self._apply(Commit(old, new, entries, receipts, new_history=False))

    def install(
        self, old: Manifest | None, new: Manifest, entries: Sequence[LogEntry], receipts: Sequence[Receipt]
    ) -> bool:
        return self._apply(Commit(old, new, entries, receipts, new_history=True))

    def _apply(self, commit: Commit) -> bool:
        """Make it durably, unless `old` is out of date, and free what it leaves behind."""
        raise NotImplementedError
