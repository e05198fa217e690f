"""Every write to a graph, as one kind of step that a store carries out."""

from collections.abc import Sequence
from typing import NamedTuple

from lca.store.protocol import GraphRecord, LogEntry, Receipt


class Commit(NamedTuple):
    """Puts `new` in the place of `old`. With `new_history`, nothing of `old` stays."""

    old: GraphRecord | None
    new: GraphRecord | None
    entries: Sequence[LogEntry]
    receipts: Sequence[Receipt]
    new_history: bool

    @property
    def graph(self) -> GraphRecord:
        if (graph := self.new or self.old) is None:
            raise ValueError("a commit needs an old record or a new one")
        return graph


class Committing:
    """The `commit` and `install` of a `Store`."""

    def commit(
        self,
        old: GraphRecord | None,
        new: GraphRecord | None,
        entry: LogEntry | None = None,
        receipt: Receipt | None = None,
    ) -> bool:
        new_history = old is None or new is None or old.id != new.id
        return self._apply(Commit(old, new, [entry] if entry else [], [receipt] if receipt else [], new_history))

    def install(
        self, old: GraphRecord | None, new: GraphRecord, entries: Sequence[LogEntry], receipts: Sequence[Receipt]
    ) -> bool:
        return self._apply(Commit(old, new, entries, receipts, new_history=True))

    def _apply(self, commit: Commit) -> bool:
        """Make it durably, unless `old` is out of date, and free what it leaves behind."""
        raise NotImplementedError
