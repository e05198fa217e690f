from lca.graphs.edits.overlay import Overlay
from lca.graphs.oracle import GraphOracle, Wrapper

class EditedGraph(Wrapper):
    """`base` after the first `version` deltas of `overlay`."""

    def __init__(self, base: GraphOracle, overlay: Overlay, version: int) -> None: ...
