"""The queries of a part share what they settle."""

import networkx as nx
import numpy as np
import pytest

import lca
from lca import columns
from lca.algorithms.local import batches, choices
from lca.algorithms.table import define
from lca.graphs.sources.arrays import ArrayGraph
from lca.kernel.deadline import Deadline
from tests.algorithms.graphs import adjacency_of

WHOLE = nx.barabasi_albert_graph(6000, 3, seed=1)
VIEWS = [
    ("greedy-matching", {}),
    ("greedy-matching", {"index": True}),
    ("greedy-matching", {"order": "degree"}),
    ("greedy-matching", {"degree_threshold": 8}),
    ("augmenting-matching", {"degree_threshold": 8}),
    ("weighted-matching", {"capacity": 2}),
    ("vertex-cover", {}),
    ("independent-set", {}),
    ("pivot-clustering", {"index": True}),
]


@pytest.mark.parametrize("room", [len(WHOLE), len(WHOLE) // 2])
def test_the_parts_of_a_graph_too_large_to_solve_make_its_solution(room, monkeypatch):
    monkeypatch.setattr(choices, "MOST_VERTICES", room)
    with lca.open(":memory:", work_bytes=2**20, threads=4) as db:
        graph = db.create_graph("g", WHOLE)
        graph.edit(add=[(-1 - v, v) for v in range(0, 6000, 60)], remove_vertices=[7, 4000])
        for algorithm, given in VIEWS:
            view = graph.create_view("v", algorithm, **given)
            found = [element for part in range(2) for element in view.solution(part=part, parts=2)]
            assert sorted(found) == view.solution().elements, (algorithm, given)
            view.delete()


@pytest.mark.parametrize("algorithm", ["greedy-matching", "pivot-clustering"])
def test_no_row_is_read_twice(spies, algorithm):
    spec, counting = define(algorithm, {}).oracle_spec, spies.Counting(ArrayGraph(adjacency_of(WHOLE)))
    table = choices.Choices(len(WHOLE))
    for asked in np.array_split(np.arange(len(WHOLE)), 3):
        batches.ask_many(spec, counting, [columns.column(asked)], 10**6, Deadline(), remembers=True, choices=table)
    assert counting.reads == len(WHOLE) + 2 * WHOLE.size()
