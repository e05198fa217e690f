from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline
from lca.solvers.solved import Matching

def lexicographic_matching(adjacency: Adjacency, maximum: Matching, deadline: Deadline) -> Matching:
    """`maximum` is any maximum matching. The answer does not depend on which."""
