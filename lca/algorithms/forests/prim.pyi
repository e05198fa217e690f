from lca.algorithms.forests.solved import Forest
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def prim_forest(adjacency: Adjacency, deadline: Deadline) -> Forest: ...
