from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.local.trace import Trace
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline

class Answers(NamedTuple):
    """`status` holds values of `Status`, and `vertices` the ids of the labels that were found."""

    status: NDArray[np.uint8]
    member: NDArray[np.bool_]
    probes: NDArray[np.int64]
    has_mate: NDArray[np.bool_]
    mate: NDArray[np.uint64]
    vertices: NDArray[np.uint64]

def ask(
    spec: OracleSpec, graph: GraphOracle, u: int | None, v: int, budget: int, seconds: float, trace: Trace | None = None
) -> tuple[bool, int, int | None] | None:
    """The member, probes and mate of the edge (u, v), or of the vertex v if u is None. None for a pair that is no edge.

    The exception of a query that stopped has its `probes`.
    """

def ask_cluster(
    spec: OracleSpec, graph: GraphOracle, v: int, budget: int, seconds: float
) -> tuple[NDArray[np.uint64], int]:
    """The members of the cluster of v, with the pivot last, and the probes."""

def lowest_entries(spec: OracleSpec, graph: GraphOracle, v: int, most: int) -> list[tuple[int, int]]:
    """The first neighbours of v in the spec's order, with their ranks."""

def ask_many(
    spec: OracleSpec,
    graph: GraphOracle,
    keys: NDArray[np.uint64],
    is_text: NDArray[np.bool_],
    budget: int,
    deadline: Deadline,
    fetch_on_miss: bool,
) -> Answers:
    """`keys` and `is_text` have two rows for edges and one for vertices.

    Missing rows are fetched for all the items together, a frontier at a time, unless the batch is `fetch_on_miss`.
    """
