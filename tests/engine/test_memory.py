"""What a process keeps is bounded, and running out is a refusal."""

import subprocess
import sys
import weakref

import networkx as nx
import pytest

import lca
from lca.engine.queries.solved_graphs import SolvedGraph
from tests.behaviour import expected

START = nx.gnm_random_graph(2000, 6000, seed=1)


@pytest.mark.parametrize(("solution_bytes", "kept"), [(0, 1), (2**30, 6)])
def test_one_setting_bounds_the_solutions_of_all_views(monkeypatch, solution_bytes, kept):
    alive, solve = weakref.WeakSet(), SolvedGraph.solve
    monkeypatch.setattr(SolvedGraph, "solve", lambda *given: (alive.add(solved := solve(*given)), solved)[1])
    with lca.open(":memory:", solution_bytes=solution_bytes) as db:
        graph = db.create_graph("g", START)
        views = [graph.create_view(f"v{seed}", "spanning-forest", seed=seed) for seed in range(6)]
        edge = expected.solution(START, "spanning-forest", seed=0)[0]
        for view in views:
            view.edge(*edge)
        assert len(alive) == kept
        assert views[0].edge(*edge)
        graph.delete()
        assert not alive


SHORT_OF_MEMORY = """
import lca, numpy, resource, sys
edges = numpy.random.default_rng(0).integers(0, 200_000, (1_000_000, 2))
with lca.open(sys.argv[1]) as db:
    graph = db.create_graph("g", edges)
    before, forest = graph.info(), graph.create_view("forest", "spanning-forest")
    answer = graph.view().vertex(1)
    works = [
        lambda: db.create_graph("g", edges, replace=True),
        lambda: forest.solution().size,
        lambda: graph.create_view("indexed", "greedy-matching", index=True),
    ]
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    hoard = []
    resource.setrlimit(resource.RLIMIT_AS, (used, -1))
    try:
        while True:
            hoard.append(numpy.empty(2**20, numpy.uint8))
    except MemoryError:
        resource.setrlimit(resource.RLIMIT_AS, (used + 2**21, -1))
    for work in works:
        try:
            work()
        except lca.TooLargeError as refusal:
            print(refusal)
    resource.setrlimit(resource.RLIMIT_AS, (-1, -1))
    assert (graph.cursor, graph.view().vertex(1)) == (before.cursor, answer)
    assert forest.solution().size
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a limit on the address space")
def test_running_out_of_memory_is_a_refusal_and_loses_nothing(tmp_path):
    run = subprocess.run([sys.executable, "-c", SHORT_OF_MEMORY, tmp_path], capture_output=True, text=True, timeout=120)
    assert (run.returncode, run.stdout.count("ran out of memory")) == (0, 3), run.stdout + run.stderr
