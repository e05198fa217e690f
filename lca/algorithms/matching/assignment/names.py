"""The labels of a network's vertices, whose numbers last through every edit."""

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.graphs.adjacency import Adjacency
from lca.graphs.sources.arrays import ArrayGraph
from lca.labels import Label, label_order

BYTES_PER_ADDED_LABEL = 200


class Names:
    """The vertices of the graph that was solved keep their numbers, and each new label gets the next one."""

    def __init__(self, adjacency: Adjacency) -> None:
        no_rows = np.zeros_like(adjacency.offsets), np.empty(0, np.uint32), np.empty(0)
        self._first = Adjacency(*no_rows, adjacency.keys, adjacency.slots, adjacency.text_offsets, adjacency.text)
        self._first_graph, self._first_bytes = (
            ArrayGraph(self._first),
            sum(a.nbytes for a in self._first.arrays().values()),
        )
        self._numbers: dict[Label, int] = {}
        self._labels: dict[int, Label] = {}

    @property
    def nbytes(self) -> int:
        return self._first_bytes + BYTES_PER_ADDED_LABEL * len(self._numbers)

    def add(self, v: Label, number: int) -> None:
        self._numbers[v], self._labels[number] = number, v

    def number(self, v: Label) -> int | None:
        number = self._first_graph.vertex(v)
        return self._numbers.get(v) if number is None else number

    def label(self, number: int) -> Label:
        added = self._labels.get(number)
        return self._first_graph.label(number) if added is None else added

    def numbers_of(self, adjacency: Adjacency) -> NDArray[np.int64]:
        """For each vertex of some version of the graph, its number here, or -1."""
        if adjacency.keys is self._first.keys:
            return np.arange(adjacency.vertices)
        labels = adjacency.labels()
        ids, found = self._first_graph.vertices_of(labels)
        numbers = ids.astype(np.int64)
        numbers[~found] = [self._numbers.get(v, -1) for v in columns.to_labels(labels.filter(~found))]
        return numbers

    def partners(self, pins: list[tuple[int, float]], chosen: list[tuple[int, float]]) -> list[tuple[Label, float]]:
        """What `Network.partners` gives, as one list in labels."""
        named = [(self.label(other), weight) for other, weight in pins]
        named.sort(key=lambda pin: label_order(pin[0]))
        return named + [(self.label(other), weight) for other, weight in chosen]
