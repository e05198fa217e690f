class SolutionOracle:
    """The base of every local algorithm. Python only names its subclasses: `queries` asks them."""

    PROBES_PER_SOLVED_ITEM: float
    """Solving takes about as long, for each edge and each vertex of the graph, as this many probes."""
