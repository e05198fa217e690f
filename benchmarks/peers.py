"""NetworKit's part: reading a file, and its Suitor matching."""

from pathlib import Path

import networkit as nk
import numpy as np
from numpy.typing import NDArray

from benchmarks.graphs import Edges
from benchmarks.plain import GOLDEN, mix
from lca.kernel.ranks import integer_keys


def _mixed(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """An integer's key is the mix of it plus GOLDEN."""
    return integer_keys((words - np.uint64(GOLDEN)).view(np.int64))


def ranked_graph(edges: Edges) -> nk.Graph:
    """With the ranks of seed 0 as weights, the lowest heaviest. Suitor then finds the greedy matching."""
    us, vs = edges.T.copy()
    keys = integer_keys(us), integer_keys(vs)
    ranks = _mixed(_mixed(np.uint64(mix(mix(GOLDEN) ^ 1)) ^ np.minimum(*keys)) ^ np.maximum(*keys))
    return nk.GraphFromCoo((1 - (ranks >> 11) / 2**53, (us, vs)), n=int(edges.max()) + 1, weighted=True)


def suitor(graph: nk.Graph) -> nk.matching.Matching:
    matcher = nk.matching.SuitorMatcher(graph, False)
    matcher.run()
    return matcher.getMatching()


def mates(matching: nk.matching.Matching) -> NDArray[np.uint64]:
    return np.array(matching.getVector(), np.uint64)


def read(path: Path) -> nk.Graph:
    return nk.graphio.EdgeListReader(" ", 0, continuous=True).read(str(path))


def read_and_solve(path: Path) -> nk.matching.Matching:
    """Without weights, which is the quicker way."""
    return suitor(read(path))
