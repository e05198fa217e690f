from lca.algorithms.edge_set import EdgeSet
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def prim_forest(adjacency: Adjacency, deadline: Deadline) -> EdgeSet: ...
