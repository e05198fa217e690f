"""The edits of a torus as a graph that a store can keep. `changed_torus.pyx` says what that graph means."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import compress
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.graphs.adjacency import Adjacency
from lca.graphs.build.builder import Builder
from lca.graphs.edits.carry_over import attributes_as_delta
from lca.graphs.edits.delta import Delta
from lca.graphs.edits.edited import EditedGraph
from lca.graphs.edits.patched import patched
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.snapshot import Snapshot
from lca.graphs.source import GraphSource
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.sources.changed_torus import REMOVED, ChangedTorus
from lca.graphs.sources.in_memory import ArraySource
from lca.graphs.sources.torus import TorusGraph
from lca.labels import Label
from lca.models import Torus


class TorusChanges:
    """Queries read `oracle`. What goes through the whole torus, such as a report, reads `as_delta`."""

    def __init__(self, torus: Torus, stored: GraphSource | None = None) -> None:
        self.torus = torus
        if stored is None or not stored.rows_in_process:
            # Rows that are kept elsewhere are fetched whole.
            stored = ArraySource(Builder().finish().adjacency if stored is None else stored.adjacency())
        self._stored = stored
        self._oracles: dict[Ranking | None, GraphOracle] = {}

    def oracle(self, ranking: Ranking | None = None) -> GraphOracle:
        if ranking not in self._oracles:
            # The arrays as they are stored, of which `adjacency` would make a copy.
            self._oracles[ranking] = ChangedTorus(
                self.torus, cast(ArrayGraph, self._stored.oracle()).adjacency, ranking
            )
        return self._oracles[ranking]

    def _is_in_torus(self, v: Label) -> bool:
        return isinstance(v, int) and 0 <= v < self.torus.vertices

    def after(self, deltas: Iterable[Delta]) -> Adjacency:
        """The graph of these changes and then those of each delta."""
        return reduce(self._folded, deltas, self._stored.adjacency())

    def _folded(self, graph: Adjacency, delta: Delta) -> Adjacency:
        edges = [*((u, v, math.inf) for u, v in delta.remove), *delta.add, *delta.reweigh]
        ends, changes = _ends(edges), ArrayGraph(graph)
        unchanged_weights = np.where(_are_edges(TorusGraph(self.torus), ends), 1, math.inf)
        belongs, is_listed = np.array([edge[2] for edge in edges]) != unchanged_weights, _are_edges(changes, ends)
        capacities = self._capacities(delta)
        singles = [*delta.add_vertices, *(item[0] for item in (*capacities, *delta.arrivals))]
        named = [*(column.filter(belongs) for column in ends), *_ends(delta.marks), columns.column(singles)]
        labels = columns.concatenate(named).unique()
        folded = Delta(
            add=list(compress(edges, belongs & ~is_listed)),
            remove=[(u, v) for u, v, _ in compress(edges, is_listed & ~belongs)],
            reweigh=list(compress(edges, belongs & is_listed)),
            add_vertices=columns.to_labels(labels.filter(~changes.vertices_of(labels)[1])),
            remove_vertices=[v for v in delta.remove_vertices if not self._is_in_torus(v)],
            marks=delta.marks,
            capacities=capacities,
            arrivals=delta.arrivals,
        )
        return patched(graph, folded, self._stored.workspace)

    def _capacities(self, delta: Delta) -> list[tuple[Label, int | None, int | None]]:
        """The delta's own, and those that say which vertices of the torus are removed."""
        after: dict[Label, int | None] = {v: None for v in delta.add_vertices if self._is_in_torus(v)}
        after |= {v: new for v, _, new in delta.capacities}
        after |= {v: REMOVED for v in delta.remove_vertices if self._is_in_torus(v)}
        # `patched` reads only the value after.
        return [(v, None, new) for v, new in after.items()]

    def added_labels(self) -> list[Label]:
        """Of the vertices that are not in the torus."""
        return [v for v in columns.to_labels(self._stored.adjacency().labels()) if not self._is_in_torus(v)]

    def as_delta(self) -> Delta:
        """From the bare torus to the changed one. It takes time and memory in proportion to the changes."""
        graph = self._stored.adjacency()
        labels, attributes = columns.to_labels(graph.labels()), attributes_as_delta(graph)
        us, vs = ([labels[at] for at in end.tolist()] for end in graph.ends())
        edges = list(zip(us, vs, graph.edge_weights().tolist(), strict=True))
        in_torus = _are_edges(TorusGraph(self.torus), _ends(edges)).tolist()
        return Delta(
            add=[edge for edge, inside in zip(edges, in_torus, strict=True) if not inside],
            remove=[(u, v) for u, v, weight in edges if weight == math.inf],
            reweigh=[edge for edge, inside in zip(edges, in_torus, strict=True) if inside and edge[2] != math.inf],
            add_vertices=[v for v in labels if not self._is_in_torus(v)],
            remove_vertices=[v for v, _, capacity in attributes.capacities if capacity == REMOVED],
            marks=attributes.marks,
            capacities=[(v, None, capacity) for v, _, capacity in attributes.capacities if capacity != REMOVED],
            arrivals=attributes.arrivals,
        )


def _ends(pairs: Sequence[tuple[Any, ...]]) -> list[columns.Column]:
    return [columns.column([pair[end] for pair in pairs]) for end in (0, 1)]


def _are_edges(graph: GraphOracle, ends: list[columns.Column]) -> NDArray[np.bool_]:
    (us, has_u), (vs, has_v) = map(graph.vertices_of, ends)
    found = has_u & has_v
    found[found] = graph.are_edges(us[found], vs[found])
    return found


@dataclass(frozen=True, eq=False)
class ChangedTorusSnapshot(Snapshot):
    """The `source` is the bare torus and `patch` has every edit, but the `overlay` has only those after `changes`."""

    changes: TorusChanges = field(kw_only=True)

    def oracle(self, ranking: Ranking | None = None) -> GraphOracle:
        assert self.overlay is not None
        return EditedGraph(self.changes.oracle(ranking), self.overlay, self.depth)

    def added_labels(self) -> list[Label]:
        return list(dict.fromkeys([*self.changes.added_labels(), *super().added_labels()]))
