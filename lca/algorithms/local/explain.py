"""Turns the trace of one query into an explanation. Each family's subclass words the reason."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lca import columns
from lca.algorithms.local.queries import lowest_entries
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.local.trace import Trace
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import WeightRanking
from lca.kernel.deadline import Deadline
from lca.labels import Edge, Label, edge, element_order, label_order
from lca.models import Explanation, RankedEdge, Step, VertexAnswer

MOST_STEPS = 1_000
NEARBY_VERTICES = 100
MOST_DEPENDENCIES = 10_000
# Edges that were passed over are given at this many vertices, and this many at each.
UNTOUCHED_VERTICES, UNTOUCHED_EDGES = 24, 4


def rank_share(rank: int) -> float:
    """A 64-bit rank as a place from 0 to 1."""
    return (rank >> 11) / 2**53


class Explainer(ABC):
    """A finished trace, in labels."""

    def __init__(self, spec: OracleSpec, graph: GraphOracle, trace: Trace, deadline: Deadline) -> None:
        """`deadline` is for any further queries that the reason needs."""
        self.spec, self.graph, self.deadline = spec, graph, deadline
        self.steps, self.paths, self._dependencies = trace.steps(), trace.paths(), trace.dependencies()
        self._path_ends = np.cumsum(self.steps["length"])
        self.hidden: list[Label] = sorted(self.labels(trace.hidden()), key=label_order)

    @abstractmethod
    def reason(self, u: Label | None, answer: VertexAnswer) -> str:
        """One sentence about the pair of u and `answer.v`, or without u about that vertex."""

    def rank(self, u: Label | None, v: Label) -> float | None:
        """Of what was asked about, where the algorithm ranks it."""
        return None

    def degree(self, v: Label) -> int:
        return self.graph.degree(self.id(v))

    def taken_at(self, v: Label, first_only: bool = False) -> list[Step]:
        """The steps through v that ended in a yes, by phase. With `first_only`, those whose path starts at v."""
        numbers = self._taken_at(v)
        if first_only:
            numbers = numbers[self.paths[self._path_ends[numbers] - self.steps["length"][numbers]] == self.id(v)]
        return sorted(self._decode(numbers), key=lambda step: step.phase)

    def ruled_out_at(self, v: Label) -> list[Step]:
        """The steps that start at v and ended in a no, in order."""
        starts_here = self.paths[self._path_ends - self.steps["length"]] == self.id(v)
        return self._decode(np.flatnonzero(starts_here & (self.steps["taken"] == 0)))

    def first_neighbors(self, v: Label, most: int) -> list[Label]:
        return [self.graph.label(w) for w, *_ in lowest_entries(self.spec, self.graph, self.id(v), most)]

    def labels(self, vertices: NDArray[np.uint64]) -> list[Label]:
        return columns.to_labels(self.graph.labels(np.ascontiguousarray(vertices)))

    def id(self, v: Label) -> int:
        vertex = self.graph.vertex(v)
        if vertex is None:
            raise self.graph.failure()
        return vertex

    def explanation(self, u: Label | None, answer: VertexAnswer) -> Explanation:
        """`answer` is about the edge from u to `answer.v`, if there is a u."""
        # They come in the order of a salted table, and every process must show the same ones.
        ends = self.labels(self._dependencies[np.lexsort(self._dependencies.T)[:MOST_DEPENDENCIES]].ravel())
        asked = [answer.v] if u is None else [u, answer.v]
        steps = self.shown_steps(asked)
        return Explanation.model_construct(
            u=u,
            v=answer.v,
            member=answer.member,
            probes=answer.probes,
            version=answer.version,
            reason=self.reason(u, answer),
            rank=self.rank(u, answer.v),
            steps=steps,
            dependencies=sorted(map(edge, ends[::2], ends[1::2]), key=element_order),
            hidden=self.hidden,
            untouched=self.untouched([*asked, *(v for step in reversed(steps) for v in step.path)]),
            truncated=len(self.steps) > MOST_STEPS or len(self._dependencies) > MOST_DEPENDENCIES,
            **{field: getattr(answer, field) for field in self.spec.shape.fields},
        )

    def shown_steps(self, asked: list[Label]) -> list[Step]:
        """At most `MOST_STEPS`, in order. Those that decided the answer are kept first, and then the last ones."""
        wanted = [np.arange(len(self.steps))]
        if len(self.steps) > MOST_STEPS:
            taken = np.concatenate([self._taken_at(v) for v in asked])
            at_asked = np.concatenate([self._through(v) for v in asked])[-MOST_STEPS // 4 :]
            nearby = dict.fromkeys(v for step in self._decode(np.append(taken, at_asked[::-1])) for v in step.path)
            taken_nearby = [self._taken_at(v) for v in list(nearby)[:NEARBY_VERTICES]]
            wanted = [taken, *taken_nearby, at_asked, wanted[0][::-1][:MOST_STEPS]]
        numbers = list(dict.fromkeys(np.concatenate(wanted).tolist()))[:MOST_STEPS]
        return self._decode(np.array(sorted(numbers), np.intp))

    def scored(self, score: float) -> dict[str, Any]:
        """What a score of the view's ranking says, as fields of a step."""
        ranking = self.spec.ranking
        if isinstance(ranking, WeightRanking):
            return {"weight": score * ranking.sign}
        return {"degree_class": int(-score)} if ranking.reads_degrees and score else {}

    def _through(self, v: Label) -> NDArray[np.intp]:
        return self._path_ends.searchsorted(np.flatnonzero(self.paths == self.id(v)), "right")

    def _taken_at(self, v: Label) -> NDArray[np.intp]:
        through = self._through(v)
        return np.asarray(through[self.steps["taken"][through] == 1])

    def untouched(self, vertices: list[Label]) -> list[RankedEdge]:
        found: dict[Edge, RankedEdge] = {}
        for v in [v for v in dict.fromkeys(vertices) if v not in self.hidden][:UNTOUCHED_VERTICES]:
            at = self.id(v)
            touched = set(self._dependencies[(self._dependencies == at).any(axis=1)].ravel().tolist())
            entries = lowest_entries(self.spec, self.graph, at, len(touched) + UNTOUCHED_EDGES)
            for other, rank, score in [entry for entry in entries if entry[0] not in touched][:UNTOUCHED_EDGES]:
                w = self.graph.label(other)
                found.setdefault(edge(v, w), RankedEdge(u=v, v=w, rank=rank_share(rank), **self.scored(score)))
        return list(found.values())

    def _decode(self, numbers: NDArray[np.intp]) -> list[Step]:
        steps = []
        for step, end in zip(self.steps[numbers], self._path_ends[numbers], strict=True):
            path = [self.graph.label(vertex) for vertex in self.paths[end - step["length"] : end].tolist()]
            blocker = path[step["blocked_at"]] if step["blocked_at"] < len(path) else None
            phase, rank = int(step["phase"]), rank_share(int(step["rank"]))
            member, scored = bool(step["taken"]), self.scored(float(step["score"]))
            steps.append(Step(path=path, phase=phase, rank=rank, member=member, blocker=blocker, **scored))
        return steps
