"""What a collection needs in order to erase labels. `writes/erasure.py` lists the erasers, and commits their work."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from itertools import compress
from types import MappingProxyType
from typing import NamedTuple

from lca import columns
from lca.engine.state import GraphState
from lca.engine.writes.receipts import Amendment
from lca.graphs.edits.delta import Delta
from lca.graphs.scans.vertices import are_vertices
from lca.labels import Label
from lca.store.protocol import ItemChanges


class Erasure(NamedTuple):
    """What takes the erased labels out of one feature's data.

    `items` may be any number. `notes` tell the user what still holds such a label.
    """

    items: ItemChanges = MappingProxyType({})
    amendments: Sequence[Amendment] = ()
    notes: Sequence[str] = ()


class KeptVertices:
    """The labels that are a vertex in some version that the graph still keeps. All others are to be erased."""

    def __init__(self, state: GraphState) -> None:
        self._state = state
        self.found_lacking: set[Label] = set()
        """All that `lacking` has given."""

    def lacking(self, labels: Iterable[Label]) -> set[Label]:
        """Those of these labels that are a vertex in no kept version. Ask about some thousands at a time."""
        left = self._not_in(self._state.manifest.version, list(set(labels)))
        if left:
            removed, whole_versions = self._earlier
            left = [v for v in left if v not in removed]
            for version in whole_versions:
                left = self._not_in(version, left)
        self.found_lacking.update(left)
        return set(left)

    def _not_in(self, version: int, labels: list[Label]) -> list[Label]:
        if not labels:
            return []
        return list(compress(labels, ~are_vertices(self._state.snapshot(version), columns.column(labels))))

    @cached_property
    def _earlier(self) -> tuple[set[Label], list[int]]:
        """The vertices that the log shows to have left a kept version, and the versions for which it cannot tell."""
        manifest, removed, whole_versions = self._state.manifest, set[Label](), []
        for version in range(manifest.oldest + 1, manifest.version + 1):
            if not self._state.summary(version).counts.vertices_removed:
                continue
            if isinstance(delta := self._state.logged(version), Delta):
                removed.update(delta.remove_vertices)
            else:
                whole_versions.append(version - 1)
        return removed, whole_versions


Eraser = Callable[[GraphState, KeptVertices], Erasure]
"""It only reads, and may run again. Its work is committed only if no item or receipt changed and no label came back."""
