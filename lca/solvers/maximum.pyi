from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline
from lca.solvers.solved import Matching

def maximum_matching(adjacency: Adjacency, deadline: Deadline) -> Matching: ...
