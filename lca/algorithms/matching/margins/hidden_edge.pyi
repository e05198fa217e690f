from lca.algorithms.local.spec import OracleSpec
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline

def ends_without_edge(
    spec: OracleSpec, graph: GraphOracle, u: int, v: int, budget: int, deadline: Deadline
) -> list[tuple[list[int], bool, bool]]:
    """For u and then v: its partners in order, whether it is full, and whether the last of them is no pin.

    The edge must have no mark, and a weight within the view's limits.
    """
