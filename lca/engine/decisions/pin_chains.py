"""Finds the forbidden pairs that a write leaves joined by a chain of pins, by a bounded search from its new marks."""

from collections.abc import Sequence

import numpy as np

from lca.graphs.edits.net_edges import SaltedPair, salted_pair
from lca.graphs.oracle import GraphOracle, Mark
from lca.labels import Edge, Label, edge, element_order

MOST_PINS_SEARCHED = 10_000


class MarkReader:
    """Reads the marks of each vertex once. Vertices are the graph oracle's ids."""

    def __init__(self, graph: GraphOracle) -> None:
        self.graph = graph
        self._read: dict[int, dict[int, Mark]] = {}

    def of(self, vertex: int) -> dict[int, Mark]:
        if (marks := self._read.get(vertex)) is None:
            marks = self._read[vertex] = self.graph.marks(vertex)
        return marks

    def pinned_to(self, vertex: int) -> list[int]:
        return [other for other, mark in self.of(vertex).items() if mark == Mark.PINNED]


def joined_forbids(marks: MarkReader, changes: Sequence[tuple[Label, Label, int, int]]) -> list[Edge]:
    """In label order: each that is newly forbidden, or that only the new pins join."""
    graph, starts = marks.graph, list[int]()
    new: set[SaltedPair] = set()
    for u, v, _, mark in changes:
        if mark and (first := graph.vertex(u)) is not None and (second := graph.vertex(v)) is not None:
            new.add(salted_pair(first, second))
            # A chain and its forbid make a cycle, in which every vertex has two marks.
            if len(marks.of(first)) > 1 and len(marks.of(second)) > 1:
                starts += (first, second)
    if not starts:
        return []
    before, after = _Groups(), _Groups()
    for u, v in _pins_around(marks, starts):
        after.join(u, v)
        if salted_pair(u, v) not in new:
            before.join(u, v)
    graph.fetch(np.array(after.members(), np.uint64))
    found = [
        edge(graph.label(u), graph.label(v))
        for u in after.members()
        for v, mark in marks.of(u).items()
        if mark == Mark.FORBIDDEN and u < v and after.are_joined(u, v)
        if salted_pair(u, v) in new or not before.are_joined(u, v)
    ]
    return sorted(found, key=element_order)


def _pins_around(marks: MarkReader, starts: list[int]) -> list[tuple[int, int]]:
    """Breadth first from each start in turn, until enough pins have been seen."""
    pins: list[tuple[int, int]] = []
    visited: set[int] = set()
    for start in starts:
        frontier = [start]
        while frontier := [vertex for vertex in dict.fromkeys(frontier) if vertex not in visited]:
            marks.graph.fetch(np.array(frontier, np.uint64))
            seen = len(pins)
            for vertex in frontier:
                visited.add(vertex)
                pins += [(vertex, other) for other in marks.pinned_to(vertex) if other not in visited]
                if len(pins) >= MOST_PINS_SEARCHED:
                    return pins[:MOST_PINS_SEARCHED]
            frontier = [other for _, other in pins[seen:]]
    return pins


class _Groups:
    """Disjoint sets of vertices."""

    def __init__(self) -> None:
        self._parents: dict[int, int] = {}

    def members(self) -> list[int]:
        return list(self._parents)

    def join(self, u: int, v: int) -> None:
        self._parents.setdefault(u, u)
        self._parents.setdefault(v, v)
        self._parents[self._root(v)] = self._root(u)

    def are_joined(self, u: int, v: int) -> bool:
        return u in self._parents and v in self._parents and self._root(u) == self._root(v)

    def _root(self, vertex: int) -> int:
        parents = self._parents
        while (parent := parents[vertex]) != vertex:
            parents[vertex] = parents[parent]
            vertex = parents[parent]
        return vertex
