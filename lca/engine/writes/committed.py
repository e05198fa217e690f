"""Writes that stand, and whose answers are still to be worked out. That takes no turn: versions never change."""

import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Literal, overload

from lca.engine.catalog import Catalog
from lca.engine.history.differences import UNREADABLE, Transition, no_difference
from lca.engine.state import GraphState, KnownView
from lca.engine.writes import receipts
from lca.engine.writes.proposals import Terms
from lca.models import Difference, EditResult
from lca.store.protocol import BaseGoneError, Manifest, Receipt, StoredBase


class Committed:
    """It holds nothing that must be let go of, so one that nobody awaits can just be dropped."""

    @overload
    def answer(self, brief: Literal[False] = False) -> EditResult: ...
    @overload
    def answer(self, brief: bool) -> EditResult | None: ...
    def answer(self, brief: bool = False) -> EditResult | None:
        """With `brief`, None where the answer takes more than a few thousand probes. Then ask again without it."""
        return self._answer(brief)

    def _answer(self, brief: bool) -> EditResult | None:
        raise NotImplementedError


class Answered(Committed):
    """A write that needs no differences found."""

    def __init__(self, result: EditResult) -> None:
        self.result = result

    def _answer(self, brief: bool) -> EditResult:
        return self.result


class NewVersion(Committed):
    """`fields` are those of the answer, but for `changes`. Its `transition` is given once it is committed."""

    def __init__(
        self, catalog: Catalog, graph: Manifest, terms: Terms, fields: dict[str, Any], views: Mapping[str, KnownView]
    ) -> None:
        self._catalog, self._graph, self._terms, self._fields, self._views = catalog, graph, terms, fields, views
        self.transition: Transition | None = None
        self.bases: list[StoredBase] = []
        """Those that the transition reads."""
        self.committed_at = time.monotonic()
        self.settles_until: int | None = None
        """Pending receipts up to this version keep expired bases in the store, and this write is to settle them."""

    def _answer(self, brief: bool) -> EditResult | None:
        if brief and self.settles_until is not None:
            return None
        try:
            if (changes := self._differences(brief)) is None:
                return None
        except UNREADABLE:
            # The write stands, so it must not look refused. Its receipt stays pending, for a retry to do better.
            blanks = {name: no_difference(view, complete=False) for name, view in self._views.items()}
            return EditResult(**self._fields, changes=blanks)
        result, terms = EditResult(**self._fields, changes=changes), self._terms
        if terms.key is not None:
            self._catalog.completions.add(self._graph, receipts.whole(terms.key, terms.request, result))
        if self.settles_until is not None:
            with suppress(*UNREADABLE):
                receipts.settle(self._catalog, self._graph.name, self.settles_until)
        return result

    def _differences(self, brief: bool) -> dict[str, Difference] | None:
        if (transition := self.transition) is not None:
            with suppress(BaseGoneError):
                if (found := transition.brief_differences(self._views)) is not None or brief:
                    return found
                with self._catalog.store.holding(self.bases):
                    return transition.differences(self._views, time.monotonic() - self.committed_at)
        return None if brief else self._catalog.read(self._graph.name, self._logged_differences)

    def _logged_differences(self, state: GraphState) -> dict[str, Difference]:
        manifest, version = state.manifest, self._fields["version"]
        if manifest.id != self._graph.id or not manifest.bases[0].version < version <= manifest.version:
            raise BaseGoneError(f"the version before {version} has gone")
        return Transition.logged(state, version).differences(self._views)


class Retry(Committed):
    """A write whose key has a receipt already."""

    def __init__(self, catalog: Catalog, graph: Manifest, receipt: Receipt) -> None:
        self._catalog, self._graph, self._receipt = catalog, graph, receipt

    def _answer(self, brief: bool) -> EditResult | None:
        return None if brief else self._catalog.read(self._graph.name, self._first_answer)

    def _first_answer(self, state: GraphState) -> EditResult:
        receipt = self._receipt
        if receipt.pending:
            # It may have been completed since, before its versions or its view went.
            self._catalog.completions.flush()
            receipt = state.store.find_receipts(self._graph, [receipt.key]).get(receipt.key, receipt)
        return receipts.first_answer(state, receipt)
