from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.models import Torus

class TorusGraph(GraphOracle):
    """A vertex's id is its label. With `order`, each row is sorted as it is computed."""

    def __init__(self, torus: Torus, ranking: Ranking | None = None) -> None: ...
    def adjacency(self) -> Adjacency: ...
