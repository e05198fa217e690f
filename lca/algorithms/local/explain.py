"""Asks one query with a trace, and turns the trace into an explanation."""

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.algorithms.local.queries import lowest_entries
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.local.trace import Trace
from lca.algorithms.matching import explanations
from lca.graphs.oracle import GraphOracle
from lca.kernel import ranks
from lca.labels import Edge, Label, edge, element_order, label_order
from lca.models import Explanation, RankedEdge, Step, VertexAnswer

MOST_STEPS = 1_000
MOST_DEPENDENCIES = 10_000
# Edges that were passed over are given at this many vertices, and this many at each.
UNTOUCHED_VERTICES, UNTOUCHED_EDGES = 24, 4


class Explainer:
    """A finished trace, in labels."""

    def __init__(self, spec: OracleSpec, graph: GraphOracle, trace: Trace) -> None:
        self.spec, self._graph = spec, graph
        self._steps, self._dependencies = trace.steps(), trace.dependencies()
        self.hidden: list[Label] = sorted(self._labels(trace.hidden()), key=label_order)

    def degree(self, v: Label) -> int:
        return self._graph.degree(self._id(v))

    def taken_at(self, v: Label) -> list[Step]:
        """The steps through v that ended in a yes, by phase. Where vertices are ranked, v's own step alone."""
        paths = self._steps[:, 4:] if self.spec.oracle.ranks_edges else self._steps[:, 4:5]
        taken = self._steps[(paths == self._id(v)).any(axis=1) & (self._steps[:, 2] == 1)]
        return sorted(self._decode(taken), key=lambda step: step.phase)

    def first_neighbors(self, v: Label, most: int) -> list[Label]:
        return [self._graph.label(w) for w, _ in lowest_entries(self.spec, self._graph, self._id(v), most)]

    def explanation(self, u: Label | None, answer: VertexAnswer) -> Explanation:
        """`answer` is about the edge from u to `answer.v`, if there is a u."""
        steps = self._decode(self._steps[-MOST_STEPS:])
        ends = self._labels(self._dependencies[:MOST_DEPENDENCIES].ravel())
        dependencies = sorted(map(edge, ends[::2], ends[1::2]), key=element_order)
        truncated = len(self._steps) > MOST_STEPS or len(self._dependencies) > MOST_DEPENDENCIES
        asked = [answer.v] if u is None else [u, answer.v]
        return Explanation.model_construct(
            u=u,
            v=answer.v,
            member=answer.member,
            partner=answer.partner,
            cluster=answer.cluster,
            probes=answer.probes,
            version=answer.version,
            reason=explanations.reason(self, u, answer.v, answer.member),
            rank=self._rank(asked),
            steps=steps,
            dependencies=dependencies,
            hidden=self.hidden,
            untouched=self._untouched([*asked, *(v for step in reversed(steps) for v in step.path)]),
            truncated=truncated,
        )

    def _rank(self, asked: list[Label]) -> float | None:
        if self.spec.oracle.ranks_edges != (len(asked) == 2):
            return None
        return _share(ranks.rank(self.spec.seed, *asked))

    def _untouched(self, vertices: list[Label]) -> list[RankedEdge]:
        found: dict[Edge, RankedEdge] = {}
        for v in [v for v in dict.fromkeys(vertices) if v not in self.hidden][:UNTOUCHED_VERTICES]:
            at = self._id(v)
            touched = set(self._dependencies[(self._dependencies == at).any(axis=1)].ravel().tolist())
            entries = lowest_entries(self.spec, self._graph, at, len(touched) + UNTOUCHED_EDGES)
            for other, rank in [entry for entry in entries if entry[0] not in touched][:UNTOUCHED_EDGES]:
                w = self._graph.label(other)
                found.setdefault(edge(v, w), RankedEdge(u=v, v=w, rank=_share(rank)))
        return list(found.values())

    def _decode(self, rows: NDArray[np.uint64]) -> list[Step]:
        width = rows.shape[1] - 4
        labels = self._labels(rows[:, 4:].ravel())
        steps = []
        for i, (length, rank, member, blocked_at) in enumerate(rows[:, :4].tolist()):
            path = labels[i * width : i * width + length]
            blocker = path[blocked_at] if blocked_at < length else None
            steps.append(Step(path=path, phase=length // 2, rank=_share(rank), member=bool(member), blocker=blocker))
        return steps

    def _labels(self, vertices: NDArray[np.uint64]) -> list[Label]:
        return columns.to_labels(self._graph.labels(np.ascontiguousarray(vertices)))

    def _id(self, v: Label) -> int:
        vertex = self._graph.vertex(v)
        if vertex is None:
            raise self._graph.failure()
        return vertex


def _share(rank: int) -> float:
    return (rank >> 11) / 2**53
