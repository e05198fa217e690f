from lca.algorithms.edge_set import EdgeSet
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def spanning_forest(adjacency: Adjacency, seed: int, deadline: Deadline) -> EdgeSet: ...
