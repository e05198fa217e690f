"""The answers that take long to work out. That happens after the commit and takes no turn, since versions never change.

Nothing waits for a late answer, and nothing is kept for its sake. One that nobody asks for is just dropped.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import suppress

from lca.engine.catalog import Catalog
from lca.engine.history.differences import UNREADABLE, Findings, Transition, no_difference
from lca.engine.state import GraphState, KnownView
from lca.engine.writes import receipts
from lca.errors import Error
from lca.models import EditResult
from lca.store.manifest import Manifest, StoredBase
from lca.store.protocol import BaseGoneError, Receipt


class LateAnswer(ABC):
    """Of a write that stands. `graph` is any manifest of its history, and `receipt` is the write's, if it has a key."""

    def __init__(self, catalog: Catalog, graph: Manifest, receipt: Receipt | None) -> None:
        self._catalog, self._graph, self._receipt = catalog, graph, receipt

    @abstractmethod
    def find(self) -> EditResult: ...

    def _from_log(self, state: GraphState, version: int, views: Mapping[str, KnownView]) -> Findings | None:
        """None if the version before this one has gone."""
        now = state.manifest
        if now.id != self._graph.id or not now.bases[0].version < version <= now.version:
            return None
        return Transition.logged(state, version).differences(views)

    def _complete(self, result: EditResult, found: Findings | None) -> EditResult:
        """With what was found, which is also stored under the write's key."""
        if found is None:
            return result
        changes, notes = result.changes | found.changes, [*result.notes, *found.notes]
        result = result.model_copy(update={"changes": changes, "notes": notes})
        if (receipt := self._receipt) is not None:
            answer = receipts.encode(receipts.KeptAnswer.of(receipt).request, result, {})
            # If it is not stored, a retry finds it again.
            with suppress(Error):
                self._catalog.store.amend_receipt(self._graph, receipt._replace(answer=answer))
        return result


class SlowDifferences(LateAnswer):
    """`result` has incomplete differences for these `views`. `transition` finds them, and reads these `bases`."""

    def __init__(
        self,
        catalog: Catalog,
        graph: Manifest,
        receipt: Receipt | None,
        result: EditResult,
        views: Mapping[str, KnownView],
        transition: Transition,
        bases: list[StoredBase],
    ) -> None:
        super().__init__(catalog, graph, receipt)
        self._result, self._views, self._transition, self._bases = result, views, transition, bases
        self._since = time.monotonic()

    def find(self) -> EditResult:
        try:
            return self._complete(self._result, self._differences())
        except UNREADABLE:
            # The write stands, so it must not look refused. A retry may do better.
            return self._result

    def _differences(self) -> Findings | None:
        with suppress(BaseGoneError), self._catalog.store.holding(self._bases):
            return self._transition.differences(self._views, waited=time.monotonic() - self._since)
        version = self._result.version
        return self._catalog.read(self._graph.name, lambda state: self._from_log(state, version, self._views))


class Retry(LateAnswer):
    """A write whose key has a receipt. A difference that the receipt lacks is found now, if its view is still there."""

    def __init__(self, catalog: Catalog, graph: Manifest, receipt: Receipt) -> None:
        super().__init__(catalog, graph, receipt)
        self._kept = receipts.KeptAnswer.of(receipt)

    @property
    def request(self) -> str:
        """The digest of the first request."""
        return self._kept.request

    def find(self) -> EditResult:
        result, to_redo = EditResult.model_validate(self._kept.result), self._kept.to_redo
        if not to_redo:
            return result
        for name in to_redo:
            result.changes.setdefault(name, no_difference(None, complete=False))

        def redo(state: GraphState) -> Findings | None:
            views = {
                name: state.view(name) for name, view in state.manifest.views.items() if to_redo.get(name) == view.id
            }
            return self._from_log(state, result.version, views) if views else None

        return self._complete(result, self._catalog.read(self._graph.name, redo))


Answer = EditResult | LateAnswer


def awaited(answer: Answer | Exception) -> EditResult:
    if isinstance(answer, Exception):
        raise answer
    return answer.find() if isinstance(answer, LateAnswer) else answer
