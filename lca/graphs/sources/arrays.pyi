from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import GraphOracle
from lca.graphs.sources.indexes import Index

class ArrayGraph(GraphOracle):
    """The oracle over an `Adjacency`, whose vertex numbers are its ids. With `index`, rows come in that order."""

    def __init__(self, adjacency: Adjacency, index: Index | None = None) -> None: ...
    @property
    def adjacency(self) -> Adjacency: ...
