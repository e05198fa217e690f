"""What an edit did, net, in labels: the entry of a graph's log."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import starmap
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

from lca import columns
from lca.graphs.edits.edge_arrays import EdgeArrays
from lca.graphs.edits.net_edges import SaltedPair, keys_named, salted_pair
from lca.labels import Edge, Label

WeightedEdge = tuple[Label, Label, float]


@dataclass
class Delta:
    """Every item changes the graph, and nothing is listed twice. Each pair has its ends in label order.

    The edges of a removed vertex are in `remove`, and the new ends of an added edge are in `add_vertices`.
    An edge in `reweigh` stays, with a new weight. `remove` is a list, or `EdgeArrays` if it is very long.

    An item of `marks`, `capacities` or `arrivals` ends with the value before and the value after. A vertex that is
    not in the graph has no marks, the capacity None and the arrival 0, so one that comes or goes with others is listed.

    `hold` has the edges that become held, and `release` those that stop, even by being removed or marked.
    """

    add: list[WeightedEdge] = field(default_factory=list)
    remove: Sequence[Edge] = field(default_factory=list)
    reweigh: list[WeightedEdge] = field(default_factory=list)
    add_vertices: list[Label] = field(default_factory=list)
    remove_vertices: list[Label] = field(default_factory=list)
    marks: list[tuple[Label, Label, int, int]] = field(default_factory=list)
    capacities: list[tuple[Label, int | None, int | None]] = field(default_factory=list)
    arrivals: list[tuple[Label, int, int]] = field(default_factory=list)
    hold: list[Edge] = field(default_factory=list)
    release: list[Edge] = field(default_factory=list)

    def __len__(self) -> int:
        return sum(map(len, vars(self).values()))

    @property
    def has_attributes(self) -> bool:
        """Whether it changes any marks, capacities, arrivals or held edges."""
        return bool(self.marks or self.capacities or self.arrivals or self.hold or self.release)

    def sizes_after(self, vertices: int, edges: int) -> tuple[int, int]:
        """How many vertices and edges it leaves in a graph that has these."""
        return vertices + len(self.add_vertices) - len(self.remove_vertices), edges + len(self.add) - len(self.remove)

    def keys(self) -> NDArray[np.uint64]:
        """Of the labels that it names, with repeats."""
        pairs: list[Sequence[Any]] = [self.add, self.reweigh, self.marks, self.hold, self.release]
        singles = [*self.add_vertices, *self.remove_vertices, *(item[0] for item in (*self.capacities, *self.arrivals))]
        if isinstance(self.remove, EdgeArrays):
            return np.concatenate([keys_named(pairs, singles), columns.keys(self.remove.labels)[0]])
        return keys_named([*pairs, self.remove], singles)

    def encode(self) -> bytes:
        """JSON. Part of the store's format."""
        return orjson.dumps({name: items for name, items in vars(self).items() if items}, default=EdgeArrays.to_json)

    @classmethod
    def decode(cls, data: bytes | str) -> "Delta":
        parts = orjson.loads(data)
        for name in parts.keys() - {"add_vertices", "remove_vertices"}:
            items = parts[name]
            parts[name] = EdgeArrays.from_json(items) if isinstance(items, dict) else list(map(tuple, items))
        return cls(**parts)


def combine(deltas: Iterable[Delta]) -> Delta:
    """One delta with the effect of these in turn. An edge that went and came back is listed in `reweigh`."""
    deltas = list(deltas)
    if len(deltas) == 1:
        return deltas[0]
    if not any(isinstance(delta.remove, EdgeArrays) for delta in deltas):
        return _combine_lists(deltas)
    # An edge that no edit adds or re-weighs is named once, so it can stay in its array.
    named = EdgeArrays.of([edge for delta in deltas for edge in (*delta.add, *delta.reweigh)]).hashes()
    arrays = []
    for at, delta in enumerate(deltas):
        if isinstance(delta.remove, EdgeArrays):
            is_named = np.isin(delta.remove.hashes(), named)
            arrays.append(delta.remove.where(~is_named))
            deltas[at] = replace(delta, remove=delta.remove.where(is_named))
    combined = _combine_lists(deltas)
    return replace(combined, remove=EdgeArrays.joined([*arrays, EdgeArrays.of(combined.remove)]))


def _combine_lists(deltas: list[Delta]) -> Delta:
    # For each edge: whether it was there at first, and its last weight. For each vertex: there at first, and at last.
    edges: dict[SaltedPair, tuple[bool, float | None]] = {}
    vertices: dict[Label, tuple[bool, bool]] = {}
    marks, capacities, arrivals, holds = [], [], [], []
    for delta in deltas:
        for pair in starmap(salted_pair, delta.remove):
            edges[pair] = edges.get(pair, (True,))[0], None
        for was_there, weighted in ((False, delta.add), (True, delta.reweigh)):
            for u, v, weight in weighted:
                pair = salted_pair(u, v)
                edges[pair] = edges.get(pair, (was_there,))[0], weight
        for is_there, labels in ((False, delta.remove_vertices), (True, delta.add_vertices)):
            for v in labels:
                vertices[v] = vertices.get(v, (not is_there,))[0], is_there
        marks += [(salted_pair(u, v), before, after) for u, v, before, after in delta.marks]
        capacities += delta.capacities
        arrivals += delta.arrivals
        holds += [(salted_pair(u, v), False, True) for u, v in delta.hold]
        holds += [(salted_pair(u, v), True, False) for u, v in delta.release]
    holds = _first_to_last(holds)
    return Delta(
        add=[(u, v, weight) for (u, v, _), (first, weight) in edges.items() if not first and weight is not None],
        remove=[(u, v) for (u, v, _), (first, weight) in edges.items() if first and weight is None],
        reweigh=[(u, v, weight) for (u, v, _), (first, weight) in edges.items() if first and weight is not None],
        add_vertices=[v for v, (first, last) in vertices.items() if last and not first],
        remove_vertices=[v for v, (first, last) in vertices.items() if first and not last],
        marks=[(u, v, before, after) for (u, v, _), before, after in _first_to_last(marks)],
        capacities=_first_to_last(capacities),
        arrivals=_first_to_last(arrivals),
        hold=[(u, v) for (u, v, _), _, is_held in holds if is_held],
        release=[(u, v) for (u, v, _), _, is_held in holds if not is_held],
    )


def _first_to_last(changes: Iterable[tuple[Any, Any, Any]]) -> list[Any]:
    """Of items that are a subject, a value before and a value after: the net change of each subject, if it has one."""
    values: dict[Any, tuple[Any, Any]] = {}
    for subject, before, after in changes:
        values[subject] = values.get(subject, (before,))[0], after
    return [(subject, before, after) for subject, (before, after) in values.items() if before != after]
