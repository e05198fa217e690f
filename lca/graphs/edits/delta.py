"""What an edit did, net, in labels: the entry of a graph's log."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import orjson
from numpy.typing import NDArray

from lca.kernel import ranks
from lca.labels import Edge, Label

WeightedEdge = tuple[Label, Label, float]


@dataclass(frozen=True)
class Delta:
    """Every item changes the graph, and nothing is listed twice. Each edge has its ends in label order.

    The edges of a removed vertex are in `remove`, and the new ends of an added edge are in `add_vertices`.
    An edge in `reweigh` stays, with a new weight.
    """

    add: list[WeightedEdge] = field(default_factory=list)
    remove: list[Edge] = field(default_factory=list)
    reweigh: list[WeightedEdge] = field(default_factory=list)
    add_vertices: list[Label] = field(default_factory=list)
    remove_vertices: list[Label] = field(default_factory=list)

    def __len__(self) -> int:
        return sum(map(len, vars(self).values()))

    def sizes_after(self, vertices: int, edges: int) -> tuple[int, int]:
        """How many vertices and edges it leaves in a graph that has these."""
        return vertices + len(self.add_vertices) - len(self.remove_vertices), edges + len(self.add) - len(self.remove)

    def keys(self) -> NDArray[np.uint64]:
        """Of the labels that it names."""
        ends = {v for edges in (self.add, self.remove, self.reweigh) for edge in edges for v in edge[:2]}
        return np.array([ranks.key(v) for v in ends.union(self.add_vertices, self.remove_vertices)], np.uint64)

    def encode(self) -> bytes:
        """Part of the store's format."""
        return orjson.dumps({name: items for name, items in vars(self).items() if items})

    @classmethod
    def decode(cls, data: bytes | str) -> "Delta":
        parts = orjson.loads(data)
        for name in parts.keys() & {"add", "remove", "reweigh"}:
            parts[name] = list(map(tuple, parts[name]))
        return cls(**parts)


def combine(deltas: Iterable[Delta]) -> Delta:
    """One delta with the effect of these in turn. An edge that went and came back is listed in `reweigh`."""
    # For each edge: whether it was there at first, and its last weight. For each vertex: there at first, and at last.
    edges: dict[Edge, tuple[bool, float | None]] = {}
    vertices: dict[Label, tuple[bool, bool]] = {}
    for delta in deltas:
        for pair in delta.remove:
            edges[pair] = edges.get(pair, (True,))[0], None
        for was_there, weighted in ((False, delta.add), (True, delta.reweigh)):
            for u, v, weight in weighted:
                edges[u, v] = edges.get((u, v), (was_there,))[0], weight
        for is_there, labels in ((False, delta.remove_vertices), (True, delta.add_vertices)):
            for v in labels:
                vertices[v] = vertices.get(v, (not is_there,))[0], is_there
    return Delta(
        add=[(u, v, weight) for (u, v), (first, weight) in edges.items() if not first and weight is not None],
        remove=[pair for pair, (first, weight) in edges.items() if first and weight is None],
        reweigh=[(u, v, weight) for (u, v), (first, weight) in edges.items() if first and weight is not None],
        add_vertices=[v for v, (first, last) in vertices.items() if last and not first],
        remove_vertices=[v for v, (first, last) in vertices.items() if first and not last],
    )
