from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.local.spec import OracleSpec
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline

class Costs(NamedTuple):
    """Each is -1 for a query that passed its budget.

    `paid` is what the theorem charges: the probes, the edge asked about, and the witnesses of the degrees that the
    query relied on. `decisive` counts the dependencies that the answer was built on, and not merely ruled out.
    """

    probes: NDArray[np.int64]
    paid: NDArray[np.int64]
    dependencies: NDArray[np.int64]
    decisive: NDArray[np.int64]

def query_costs(
    spec: OracleSpec,
    graph: GraphOracle,
    asked: NDArray[np.uint64],
    seeds: NDArray[np.uint64],
    removals: int,
    deadline: Deadline,
) -> Costs:
    """Asks each row of `asked`, an edge's two ids or a vertex's one, from cold and with its own seed.

    Its dependencies hold for `removals` edges that go at once.

    With `spec.index`, the graph has no edits and its rows are in the order of the one seed. That only saves time:
    the costs are those of a query without an index.
    """

def removal_changes(
    spec: OracleSpec,
    graph: GraphOracle,
    removed: NDArray[np.uint64],
    seeds: NDArray[np.uint64],
    deadline: Deadline,
) -> NDArray[np.int64]:
    """How many elements enter or leave the solution when the distinct edges `removed[i]` go, or -1 past the budget.

    It is quickest when equal seeds stand together.
    """
