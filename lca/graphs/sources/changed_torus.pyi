from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.models import Torus

REMOVED: int

class ChangedTorus(GraphOracle):
    """The torus with these changes. Only the rows that they do not name can be in the order of `ranking`."""

    def __init__(self, torus: Torus, changes: Adjacency, ranking: Ranking | None = None) -> None: ...
