import numpy as np
from numpy.typing import NDArray

from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.local.trace import Trace
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline

def ask(
    spec: OracleSpec,
    graph: GraphOracle,
    u: int | None,
    v: int,
    budget: int,
    deadline: Deadline,
    trace: Trace | None = None,
    keep_gil: bool = False,
) -> tuple[bool, int, list[int]] | None:
    """About the pair (u, v), or the vertex v if u is None: the member, the probes, and the vertices that it names.

    None for a pair that cannot be asked about. The exception of a query that stopped has its `probes`.
    `keep_gil` is for a query so short that taking the GIL back would cost more than the query.
    """

def ask_members(
    spec: OracleSpec, graph: GraphOracle, v: int, budget: int, deadline: Deadline
) -> tuple[NDArray[np.uint64], int]:
    """The members of the cluster of v, with the one that names it last, and the probes."""

def lowest_entries(spec: OracleSpec, graph: GraphOracle, v: int, most: int) -> list[tuple[int, int, float]]:
    """The first neighbours of v in the view's ranking, with their ranks and scores."""
