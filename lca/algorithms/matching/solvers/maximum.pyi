from lca.algorithms.matching.solved import Matching
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def maximum_matching(adjacency: Adjacency, deadline: Deadline) -> Matching: ...
