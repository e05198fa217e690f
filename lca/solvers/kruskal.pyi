from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline
from lca.solvers.solved import Forest

def spanning_forest(adjacency: Adjacency, seed: int, deadline: Deadline) -> Forest: ...
