"""By how much an edit changed the total weight of a scored local view, found without reading the rest of it."""

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.local.queries import ask
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.solved import total_weight
from lca.errors import BudgetExceededError
from lca.graphs.edits.overlay import Touched
from lca.graphs.oracle import GraphOracle, Mark
from lca.kernel.deadline import Deadline


def weight_change(
    spec: OracleSpec,
    before: GraphOracle,
    after: GraphOracle,
    touched: Touched,
    moved: tuple[NDArray[np.uint64], NDArray[np.uint64]],
    allowance: int,
    deadline: Deadline,
) -> float | None:
    """`moved` are the pairs that left and those that entered. None if the queries need more probes than the allowance.

    A pair that stays counts too: an edge may have a new weight, and a pin may gain or lose its edge.
    """
    left, entered, removed, added = (_pairs(ids) for ids in (*moved, touched.removed, touched.added))
    stayed = []
    for u, v in (removed | added) - left - entered:
        if (u, v) in removed and (u, v) in added:
            try:
                member, probes, _ = ask(spec, after, u, v, allowance, deadline) or (False, 0, [])
            except BudgetExceededError:
                return None
            allowance -= probes
        else:
            without_it = before if (u, v) in added else after
            member = without_it.has_marks and without_it.mark_of(u, v) == Mark.PINNED
        if member:
            stayed.append((u, v))
    gained = [after.weight(u, v) or 0.0 for u, v in (*entered, *stayed)]
    return total_weight(np.array(gained + [-(before.weight(u, v) or 0.0) for u, v in (*left, *stayed)]))


def _pairs(ids: NDArray[np.uint64]) -> set[tuple[int, int]]:
    return {(u, v) if u < v else (v, u) for u, v in ids.tolist()}
