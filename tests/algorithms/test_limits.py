import tracemalloc

import networkx as nx
import numpy as np
import pytest

from lca.algorithms.table import ALGORITHMS, define
from lca.errors import BudgetExceededError
from lca.kernel.deadline import Deadline
from tests.algorithms.graphs import NEVER, adjacency_from, adjacency_of, edges_of, layered, triangle_chain, view_of


class PassedOnceStarted(Deadline):
    """Lets a solver start, so that only its inner loops can notice."""

    def __init__(self):
        super().__init__(-1)

    def check(self):
        pass


@pytest.mark.parametrize("name", ALGORITHMS)
def test_the_inner_loops_of_every_solver_mind_the_deadline(name):
    us = np.arange(50_000)
    with pytest.raises(BudgetExceededError, match="time limit"):
        # On a star, the cut at the centre has to look at every leaf.
        view_of(name).solve(adjacency_from(0 * us + 1, np.where(us == 1, 50_000, us)), PassedOnceStarted())


@pytest.mark.parametrize(("name", "given"), [("thresholded-matching", {}), ("augmenting-matching", {"phases": 8})])
def test_too_many_paths_to_rank_stop_at_the_deadline_in_bounded_memory(name, given):
    adjacency = adjacency_of(layered(20, 100))
    tracemalloc.start()
    try:
        with pytest.raises(BudgetExceededError, match=r"time limit of 0\.5 s"):
            define(name, given).solve(adjacency, Deadline(0.5))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 2**24


def test_too_many_cuts_to_list_stop_at_the_deadline():
    us = np.arange(100_000)
    with pytest.raises(BudgetExceededError, match="time limit"):
        view_of("min-cut").solve(adjacency_from(us, np.roll(us, 1)), Deadline(0.2))


@pytest.mark.parametrize("graph", [triangle_chain(1000), layered(500, 4)], ids=["triangles", "layers"])
@pytest.mark.parametrize("name", ["thresholded-matching", "combined-matching"])
def test_ranking_paths_finishes_on_long_thin_graphs(name, graph):
    adjacency = adjacency_of(graph)
    found = edges_of(adjacency, view_of(name).solve(adjacency, NEVER))
    assert nx.is_matching(graph, set(map(tuple, found)))
    assert len(found) >= 1000 * 6 / 7
