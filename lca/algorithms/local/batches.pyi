from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.local.spec import OracleSpec
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline

class Answers(NamedTuple):
    """`status` holds values of `Status`, and `vertices` the ids of the labels that were found.

    Item i names the next `named_counts[i]` vertices of `named`.
    """

    status: NDArray[np.uint8]
    member: NDArray[np.bool_]
    probes: NDArray[np.int64]
    vertices: NDArray[np.uint64]
    named_counts: NDArray[np.int64]
    named: NDArray[np.uint64]

def ask_many(
    spec: OracleSpec,
    graph: GraphOracle,
    keys: NDArray[np.uint64],
    is_text: NDArray[np.bool_],
    budget: int,
    deadline: Deadline,
    fetch_on_miss: bool,
    remembers: bool = False,
) -> Answers:
    """`keys` and `is_text` have two rows for pairs and one for vertices.

    With `fetch_on_miss`, each missing row is fetched alone, for a source where fetching many at once saves nothing.
    Each query starts cold, unless it `remembers`. That is for vertices only, and makes the probes meaningless.
    """
