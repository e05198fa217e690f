from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.local.spec import OracleSpec
from lca.graphs.edits.overlay import Touched
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline

class Changes(NamedTuple):
    """The vertices whose partner or cluster differs. The other fields have a row for before and a row for after."""

    vertices: NDArray[np.uint64]
    member: NDArray[np.bool_]
    has_mate: NDArray[np.bool_]
    mate: NDArray[np.uint64]

def walk(
    spec: OracleSpec, before: GraphOracle, after: GraphOracle, touched: Touched, allowance: int, deadline: Deadline
) -> Changes | None:
    """None if a query passed the spec's budget, all of them passed the allowance, or time ran out."""
