"""Two colours, so that every edge has one end of each. A vertex's colour is the parity of its depth in a search tree.

Varma and Yoshida, "Average Sensitivity of Graph Algorithms", section 7, show that no algorithm for this is stable: on
a path, one removal changes a constant share of the colours. This one is here to be measured against that bound.
"""

import numpy as np

from lca import columns
from lca.algorithms.search_trees import SearchTrees, breadth_first_trees
from lca.algorithms.solved import VertexSet
from lca.errors import UnsupportedError
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline
from lca.labels import show

SHOWN_VERTICES = 100


def two_coloring(adjacency: Adjacency, deadline: Deadline) -> VertexSet:
    """The vertices of colour 0, which the first vertex of each component has."""
    trees = breadth_first_trees(adjacency, deadline)
    if trees.odd_edge is None:
        return VertexSet(trees.depth % 2 == 0)
    cycle = _close_cycle(trees, *trees.odd_edge, deadline)
    names = [show(v) for v in columns.to_labels(adjacency.labels(np.array(cycle[:SHOWN_VERTICES])))]
    if len(cycle) > SHOWN_VERTICES:
        names.append("...")
    walk = " - ".join([*names, names[0]])
    raise UnsupportedError(
        f"the graph has no two-coloring, because it has an odd cycle of {len(cycle):,} edges: {walk}."
    )


def _close_cycle(trees: SearchTrees, u: int, v: int, deadline: Deadline) -> list[int]:
    """The ends of the edge have one depth, so their ways up meet after equally many steps."""
    left, right = [], []
    while u != v:
        deadline.check()
        left.append(u)
        right.append(v)
        u, v = trees.parent.item(u), trees.parent.item(v)
    return [u, *reversed(left), *right]
