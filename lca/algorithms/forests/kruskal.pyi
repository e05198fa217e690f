from lca.algorithms.forests.solved import Forest
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline

def spanning_forest(adjacency: Adjacency, seed: int, deadline: Deadline) -> Forest: ...
