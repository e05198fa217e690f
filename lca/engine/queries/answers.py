"""What answers for one view at one version, and the pieces of an answer that both kinds share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.algorithms.table import Definition
from lca.engine.queries.tally import Tally
from lca.errors import EdgeNotFoundError, VertexNotFoundError
from lca.graphs.oracle import GraphOracle
from lca.labels import Label, show
from lca.models import EdgeAnswer, VertexAnswer
from lca.results import STATUSES, Batch

OK, NO_VERTEX, NO_EDGE, OVER_BUDGET = range(len(STATUSES))


class NotBriefError(Exception):
    """A query needs more than a caller that must not wait can allow it. It was not counted."""


class Columns(NamedTuple):
    """Part of a batch. `status` numbers `STATUSES`. Item i names the next `named_counts[i]` labels of `named`."""

    status: NDArray[np.int8]
    member: NDArray[np.bool_]
    probes: NDArray[np.int64]
    named_counts: NDArray[np.int64]
    named: columns.Column
    weights: NDArray[np.float64] | None = None
    """Beside `named`, for the vertices of a scored matching."""


class Answerer(ABC):
    """Every question is counted, even one about what is not in the graph."""

    rows_in_process = True
    """No answer waits for a network or a user's code."""

    def __init__(self, definition: Definition, version: int, tally: Tally) -> None:
        self.algorithm, self.version, self._tally = definition.algorithm, version, tally

    @abstractmethod
    def edge(self, u: Label, v: Label, budget: int | None, brief: bool = False) -> EdgeAnswer: ...

    @abstractmethod
    def vertex(self, v: Label, budget: int | None, brief: bool = False) -> VertexAnswer: ...

    @abstractmethod
    def _columns(self, asked: list[columns.Column], budget: int | None) -> Sequence[Columns]: ...

    def batch(self, asked: list[columns.Column], budget: int | None) -> Batch:
        """`asked` has two columns for edges and one for vertices."""
        parts = self._columns(asked, budget)
        status = np.concatenate([part.status for part in parts])
        member = np.concatenate([part.member for part in parts])
        probes = np.concatenate([part.probes for part in parts])
        self._tally.add_many(probes, (status == OVER_BUDGET).view(np.uint8))
        table = {
            "member": pa.array(member, mask=status != OK if status.any() else None),
            "probes": pa.array(probes) if self.algorithm.local else pa.nulls(len(probes)),
            "status": pa.DictionaryArray.from_arrays(status, pa.array(STATUSES), safe=False),
        }
        if len(asked) == 1 and self.algorithm.shape.fields:
            counts = np.concatenate([part.named_counts for part in parts])
            named = columns.concatenate(part.named for part in parts)
            table |= self.algorithm.shape.columns(counts, named, failed=status != OK)
            if weights := [part.weights for part in parts if part.weights is not None]:
                table["weights"] = self.algorithm.shape.lists(counts, pa.array(np.concatenate(weights)), status != OK)
        return Batch(pa.table(table, metadata={"version": str(self.version)}))

    def _vertex_answer(
        self, graph: GraphOracle, v: Label, member: bool, probes: int | None, named: list[int]
    ) -> VertexAnswer:
        answer, shape = VertexAnswer(v, member, probes, self.version), self.algorithm.shape
        if shape.fields:
            shape.fill_in(answer, [graph.label(vertex) for vertex in named])
        if shape.scored and (own := graph.vertex(v)) is not None:
            answer.weights = [graph.weight(own, other) or 0.0 for other in named]
        return answer

    def _weights(
        self, graph: GraphOracle, vertices: NDArray[np.uint64], counts: NDArray[np.int64], named: NDArray[np.uint64]
    ) -> NDArray[np.float64] | None:
        """Of the pairs of each vertex with the next `counts` of `named`, in a scored matching."""
        return np.nan_to_num(graph.weights(np.repeat(vertices, counts), named)) if self.algorithm.shape.scored else None

    @abstractmethod
    def _similar(self, graph: GraphOracle, v: Label, brief: bool) -> Label | None:
        """A vertex that may have been meant."""

    def _not_found(self, graph: GraphOracle, u: Label | None, v: Label, brief: bool = False) -> Exception:
        unknown = [end for end in dict.fromkeys((u, v)) if end is not None and graph.vertex(end) is None]
        hints = [did_you_mean(self._similar(graph, end, brief)) for end in unknown]
        self._tally.add(0, False)
        if unknown and (u is None or self.algorithm.any_pair):
            return no_vertex(unknown[0], self.version, hints[0])
        causes = "".join(f" {show(end)} is not a vertex.{hint}" for end, hint in zip(unknown, hints, strict=True))
        pair = f"({show(u)}, {show(v)})"
        return EdgeNotFoundError(f"{pair} is not an edge of the graph at version {self.version}.{causes}")


def did_you_mean(*similar: Label | None) -> str:
    shown = [show(v) for v in similar if v is not None]
    return f" Did you mean {' or '.join(shown)}?" if shown else ""


def no_vertex(v: Label, version: int, hint: str = "") -> VertexNotFoundError:
    return VertexNotFoundError(f"{show(v)} is not a vertex of the graph at version {version}.{hint}")
