"""By how much an edit changed the total weight of a scored local view, found without reading the rest of it."""

import struct
from itertools import starmap
from typing import Any

import numpy as np

from lca.algorithms.local.queries import ask
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.solved import total_weight
from lca.errors import BudgetExceededError
from lca.graphs.edits.net_edges import salted_pair
from lca.graphs.edits.overlay import Touched
from lca.graphs.oracle import GraphOracle, Mark
from lca.kernel.deadline import Deadline
from lca.models import Difference

SaltedIds = tuple[Any, Any, int]
"""Two vertices' ids as a `salted_pair`. On Redis an id is a label's key, which a user can choose."""


def weight_change(
    spec: OracleSpec,
    before: GraphOracle,
    after: GraphOracle,
    touched: Touched,
    difference: Difference,
    allowance: int,
    deadline: Deadline,
) -> float | None:
    """Given the pairs that moved. None if the queries need more probes than the allowance.

    A pair that stays counts too: an edge may have a new weight, and a pin may gain or lose its edge.
    """
    left, entered = _named_pairs(before, difference.removed), _named_pairs(after, difference.added)
    removed, added = _touched_pairs(touched.removed), _touched_pairs(touched.added)
    stayed = []
    for pair in (removed | added) - left - entered:
        u, v, _ = pair
        if pair in removed and pair in added:
            try:
                member, probes, _ = ask(spec, after, u, v, allowance, deadline) or (False, 0, [])
            except BudgetExceededError:
                return None
            allowance -= probes
        else:
            without_it = before if pair in added else after
            member = without_it.has_marks and without_it.mark_of(u, v) == Mark.PINNED
        if member:
            stayed.append(pair)
    gained = [after.weight(u, v) or 0.0 for u, v, _ in (*entered, *stayed)]
    return total_weight(np.array(gained + [-(before.weight(u, v) or 0.0) for u, v, _ in (*left, *stayed)]))


def _named_pairs(graph: GraphOracle, pairs: list[Any]) -> set[SaltedIds]:
    return set(starmap(salted_pair, (map(graph.vertex, pair) for pair in pairs)))


def _touched_pairs(ids: bytes) -> set[SaltedIds]:
    return set(starmap(salted_pair, struct.iter_unpack("QQ", ids)))
