from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline
from lca.solvers.solved import Forest

def prim_forest(adjacency: Adjacency, deadline: Deadline) -> Forest: ...
