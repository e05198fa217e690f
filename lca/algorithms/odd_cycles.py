"""Shows a user why a graph has no two sides."""

import numpy as np

from lca import columns
from lca.algorithms.search_trees import SearchTrees
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline
from lca.labels import show

SHOWN_VERTICES = 100


def describe_odd_cycle(adjacency: Adjacency, trees: SearchTrees, deadline: Deadline) -> str:
    """The cycle that the trees' odd edge closes."""
    assert trees.odd_edge is not None
    cycle = _close_cycle(trees, *trees.odd_edge, deadline)
    names = [show(v) for v in columns.to_labels(adjacency.labels(np.array(cycle[:SHOWN_VERTICES])))]
    if len(cycle) > SHOWN_VERTICES:
        names.append("...")
    return f"an odd cycle of {len(cycle):,} edges: {' - '.join([*names, names[0]])}"


def _close_cycle(trees: SearchTrees, u: int, v: int, deadline: Deadline) -> list[int]:
    """The ends of the edge have one depth, so their ways up meet after equally many steps."""
    left, right = [], []
    while u != v:
        deadline.check()
        left.append(u)
        right.append(v)
        u, v = trees.parent.item(u), trees.parent.item(v)
    return [u, *reversed(left), *right]
