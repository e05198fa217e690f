import numpy as np
from numpy.typing import NDArray

from lca.algorithms.local.spec import OracleSpec
from lca.graphs.edits.overlay import Touched
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline

class Walk:
    """The base of each family's rule for how a difference spreads."""

def walk(
    spec: OracleSpec, before: GraphOracle, after: GraphOracle, touched: Touched, allowance: int, deadline: Deadline
) -> tuple[NDArray[np.uint64], NDArray[np.uint64]] | None:
    """The elements that left and those that entered, as rows of two ids. A vertex is its id twice.

    None if a question passed the view's budget, or all of them the `allowance` of probes or the deadline.
    """
