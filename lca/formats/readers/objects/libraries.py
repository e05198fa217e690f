"""The graphs of networkx and igraph."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from lca import columns
from lca.errors import InvalidRequestError
from lca.formats.load import Load
from lca.formats.messages import same_name
from lca.formats.readers.objects import pairs

_MOST_ATTRIBUTES = 100
# The second is where igraph keeps the nodes of a networkx graph.
_IGRAPH_NAMES = ("name", "_nx_name")


def read_networkx(graph: Any, load: Load) -> None:
    load.format = "networkx"
    load.allow_options("weight")
    key = load.options.weight or "weight"
    seen: dict[Any, Any] = {}

    def rows() -> Iterator[tuple[Any, ...]]:
        for u, v, attributes in graph.edges(data=True):
            if attributes and len(seen) < _MOST_ATTRIBUTES:
                seen.update(attributes)
            yield (u, v, attributes[key]) if key in attributes else (u, v)

    pairs.add_vertices(pairs.batches(graph), load)
    pairs.add_pairs(pairs.batches(rows()), load)
    pairs.note_attributes(seen, key, load)


def without_edge_keys(edges: Iterable[Any]) -> Iterable[Any]:
    """A networkx multigraph gives each edge a key as its third item, which is no weight."""
    is_view = type(edges).__module__.startswith("networkx.") and "MultiEdge" in type(edges).__name__
    return (edge[:2] + edge[3:] for edge in edges) if is_view and getattr(edges, "keys", False) else edges


def read_igraph(graph: Any, load: Load) -> None:
    """The labels are the vertices' names if they have any, and else their numbers from 0."""
    load.format = "igraph"
    load.allow_options("weight", "labels")
    key = str(load.options.weight or "weight")
    labels = _igraph_labels(graph, load)
    load.add_vertices(labels)
    attributes = {name: graph.es[0][name] for name in graph.es.attributes()} if graph.ecount() else {}
    weights = None
    if key in attributes and load.wants_weights:
        weights = pairs.weights_of([1 if weight is None else weight for weight in graph.es[key]], 0)
    ends = np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)
    load.add_edges(labels.take(ends[:, 0]), labels.take(ends[:, 1]), weights)
    pairs.note_attributes({name: v for name, v in attributes.items() if not name.startswith("_nx_")}, key, load)


def _igraph_labels(graph: Any, load: Load) -> columns.Column:
    attribute = next((name for name in _IGRAPH_NAMES if name in graph.vs.attributes()), None)
    if attribute is None or load.options.labels == "id":
        return pa.array(np.arange(graph.vcount()))
    labels = pairs.labels_of(graph.vs[attribute], "vertices", 0)
    first: dict[object, int] = {}
    for vertex, name in enumerate(labels.to_pylist()):
        if first.setdefault(name, vertex) != vertex:
            raise InvalidRequestError(same_name(name, first[name], vertex, None).detail)
    return labels
