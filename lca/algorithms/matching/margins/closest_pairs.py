"""The chosen pairs of a whole weighted matching that have the smallest margins."""

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.close_calls import CloseCall, WeightedPair
from lca.algorithms.local.spec import OracleSpec
from lca.algorithms.matching.margins.hidden_edge import ends_without_edge
from lca.algorithms.matching.margins.rivals import rival_merits
from lca.algorithms.matching.scored_parameters import Weighted
from lca.algorithms.matching.solved import ScoredMatching
from lca.algorithms.matching.solvers.candidates import candidate_entries, free_places, merit_weights
from lca.algorithms.matching.solvers.entries import find_entries
from lca.graphs.adjacency import Adjacency
from lca.graphs.oracle import Mark
from lca.graphs.sources.arrays import ArrayGraph
from lca.kernel.deadline import Deadline

ANY_PROBES = 2**62
"""The whole graph has been read already, so only the time limit counts."""


def closest_pairs(
    adjacency: Adjacency, spec: OracleSpec, solved: ScoredMatching, limit: int, deadline: Deadline
) -> list[CloseCall]:
    chosen = solved.in_order[len(adjacency.marked(Mark.PINNED)[0]) :]
    us, vs = (chosen >> 32).astype(np.int64), (chosen & 0xFFFFFFFF).astype(np.int64)
    # What passes the range of a float is infinite, which is right for a margin.
    with np.errstate(over="ignore", invalid="ignore"):
        weights, margins = _margins(adjacency, spec.parameters, us, vs, limit, deadline)
        first = _smallest(margins, chosen, limit)
    graph = ArrayGraph(adjacency)

    def instead(u: int, v: int) -> list[WeightedPair]:
        found = ends_without_edge(spec, graph, u, v, ANY_PROBES, deadline)
        pairs = sorted(sorted((end, w)) for end, (partners, *_) in zip((u, v), found, strict=True) for w in partners)
        is_chosen = solved.edges(*np.array(pairs, np.int64).reshape(-1, 2).T)
        return [(a, b, graph.weight(a, b) or 0.0) for (a, b), old in zip(pairs, is_chosen, strict=True) if not old]

    listed = zip(*(column[first].tolist() for column in (us, vs, weights, margins)), strict=True)
    return [CloseCall(u, v, weight, True, margin, instead(u, v)) for u, v, weight, margin in listed]


def _margins(
    adjacency: Adjacency, given: Weighted, us: NDArray[np.int64], vs: NDArray[np.int64], limit: int, deadline: Deadline
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The true weight and the margin of each chosen edge. Beyond the `limit` smallest, a margin may be too large."""
    entries, counted = find_entries(adjacency, us, vs), merit_weights(adjacency, given)
    sign = 1.0 if given.prefer == "high" else -1.0
    weights = adjacency.weights[entries] if len(adjacency.weights) else np.ones(len(us))
    merits = sign * (weights if counted is adjacency.weights else counted[entries])
    places, allowed = free_places(adjacency, given), candidate_entries(adjacency, *given.limits())
    rivals = rival_merits(adjacency, given.seed, places, (us, vs), merits, counted, sign, allowed, limit, deadline)
    return weights, np.minimum(np.abs(merits - np.maximum(rivals[us], rivals[vs])), given.room_to_worsen(weights))


def _smallest(margins: NDArray[np.float64], pairs: NDArray[np.uint64], limit: int) -> NDArray[np.intp]:
    """The positions of the first `limit` finite margins, in the order of `close_calls.closest`."""
    order = np.where(np.isfinite(margins), np.rint(margins * 1e9), np.nan)
    cutoff = np.partition(order, limit - 1)[limit - 1] if limit < len(order) else np.nan
    near = np.flatnonzero(~np.isnan(order) if np.isnan(cutoff) else order <= cutoff)
    return near[np.lexsort((pairs[near], order[near]))[:limit]]
