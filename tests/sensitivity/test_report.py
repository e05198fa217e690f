import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lca
from lca.algorithms.table import ALGORITHMS, define
from tests import reference
from tests.algorithms.graphs import NEVER, adjacency_of, graphs, rows_of, seeds, shuffled
from tests.behaviour import expected
from tests.sensitivity.truth import BOUNDS, FIGURES, brute_force, clique_with_leaves, covers, mean_change, view_on

thresholds = st.one_of(
    st.none(),
    st.integers(0, 8),
    st.floats(0, 8),
    st.fixed_dictionaries({"tau": st.floats(0.5, 8), "delta": st.floats(0, 3)}),
)
PARAMETERS = {
    "greedy-matching": {"degree_threshold": thresholds},
    "augmenting-matching": {"degree_threshold": thresholds, "phases": st.integers(1, 3)},
}
SMALL = nx.freeze(nx.gnm_random_graph(9, 13, seed=2))


@pytest.mark.parametrize("algorithm", expected.LOCAL)
@settings(max_examples=50)
@given(graph=graphs(max_vertices=9), chosen=st.lists(seeds, min_size=1, max_size=2), data=st.data())
def test_an_exact_report_is_brute_force_and_below_its_bounds(algorithm, graph, chosen, data):
    parameters = data.draw(st.fixed_dictionaries(PARAMETERS.get(algorithm, {})))
    report = view_on(graph, algorithm, **parameters).sensitivity(samples="all", seeds=chosen)
    assert (report.exact, report.samples) == (True, graph.size() * len(chosen))
    assert report.measured.value == pytest.approx(brute_force(graph, algorithm, chosen, **parameters))
    assert report.query_bound.value >= report.dependency_bound.value >= report.decisive_bound.value
    assert report.decisive_bound.value >= report.measured.value


@pytest.mark.parametrize(
    ("algorithm", "parameters"), [("spanning-forest", {}), ("lexicographic-matching", {}), ("st-cut", {"s": 0, "t": 1})]
)
def test_an_exact_report_on_a_whole_graph_view_is_brute_force(algorithm, parameters):
    report = view_on(expected.MIXED, algorithm, **parameters).sensitivity(samples="all", seeds=[3, 4])
    assert report.measured.value == pytest.approx(brute_force(expected.MIXED, algorithm, [3, 4], **parameters))
    assert report.measured.value <= report.proven


@pytest.mark.parametrize("algorithm", ["optimal-assignment", "weighted-matching"])
@pytest.mark.parametrize("switching_cost", [0, 0.3])
def test_an_exact_report_on_held_edges_is_the_mean_of_the_dry_runs(algorithm, switching_cost):
    edges = [(v, (v + 1) % 6, 0.5 + v / 20) for v in range(6)]
    with lca.open(":memory:") as db:
        graph = db.create_graph("g", edges)
        view = graph.create_view("plan", algorithm, switching_cost=switching_cost)
        view.hold()
        moves = [graph.edit(remove=[edge[:2]], dry_run=True, views=["plan"]).changes["plan"] for edge in edges]
        report = view.sensitivity(samples="all", seeds=[view.seed])
    assert report.measured.value == pytest.approx(sum(len(each.added + each.removed) for each in moves) / 6)


@pytest.mark.parametrize("algorithm", [name for name, row in ALGORITHMS.items() if not row.local])
def test_the_solves_that_a_report_skips_would_change_nothing(algorithm):
    graph = shuffled(nx.grid_2d_graph(3, 6), seed=1)
    parameters = {"st-cut": {"s": 0, "t": 1}, "combined-matching": {"epsilon": 0.9}}.get(algorithm, {})

    def solve(graph, seed):
        adjacency = adjacency_of(graph)
        return rows_of(adjacency, define(algorithm, {"seed": seed, **parameters}).solve(adjacency, NEVER))

    report = view_on(graph, algorithm, **parameters).sensitivity(samples="all", seeds=[1, 2, 3])
    assert report.measured.value == pytest.approx(mean_change(solve, graph, [1, 2, 3]))


@pytest.mark.parametrize("algorithm", [*expected.LOCAL, "spanning-forest"])
def test_several_removals_measure_the_mean_over_all_sets_of_edges(algorithm):
    report = view_on(SMALL, algorithm).sensitivity(samples=1500, seeds=[5], removals=3, confidence=0.999)
    assert covers(report.measured, brute_force(SMALL, algorithm, [5], removals=3))
    assert report.measured.high < 1.25 * report.measured.low


def test_the_bounds_for_k_removals_are_k_times_those_for_one():
    view = view_on(SMALL, "pivot-clustering")
    one, four = (view.sensitivity(samples="all", seeds=[1], removals=k) for k in (1, 4))
    assert [getattr(four, name).value for name in BOUNDS] == pytest.approx([4 * getattr(one, n).value for n in BOUNDS])


def test_removing_every_edge_changes_the_whole_matching():
    report = view_on(SMALL).sensitivity(samples=5, seeds=[7], removals=13)
    assert report.measured.value == len(expected.solution(SMALL, seed=7))


@pytest.mark.parametrize("budget", [10_000, 60])
@pytest.mark.parametrize(
    ("algorithm", "parameters"),
    [
        ("greedy-matching", {}),
        ("greedy-matching", {"degree_threshold": 9}),
        ("augmenting-matching", {}),
        ("vertex-cover", {}),
        ("pivot-clustering", {}),
    ],
)
def test_every_query_is_counted_from_cold(algorithm, parameters, budget):
    graph = nx.barabasi_albert_graph(80, 3, seed=1)
    view = view_on(graph, algorithm, seed=4, budget=budget, **parameters)
    probes = []
    for asked in graph.edges if "matching" in algorithm else zip(graph):
        try:
            probes.append((view.edge if len(asked) == 2 else view.vertex)(*asked).probes)
        except lca.BudgetExceededError:
            probes.append(None)
    report = view.sensitivity(samples="all", seeds=[4])
    assert report.over_budget == probes.count(None)
    assert report.mean_probes.value == pytest.approx(sum(count or budget for count in probes) / len(probes))


def test_no_cache_is_shared_between_queries():
    # Every query on a star reads the centre's row. With a cache only the first would, and the mean would be about 3.
    report = view_on(nx.star_graph(50)).sensitivity(samples="all", seeds=[0])
    assert report.mean_probes.value > 50


def test_a_degree_test_costs_its_threshold():
    report = view_on(clique_with_leaves(8), degree_threshold=8).sensitivity(samples="all", seeds=[0])
    assert report.measured.value == 14 / 9
    # Every edge has a hidden end, which takes 8 witnesses.
    assert report.query_bound.value >= report.dependency_bound.value >= 8
    assert report.mean_probes.value <= 2


def test_a_threshold_below_zero_hides_everything_and_costs_one():
    draw = {"tau": 1, "delta": 1000}
    seed = next(seed for seed in range(99) if reference.laplace_threshold(seed, **draw) < -5)
    report = view_on(SMALL, degree_threshold=draw).sensitivity(samples="all", seeds=[seed])
    assert (report.measured.value, report.dependency_bound.value) == (0, 1)
    assert report.query_bound.value == 1 + report.mean_probes.value


@pytest.mark.parametrize(
    ("algorithm", "factor"), [("vertex-cover", 1), ("independent-set", 1), ("pivot-clustering", 2)]
)
def test_a_bound_for_vertices_is_scaled_by_n_over_m(algorithm, factor):
    graph = nx.empty_graph(100)
    graph.add_edge(0, 1)
    report = view_on(graph, algorithm).sensitivity(samples="all", seeds=[0])
    assert report.query_bound.value == pytest.approx(factor * 100 * report.mean_probes.value)
    assert report.dependency_bound.value == report.measured.value == (1 if algorithm == "independent-set" else 2)


def test_a_sample_over_budget_counts_as_every_edge():
    report = view_on(SMALL, budget=1).sensitivity(samples="all", seeds=[0])
    assert (report.over_budget, report.exact, report.mean_probes.value) == (13, False, 1)
    assert report.query_bound.value == report.dependency_bound.value == 13
    assert report.measured.value == pytest.approx(brute_force(SMALL, "greedy-matching", [0]))


def test_a_change_that_cannot_be_counted_is_not_dropped():
    report = view_on(nx.star_graph(100_001), budget=10).sensitivity(samples=20)
    assert (report.over_budget, report.measured.low, report.measured.value) == (20, 0, 100_001)


@pytest.mark.parametrize(
    ("algorithm", "parameters"), [("greedy-matching", {"degree_threshold": 1}), ("two-coloring", {})]
)
def test_an_interval_is_no_point_when_every_sample_is_zero(algorithm, parameters):
    measured = view_on(nx.complete_bipartite_graph(4, 4), algorithm, **parameters).sensitivity(samples=100).measured
    assert 0 == measured.low == measured.value < measured.high < 1


@pytest.mark.parametrize("algorithm", ["greedy-matching", "pivot-clustering", "spanning-forest"])
def test_a_graph_without_edges_cannot_change(algorithm):
    report = view_on(nx.empty_graph(3), algorithm).sensitivity()
    assert (report.samples, report.exact, report.measured.high) == (0, True, 0)


def test_each_sample_draws_its_own_threshold():
    graph, draw = clique_with_leaves(5), {"degree_threshold": {"tau": 5, "delta": 0.4}}
    report = view_on(graph, **draw).sensitivity(samples=4000, confidence=0.999)
    wanted = brute_force(graph, "greedy-matching", range(300), **draw)
    assert report.measured.value == pytest.approx(wanted, rel=0.15)


def test_a_computed_torus_reports_as_a_stored_one_does():
    db = lca.open(":memory:")
    both = db.create_graph("computed", lca.Torus([3, 4, 5])), db.create_graph("stored", expected.torus(3, 4, 5))
    for graph in both:
        graph.edit(add=[(-1, 7), ("x", 59), (100, 0)], remove=[(0, 1)], remove_vertices=[30])
    for algorithm in ("greedy-matching", "independent-set"):
        computed, stored = (graph.create_view(algorithm, algorithm).sensitivity(removals=2) for graph in both)
        assert computed == stored


def test_compaction_leaves_a_report_as_it_was():
    graph = lca.open(":memory:").create_graph("g", expected.MIXED)
    graph.edit(add=[(6, "A"), (0, 6)], remove_vertices=[3])
    views = [graph.create_view(algorithm, algorithm) for algorithm in expected.LOCAL]
    before = [view.sensitivity(samples=200) for view in views]
    graph.compact(keep=1)
    assert [view.sensitivity(samples=200) for view in views] == before


def test_a_report_past_the_time_limit_says_what_to_do():
    graph = lca.open(":memory:", time_limit=1e-9).create_graph("g", SMALL)
    for view, progress in ((graph.view(), ""), (graph.create_view("forest", "prim-forest"), "and 0 finished")):
        with pytest.raises(lca.BudgetExceededError, match=rf"LCA_TIME_LIMIT.*{progress}.*fewer samples"):
            view.sensitivity()


def test_one_sample_gives_every_figure_an_interval():
    report = view_on(SMALL).sensitivity(samples=1)
    assert all(0 <= getattr(report, name).low < getattr(report, name).high for name in FIGURES)
