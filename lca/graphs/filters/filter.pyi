from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import GraphOracle, Wrapper

class FilteredGraph(Wrapper): ...

class Filter:
    """Hides some vertices from an algorithm."""

    def over(self, graph: GraphOracle) -> FilteredGraph: ...
    def apply(self, adjacency: Adjacency) -> Adjacency:
        """The whole graph without the edges of the hidden vertices."""

    def describe(self) -> str:
        """What it lets through, for a guarantee: "the vertices of degree below 5"."""

    def why_hidden(self, degree: int) -> str:
        """For an explanation."""
