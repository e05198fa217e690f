"""The margin of one pair. An edge is chosen if it comes before the edges that would fill its ends without it."""

import math
from typing import NamedTuple

from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.matching.margins.hidden_edge import ends_without_edge
from lca.algorithms.matching.scored_parameters import Weighted
from lca.graphs.oracle import GraphOracle
from lca.kernel.deadline import Deadline


class Margin(NamedTuple):
    size: float
    """Infinite if no change to the weight would flip the answer."""
    rival: int | None = None
    """The far end of the edge that it must beat. None if the view's limit comes first, or there is no such edge."""


def merit(given: Weighted, weight: float, is_held: bool) -> float:
    return (weight if given.prefer == "high" else -weight) + given.switching_cost * is_held


def _edge_merit(given: Weighted, graph: GraphOracle, u: int, v: int) -> float:
    weight = graph.weight(u, v)
    assert weight is not None
    return merit(given, weight, given.reads_holds() and graph.is_held(u, v))


def pair_margin(spec: OracleSpec, graph: GraphOracle, u: int, v: int, member: bool, deadline: Deadline) -> Margin:
    """Of an edge that has no mark, and a weight within the view's limits."""
    given: Weighted = spec.parameters
    to_beat, rival = -math.inf, None
    found = ends_without_edge(spec, graph, u, v, spec.working_budget, deadline)
    for end, (partners, is_full, has_chosen) in zip((u, v), found, strict=True):
        if is_full and not has_chosen:
            return Margin(math.inf)
        if is_full and (last := _edge_merit(given, graph, end, partners[-1])) > to_beat:
            to_beat, rival = last, partners[-1]
    gap, weight = abs(_edge_merit(given, graph, u, v) - to_beat), graph.weight(u, v)
    assert weight is not None
    may_worsen, may_improve = given.room_to_worsen(weight), given.room_to_improve(weight)
    if member:
        return Margin(gap, rival) if gap <= may_worsen else Margin(may_worsen)
    return Margin(gap, rival) if gap <= may_improve else Margin(math.inf)
