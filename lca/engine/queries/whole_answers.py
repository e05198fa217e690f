"""A view that is not local, at one version: each answer is looked up in the whole solution."""

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.algorithms.solved import Numbers
from lca.algorithms.table import Definition
from lca.engine.queries.answers import NO_EDGE, NO_VERTEX, OK, Answerer, Columns
from lca.engine.queries.similar_labels import Base, similar_label
from lca.engine.queries.solved_graphs import SolvedGraph
from lca.engine.queries.tally import Tally
from lca.graphs.oracle import GraphOracle, Mark
from lca.labels import Label
from lca.models import EdgeAnswer, VertexAnswer


class WholeAnswerer(Answerer):
    def __init__(self, definition: Definition, version: int, tally: Tally, whole: SolvedGraph) -> None:
        super().__init__(definition, version, tally)
        self._whole = whole

    def edge(self, u: Label, v: Label, budget: int | None, brief: bool = False) -> EdgeAnswer:
        graph = self._whole.graph
        graph.check()
        first, second = graph.vertex(u), graph.vertex(v)
        if (
            first is None
            or second is None
            or not self._can_ask(np.array([first], np.uint64), np.array([second], np.uint64))[0]
        ):
            raise self._not_found(graph, u, v, brief)
        self._tally.add(0, False)
        (member,) = self._whole.solved.edges(np.array([first]), np.array([second]))
        return EdgeAnswer(u, v, bool(member), None, self.version)

    def vertex(self, v: Label, budget: int | None, brief: bool = False) -> VertexAnswer:
        graph = self._whole.graph
        graph.check()
        if (vertex := graph.vertex(v)) is None:
            raise self._not_found(graph, None, v, brief)
        self._tally.add(0, False)
        member, named = self._whole.solved.vertices(np.array([vertex]))
        return self._vertex_answer(graph, v, bool(member[0]), None, named.vertices.tolist())

    def _can_ask(self, us: NDArray[np.uint64], vs: NDArray[np.uint64]) -> NDArray[np.bool_]:
        """Which of these pairs are edges or, for a scored matching, marked."""
        graph = self._whole.graph
        known = graph.are_edges(us, vs)
        if self.algorithm.shape.scored and graph.has_marks:
            for i in np.flatnonzero(~known):
                known[i] = graph.mark_of(us[i], vs[i]) != Mark.UNMARKED
        return known

    def _similar(self, graph: GraphOracle, v: Label, brief: bool) -> Label | None:
        adjacency = self._whole.adjacency
        return similar_label(graph, v, Base(adjacency, adjacency.vertices, adjacency.edges, adjacency.labels), brief)

    def _columns(self, asked: list[columns.Column], budget: int | None) -> list[Columns]:
        return self.look_up(asked)

    def look_up(self, asked: list[columns.Column]) -> list[Columns]:
        graph, solved, count = self._whole.graph, self._whole.solved, len(asked[0])
        graph.check()
        member, counts = np.zeros(count, bool), np.zeros(count, np.int64)
        named: Numbers = np.empty(0, np.int64)
        us, found = graph.vertices_of(asked[0])
        if len(asked) == 2:
            vs, also_found = graph.vertices_of(asked[1])
            found &= also_found
            found[found] = self._can_ask(us[found], vs[found])
            member[found] = solved.edges(us[found].astype(np.int64), vs[found].astype(np.int64))
        else:
            member[found], (counts[found], named) = solved.vertices(us[found].astype(np.int64))
        status = np.where(found, OK, NO_EDGE if len(asked) == 2 else NO_VERTEX).astype(np.int8)
        labels, weights = self._whole.adjacency.labels(named), self._weights(graph, us, counts, named.astype(np.uint64))
        return [Columns(status, member, np.zeros(count, np.int64), counts, labels, weights)]
