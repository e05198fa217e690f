"""A view that is not local, at one version: each answer is looked up in the whole solution."""

import numpy as np

from lca import columns
from lca.algorithms.solved import Numbers
from lca.algorithms.table import Definition
from lca.engine.queries.answers import NO_EDGE, NO_VERTEX, OK, Answerer, Columns
from lca.engine.queries.solved_graphs import SolvedGraph
from lca.engine.queries.tally import Tally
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
        if first is None or second is None or graph.weight(first, second) is None:
            raise self._not_found(u, v)
        self._tally.add(0, False)
        (member,) = self._whole.solved.edges(np.array([first]), np.array([second]))
        return EdgeAnswer(u, v, bool(member), None, self.version)

    def vertex(self, v: Label, budget: int | None, brief: bool = False) -> VertexAnswer:
        graph = self._whole.graph
        graph.check()
        if (vertex := graph.vertex(v)) is None:
            raise self._not_found(None, v)
        self._tally.add(0, False)
        member, named = self._whole.solved.vertices(np.array([vertex]))
        return self._vertex_answer(graph, v, bool(member[0]), None, named.vertices.tolist())

    def _columns(self, asked: list[columns.Column], budget: int | None) -> list[Columns]:
        graph, solved, count = self._whole.graph, self._whole.solved, len(asked[0])
        graph.check()
        member, counts = np.zeros(count, bool), np.zeros(count, np.int64)
        named: Numbers = np.empty(0, np.int64)
        us, found = graph.vertices_of(asked[0])
        if len(asked) == 2:
            vs, also_found = graph.vertices_of(asked[1])
            found &= also_found
            found[found] = graph.are_edges(us[found], vs[found])
            member[found] = solved.edges(us[found].astype(np.int64), vs[found].astype(np.int64))
        else:
            member[found], (counts[found], named) = solved.vertices(us[found].astype(np.int64))
        status = np.where(found, OK, NO_EDGE if len(asked) == 2 else NO_VERTEX).astype(np.int8)
        return [Columns(status, member, np.zeros(count, np.int64), counts, self._whole.adjacency.labels(named))]
