"""The answers that come as columns: batches, solutions and exports. Each wraps an Arrow table."""

from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import orjson
import pyarrow as pa
from numpy.typing import NDArray

from lca import columns
from lca.errors import BY_CODE, InvalidRequestError
from lca.labels import Edge, Element, Label, edge, element_order, label, show

if TYPE_CHECKING:
    import networkx as nx
    import pandas as pd

STATUSES = ("ok", "vertex-not-found", "edge-not-found", "budget-exceeded")
_FAILURES = {
    "vertex-not-found": "is not a vertex of the graph",
    "edge-not-found": "is not an edge of the graph",
    "budget-exceeded": "passed its budget of probes or the time limit",
}
ElementKind = Literal["edge", "vertex", "cluster"]
ELEMENT_COLUMNS: dict[ElementKind, list[str]] = {"edge": ["u", "v"], "vertex": ["v"], "cluster": ["v", "cluster"]}


class Batch:
    """Answers in the order asked, as NumPy columns.

    Attributes:
        version: The version of the graph that gave every answer.
    """

    def __init__(self, table: pa.Table) -> None:
        self._table = table
        self.version = int(table.schema.metadata[b"version"])

    def __len__(self) -> int:
        return int(self._table.num_rows)

    def __repr__(self) -> str:
        return f"<Batch of {len(self):,} answers at version {self.version}>"

    @cached_property
    def member(self) -> NDArray[Any]:
        """Whether each item is in the solution. Boolean, unless an item failed: then objects, with None for it."""
        return np.asarray(self._table["member"])

    @cached_property
    def probes(self) -> NDArray[np.int64] | None:
        """The probes of each query. None for a view that is not local."""
        probes = self._table["probes"]
        return None if probes.type == pa.null() else np.asarray(probes)

    @cached_property
    def status(self) -> NDArray[np.object_]:
        """Each is "ok" or an error code."""
        return np.asarray(self._table["status"])

    @cached_property
    def partner(self) -> NDArray[np.object_] | None:
        """Each vertex's partner, or None where it has none. None unless the batch asked a matching about vertices."""
        return self._labels("partner")

    @cached_property
    def partners(self) -> NDArray[np.object_] | None:
        """A list for each vertex, or None where it failed. None unless a scored matching was asked about vertices."""
        if "partners" not in self._table.column_names:
            return None
        lists = self._table["partners"].combine_chunks()
        labels, bounds = columns.to_labels(lists.values), lists.offsets.to_pylist()
        each = np.fromiter((labels[start:end] for start, end in pairwise(bounds)), object, len(lists))
        each[np.asarray(lists.is_null())] = None
        return each

    @cached_property
    def weights(self) -> NDArray[np.object_] | None:
        """Beside `partners`, the weight of each pair."""
        if "weights" not in self._table.column_names:
            return None
        return np.fromiter(self._table["weights"].to_pylist(), object, len(self))

    @cached_property
    def cluster(self) -> NDArray[np.object_] | None:
        """The name of each vertex's cluster. None unless the batch asked a clustering about vertices."""
        return self._labels("cluster")

    def to_arrow(self) -> pa.Table:
        """The same columns as a table. Its metadata has `version`."""
        return self._table

    def to_pandas(self) -> "pd.DataFrame":
        """The same columns as a data frame, with a row for each item. A missing value does not round the integers."""
        frame = columns.to_frame(self._table)
        for name in {"partners", "weights"}.intersection(frame):
            frame[name] = np.fromiter(self._table[name].to_pylist(), object, len(self))
        return frame

    def _labels(self, name: str) -> NDArray[np.object_] | None:
        if name not in self._table.column_names:
            return None
        return np.array(columns.to_labels(self._table[name].combine_chunks()), dtype=object)


def check_batch(batch: Batch, *asked: columns.Column) -> Batch:
    """Raise the error of the first item that failed, if any did."""
    if not batch.to_arrow()["member"].null_count:
        return batch
    i = int(np.argmax(batch.status != "ok"))
    item = ", ".join(show(columns.to_labels(labels[i : i + 1])[0]) for labels in asked)
    code = batch.status[i]
    raise BY_CODE[code](f"item {i} ({item}) {_FAILURES[code]}. Pass strict=False to get a status for each item.")


class Solution:
    """A view's solution, or a page or part of it, sorted. It can be iterated, and `in` takes an edge either way round.

    Attributes:
        size: The number of elements that it holds.
        weight: In a scored matching, the sum of their weights. Otherwise None.
        next: Pass it as `after` for the next page, which is of the same version. None if no page follows.
        version: The version of the graph that was solved.
        cursor: Pass it to the view's `changes` to learn what has changed since.
    """

    def __init__(self, table: pa.Table) -> None:
        self._table = table
        self.size = int(table.num_rows)
        metadata = table.schema.metadata
        self.weight = float(metadata[b"weight"]) if b"weight" in metadata else None
        self.next: str | None = metadata[b"next"].decode() if b"next" in metadata else None
        self.version = int(metadata[b"version"])
        self.cursor: str = metadata[b"cursor"].decode()

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[Element]:
        return iter(self.elements)

    def __contains__(self, element: Any) -> bool:
        """An edge counts either way round, and a label in either spelling."""
        names = _label_columns(self._table)
        try:
            if names == ELEMENT_COLUMNS["vertex"]:
                wanted: Element = label(element)
            else:
                u, v = map(label, element if columns.is_list(element) else ())
                wanted = edge(u, v) if names == ELEMENT_COLUMNS["edge"] else (u, v)
        except (InvalidRequestError, ValueError):
            return False
        at = bisect_left(self.elements, element_order(wanted), key=element_order)
        return self.elements[at : at + 1] == [wanted]

    def __repr__(self) -> str:
        return f"<Solution of {self.size:,} elements at version {self.version}>"

    @cached_property
    def elements(self) -> list[Element]:
        """Edges as `(u, v)`, vertices as labels, and a clustering as `(vertex, cluster)`."""
        return table_elements(self._table)

    def to_arrow(self) -> pa.Table:
        """The columns `u` and `v` for edges, `v` for vertices, and `v` and `cluster` for a clustering.

        A scored matching also has `weight`. Labels are int64, or strings if any label of the graph is text. The
        metadata has `version` and `cursor`.
        """
        return self._table

    def to_pandas(self) -> "pd.DataFrame":
        """The columns of `to_arrow` as a data frame."""
        return columns.to_frame(self._table)

    def to_networkx(self) -> "nx.Graph":
        """The edges, or the vertices. A scored matching sets the attribute `weight`, and a clustering `cluster`."""
        import networkx as nx

        graph = nx.Graph()
        pairs: list[Any] = self.elements
        if "weight" in self._table.column_names:
            weights = self._table["weight"].to_pylist()
            graph.add_weighted_edges_from((u, v, weight) for (u, v), weight in zip(pairs, weights, strict=True))
        elif self._table.column_names == ELEMENT_COLUMNS["edge"]:
            graph.add_edges_from(self.elements)
        elif self._table.column_names == ELEMENT_COLUMNS["vertex"]:
            graph.add_nodes_from(self.elements)
        else:
            graph.add_nodes_from((v, {"cluster": cluster}) for v, cluster in pairs)
        return graph


class Export:
    """One version of a graph, sorted, with each pair in label order. A load or a sync takes it as that same graph.

    Attributes:
        bipartite: Whether the graph was loaded with two sides.
        vertices: The vertices that have no edge.
        pinned: The pairs that are marked as belonging together.
        forbidden: The pairs that are marked as staying apart.
        capacities: Each vertex that has a capacity of its own, as `(v, capacity)`.
        held: The edges that are held.
        version: The version that it holds.
        cursor: The cursor of that version.
    """

    def __init__(self, edges: pa.Table, rest: bytes, version: int, cursor: str) -> None:
        """`rest` is the export's JSON without its edges."""
        self._table, self.version, self.cursor = edges, version, cursor
        fields = orjson.loads(rest)
        self.bipartite: bool = fields["bipartite"]
        self.vertices: list[Label] = [label(v) for v in fields["vertices"]]
        self.pinned: list[Edge] = [(label(u), label(v)) for u, v in fields["pinned"]]
        self.forbidden: list[Edge] = [(label(u), label(v)) for u, v in fields["forbidden"]]
        self.capacities: list[tuple[Label, int]] = [(label(v), int(most)) for v, most in fields["capacities"]]
        self.held: list[Edge] = [(label(u), label(v)) for u, v in fields.get("held", [])]

    def __repr__(self) -> str:
        return f"<Export of {self._table.num_rows:,} edges at version {self.version}>"

    @cached_property
    def edges(self) -> list[tuple[Label, Label, float]]:
        """Each edge as `(u, v, weight)`."""
        sources, targets = (columns.to_labels(self._table[name].combine_chunks()) for name in ("source", "target"))
        return list(zip(sources, targets, self._table["weight"].to_numpy().tolist(), strict=True))

    def to_arrow(self) -> pa.Table:
        """The edges alone, as `source`, `target` and `weight`. Labels are int64, or strings if any label is text."""
        return self._table

    def to_pandas(self) -> "pd.DataFrame":
        """The columns of `to_arrow` as a data frame."""
        return columns.to_frame(self._table)

    def to_networkx(self) -> "nx.Graph":
        """Every vertex and edge, with the attributes `weight` and, where a vertex has its own, `capacity`.

        A mark need not be on an edge, so the marks are the graph's attributes `pinned` and `forbidden`. If any
        edges are held, they are its attribute `held`.
        """
        import networkx as nx

        graph = nx.Graph(pinned=list(self.pinned), forbidden=list(self.forbidden))
        if self.held:
            graph.graph["held"] = list(self.held)
        graph.add_weighted_edges_from(self.edges)
        graph.add_nodes_from(self.vertices)
        nx.set_node_attributes(graph, dict(self.capacities), "capacity")
        return graph


def _label_columns(table: pa.Table) -> list[str]:
    return [name for name in table.column_names if name != "weight"]


def table_elements(table: pa.Table) -> list[Element]:
    labels = [columns.to_labels(table[name].combine_chunks()) for name in _label_columns(table)]
    return labels[0] if len(labels) == 1 else list(zip(*labels, strict=True))
