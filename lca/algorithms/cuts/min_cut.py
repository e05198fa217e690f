"""The stable global minimum cut: a small cut, drawn with probability proportional to exp(-alpha * size).

Varma and Yoshida, "Average Sensitivity of Graph Algorithms", section 4. With OPT the size of a minimum cut:

1. alpha = (2 + 1/epsilon) * ln(n) / OPT                                  `connectivity`, `_alpha`
2. List the cuts of at most (2 + 7 epsilon) * OPT + 2 epsilon edges.      `size_limit`, `CutSampler`
3. Draw one of them by the exponential mechanism.                         `CutSampler`

Step 2 leaves out the sizes whose total chance is negligible, since they hold nearly all the cuts. A disconnected graph
has OPT = 0, and gets a coin for each component instead (`_toss_coins`).
"""

import itertools
import math

import numpy as np
from numpy.typing import NDArray

from lca.algorithms.cuts.cut_sampler import CutSampler, vertex_ranks
from lca.algorithms.cuts.solved import Cut
from lca.algorithms.cuts.unit_flow import connectivity
from lca.algorithms.search_trees import SearchTrees, breadth_first_trees
from lca.algorithms.solved import Flags
from lca.errors import UnsupportedError
from lca.graphs.adjacency import Adjacency
from lca.kernel.deadline import Deadline
from lca.kernel.tags import CUT_TAG, FIRST_COIN_TAG

NEGLIGIBLE_CHANCE = 1e-4
# Already leaves a larger cut no chance, and keeps a tiny epsilon from making alpha infinite.
MAX_ALPHA = 1e6


def min_cut(adjacency: Adjacency, seed: int, epsilon: float, deadline: Deadline) -> Cut:
    """The smaller side. Of two equal sides, the one without the first vertex."""
    if adjacency.vertices < 2:
        raise UnsupportedError(f"a cut needs at least 2 vertices, and the graph has {adjacency.vertices}.")
    trees = breadth_first_trees(adjacency, deadline)
    side = _toss_coins(adjacency, trees, seed) if trees.components > 1 else _draw(adjacency, seed, epsilon, deadline)
    if side[0]:
        side = ~side
    return Cut(side if 2 * np.count_nonzero(side) <= adjacency.vertices else ~side)


def size_limit(vertices: int, smallest: int, minimum_cuts: int, epsilon: float) -> int:
    """The size up to which cuts are listed: the paper's, or less if the larger ones have a negligible chance.

    There are at most n^(2c / smallest) cuts of c edges, by Karger's theorem, and at most n^c.
    """
    alpha, tail = _alpha(vertices, smallest, epsilon), 0.0
    for c in range(math.floor((2 + 7 * epsilon) * smallest + 2 * epsilon), smallest, -1):
        tail += math.exp(min(2 * c / smallest, c) * math.log(vertices) - alpha * (c - smallest))
        if tail >= NEGLIGIBLE_CHANCE * minimum_cuts:
            return c
    return smallest


def _alpha(vertices: int, smallest: int, epsilon: float) -> float:
    return min((2 + 1 / epsilon) * math.log(vertices) / smallest, MAX_ALPHA)


def _draw(adjacency: Adjacency, seed: int, epsilon: float, deadline: Deadline) -> Flags:
    order = _search_order(adjacency)
    smallest = connectivity(adjacency, order, deadline)
    alpha = _alpha(adjacency.vertices, smallest, epsilon)
    # With this hash for the first vertex, both sides of a cut hash as the side without it does.
    hashes = vertex_ranks(adjacency, seed, CUT_TAG)
    hashes[0] = np.bitwise_xor.reduce(hashes[1:])
    sampler = CutSampler(adjacency, order, hashes, alpha, smallest, smallest, deadline)
    limit = size_limit(adjacency.vertices, smallest, sampler.minimum_cuts, epsilon)
    if limit > smallest:
        sampler = CutSampler(adjacency, order, hashes, alpha, smallest, limit, deadline)
    return sampler.drawn_side()


def _search_order(adjacency: Adjacency) -> NDArray[np.uint32]:
    """Shuffled, so that an earlier vertex is always near. The largest hub goes first, as few small cuts hold it."""
    order = np.arange(adjacency.vertices, dtype=np.uint32)
    hub = adjacency.degrees().argmax()
    order[0], order[hub] = hub, 0
    np.random.default_rng(0).shuffle(order[1:])
    return order


def _toss_coins(adjacency: Adjacency, trees: SearchTrees, seed: int) -> Flags:
    """A uniform cut of no edges. A component's coin is its lowest-ranked vertex's, so it outlasts small splits."""
    ranks = vertex_ranks(adjacency, seed, CUT_TAG)
    lowest = np.full(trees.components, 2**64 - 1, np.uint64)
    np.minimum.at(lowest, trees.component, ranks)
    lowest_vertices = np.flatnonzero(ranks == lowest[trees.component])
    heads = np.zeros(trees.components, bool)
    tags = itertools.count(FIRST_COIN_TAG)
    while heads.all() or not heads.any():
        heads[trees.component[lowest_vertices]] = vertex_ranks(adjacency, seed, next(tags))[lowest_vertices] >> 63
    return heads[trees.component]
