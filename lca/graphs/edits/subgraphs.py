"""A whole graph without some of its vertices."""

import numpy as np
from numpy.typing import NDArray

from lca.graphs.adjacency import Adjacency
from lca.graphs.build.assemble import assemble
from lca.graphs.workspace import Workspace

# How many entries are looked at in one step.
BLOCK = 2**18


def induced(graph: Adjacency, stays: NDArray[np.bool_], workspace: Workspace) -> Adjacency:
    """The vertices that stay, with their attributes, and the edges and marks between them."""
    graph, number = graph.verified(), (np.cumsum(stays) - 1).astype(np.uint32)
    neighbors = workspace.empty(len(graph.neighbors), np.uint32)
    weights = workspace.empty(len(graph.weights), np.float64)
    degrees, count = np.zeros(graph.vertices, np.int64), 0
    for start in range(0, len(graph.neighbors), BLOCK):
        others = graph.neighbors[start : start + BLOCK]
        owners = graph.offsets.searchsorted(np.arange(start, start + len(others)), "right") - 1
        kept = np.flatnonzero(stays[owners] & stays[others])
        neighbors[count : count + len(kept)] = number[others[kept]]
        if len(weights):
            weights[count : count + len(kept)] = graph.weights[start + kept]
        np.add.at(degrees, owners[kept], 1)
        count += len(kept)
    labels = graph.labels(np.flatnonzero(stays))
    rows = assemble(labels, np.append(0, degrees[stays].cumsum()), neighbors[:count], weights[:count])
    (us, vs, kinds), (held_us, held_vs) = graph.marks(), graph.held()
    marked, held = stays[us] & stays[vs], stays[held_us] & stays[held_vs]
    return rows.with_attributes(
        marks=(number[us[marked]], number[vs[marked]], kinds[marked]),
        held=(number[held_us[held]], number[held_vs[held]]),
        capacities=graph.all_capacities()[stays],
        arrivals=graph.all_arrivals()[stays],
    )
