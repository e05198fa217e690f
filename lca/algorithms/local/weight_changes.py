"""By how much an edit changed the total weight of a scored local view, found without reading the rest of it."""

import struct
from collections.abc import Iterable
from typing import Any

import numpy as np

from lca.algorithms.local.queries import ask
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.solved import total_weight
from lca.errors import BudgetExceededError
from lca.graphs.edits.overlay import Touched
from lca.graphs.oracle import GraphOracle, Mark
from lca.kernel.deadline import Deadline
from lca.models import Difference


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
    removed, added = (set(map(_in_order, struct.iter_unpack("QQ", ids))) for ids in (touched.removed, touched.added))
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


def _named_pairs(graph: GraphOracle, pairs: list[Any]) -> set[tuple[int, int]]:
    return {_in_order(map(graph.vertex, pair)) for pair in pairs}


def _in_order(ends: Iterable[Any]) -> tuple[int, int]:
    u, v = ends
    return (u, v) if u < v else (v, u)
