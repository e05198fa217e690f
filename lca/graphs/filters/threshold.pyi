from lca.graphs.oracle import GraphOracle, Wrapper

class ThresholdGraph(Wrapper):
    """`base` with each vertex of degree `threshold` or more marked as hidden."""

    threshold: float
    def __init__(self, base: GraphOracle, threshold: float) -> None: ...
