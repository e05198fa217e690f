"""Two colours, so that every edge has one end of each. A vertex's colour is the parity of its depth in a search tree.

Varma and Yoshida, "Average Sensitivity of Graph Algorithms", section 7, show that no algorithm for this is stable: on
a path, one removal changes a constant share of the colours. This one is here to be measured against that bound.
"""

from lca.algorithms.odd_cycles import describe_odd_cycle
from lca.algorithms.search_trees import breadth_first_trees
from lca.algorithms.solved import VertexSet
from lca.errors import UnsupportedError
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline


def two_coloring(adjacency: Adjacency, deadline: Deadline) -> VertexSet:
    """The vertices of colour 0, which the first vertex of each component has."""
    trees = breadth_first_trees(adjacency, deadline)
    if trees.odd_edge is None:
        return VertexSet(trees.depth % 2 == 0)
    cycle = describe_odd_cycle(adjacency, trees, deadline)
    raise UnsupportedError(f"the graph has no two-coloring, because it has {cycle}.")
