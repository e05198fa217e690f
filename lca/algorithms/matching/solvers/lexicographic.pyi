from lca.algorithms.matching.solved import Matching
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def lexicographic_matching(adjacency: Adjacency, maximum: Matching, deadline: Deadline) -> Matching:
    """`maximum` is any maximum matching. The answer does not depend on which."""
