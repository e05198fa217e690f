import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import lca
from lca import columns
from lca.algorithms.local import batches, queries
from lca.algorithms.local.differences import walk_difference
from lca.algorithms.table import define
from lca.engine.writes.resolving import resolve
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.sources.indexes import build_index
from lca.kernel.deadline import Deadline
from lca.models import Edit
from tests import reference
from tests.algorithms.graphs import adjacency_of, graphs
from tests.algorithms.local.views import definitions, reference_answers


def oracle_for(whole, spec):
    adjacency = adjacency_of(whole)
    return ArrayGraph(adjacency, build_index(adjacency, spec.index_ranking) if spec.index else None)


def ask(spec, graph, asked):
    ids = [graph.vertex(v) for v in asked]
    return queries.ask(spec, graph, ids[0] if len(ids) == 2 else None, ids[-1], spec.budget, Deadline())


def ask_vertices(spec, graph, labels):
    return batches.ask_many(spec, graph, [columns.column(labels)], spec.budget, Deadline())


@given(graphs(), definitions)
def test_probes_are_the_reads_that_reach_the_graph(spies, whole, definition):
    spec = define(*definition).oracle_spec
    counting = spies.Counting(oracle_for(whole, spec))
    for asked in reference_answers(whole, *definition):
        counting.reads = 0
        assert ask(spec, counting, asked)[1] == counting.reads


@given(graphs(min_vertices=1), definitions)
def test_rows_that_are_missing_at_first_change_no_answer_and_no_count(spies, whole, definition):
    spec = define(*definition).oracle_spec
    graph = oracle_for(whole, spec)
    for asked in reference_answers(whole, *definition):
        assert ask(spec, spies.Withholding(graph), asked) == ask(spec, graph, asked)
    wanted, found = (ask_vertices(spec, each, list(whole) * 2) for each in (graph, spies.Withholding(graph)))
    for field in ("status", "member", "probes", "named_counts", "named"):
        assert getattr(found, field).tolist() == getattr(wanted, field).tolist()


@pytest.mark.parametrize(
    ("algorithm", "budget"), [("components", 10**6), ("components", 9000), ("average-clustering", 10**6)]
)
def test_a_batch_searches_a_cluster_once(spies, algorithm, budget):
    spec = define(algorithm, {"budget": budget}).oracle_spec
    counting = spies.Counting(oracle_for(nx.complete_graph(100), spec))
    answers = ask_vertices(spec, counting, list(range(100)) * 2)
    assert set(answers.probes) == {min(budget, 100**2)}
    assert 0 < counting.reads <= 100**2
    assert np.flatnonzero(answers.member).tolist() == ([0, 100] if budget >= 100**2 else [])


def test_a_batch_fetches_a_frontier_at_a_time(spies):
    spec = define("greedy-matching", {}).oracle_spec
    withholding = spies.Withholding(oracle_for(nx.cycle_graph(100_000), spec))
    assert not ask_vertices(spec, withholding, range(0, 100_000, 100)).status.any()
    assert withholding.round_trips < 40
    assert len(withholding.fetched) < 10_000


@pytest.mark.parametrize("algorithm", ["greedy-matching", "augmenting-matching", "pivot-clustering"])
def test_a_failed_read_is_an_error_and_spoils_no_later_query(spies, algorithm):
    whole, spec = nx.petersen_graph(), define(algorithm, {}).oracle_spec
    graph = oracle_for(whole, spec)
    before = [ask(spec, graph, [v]) for v in whole]
    with pytest.raises(OSError, match="unreadable"):
        ask(spec, spies.Withholding(graph, broken=3), [3])
    with pytest.raises(OSError, match="unreadable"):
        ask_vertices(spec, spies.Withholding(graph, broken=3), list(whole))
    assert [ask(spec, graph, [v]) for v in whole] == before


@pytest.mark.parametrize(
    ("whole", "published"),
    [(nx.random_regular_graph(3, 20_000, seed=1), [11, 44, 152, 740]), (lca.Torus([150, 150]), [15, 68, 156, 372])],
    ids=["3-regular", "grid"],
)
def test_the_prunings_keep_the_probes_near_the_table_of_the_notes(load, whole, published):
    graph, _ = load(whole)
    us = np.arange(0, 20_000, 10)
    vs = [graph.neighbor(u, u % 3).neighbor for u in us]
    for phases, probes in enumerate(published, 1):
        view = graph.create_view(f"v{phases}", "augmenting-matching", phases=phases)
        assert view.edges(us, vs).probes.mean() <= 1.5 * probes


def test_a_query_with_too_many_paths_to_rank_stops_within_its_budget(load):
    """The middle edge of a double star ranks first, so each pair of leaves ends an augmenting path."""
    seed = min(range(30_000), key=lambda seed: reference.rank(seed, reference.EDGE_TAG, "a", "b"))
    edges = [("a", "b"), *(("ab"[leaf % 2], leaf) for leaf in range(4000))]
    graph, view = load(edges, "augmenting-matching", seed=seed, budget=50_000)
    assert graph.create_view("greedy", "greedy-matching", seed=seed).edge("a", "b")
    with pytest.raises(lca.BudgetExceededError, match="paths to rank"):
        view.edge("a", "b")


@pytest.mark.parametrize("order", ["random", "degree"])
def test_a_walk_fetches_a_frontier_at_a_time(spies, order):
    whole, spec = nx.gnm_random_graph(20_000, 40_000, seed=1), define("greedy-matching", {"order": order}).oracle_spec
    graph = oracle_for(whole, spec)
    delta = resolve(Edit(remove=list(whole.edges)[::100]), graph, 100).delta
    remote = spies.Withholding(graph)
    remote.fetch(graph.vertices_of(columns.column([v for edge in delta.remove for v in edge]))[0])
    found = walk_difference(spec, remote, delta, 10**9, Deadline(), in_bulk=True)
    assert found == walk_difference(spec, graph, delta, 10**9, Deadline())
    assert remote.round_trips < len(remote.fetched) / 20


def test_a_walk_is_not_bound_by_a_small_budget():
    whole, spec = nx.complete_graph(30), define("greedy-matching", {"budget": 2}).oracle_spec
    graph, matched = oracle_for(whole, spec), tuple(min(reference.greedy_matching(whole, 0), key=sorted))
    assert walk_difference(spec, graph, resolve(Edit(remove=[matched]), graph, 100).delta, 10**6, Deadline()).removed
