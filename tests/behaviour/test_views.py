from fractions import Fraction

import numpy as np
import pytest

import lca
from tests.behaviour import expected
from tests.behaviour.expected import MIXED

SCORED = {"switching_cost", "min_weight", "max_weight", "prefer", "capacity"}
# local, element, parameters, whether `edge` answers, whether `vertex` answers
TABLE = {
    "greedy-matching": (True, "edge", {"degree_threshold", "index", "order"}, True, True),
    "augmenting-matching": (True, "edge", {"phases", "epsilon", "degree_threshold", "index", "order"}, True, True),
    "weighted-matching": (True, "edge", {*SCORED, "index"}, True, True),
    "optimal-assignment": (False, "edge", {*SCORED, "most_pairs", "minimum"}, True, True),
    "vertex-cover": (True, "vertex", {"index"}, False, True),
    "independent-set": (True, "vertex", {"index"}, False, True),
    "pivot-clustering": (True, "cluster", {"index"}, True, True),
    "average-clustering": (True, "cluster", {"threshold", "one_per_side"}, True, True),
    "components": (True, "cluster", {"min_weight"}, True, True),
    "spanning-forest": (False, "edge", set(), True, False),
    "prim-forest": (False, "edge", set(), True, False),
    "lexicographic-matching": (False, "edge", set(), True, True),
    "thresholded-matching": (False, "edge", {"epsilon"}, True, True),
    "combined-matching": (False, "edge", {"epsilon"}, True, True),
    "min-cut": (False, "vertex", {"epsilon"}, True, True),
    "st-cut": (False, "vertex", {"s", "t"}, True, True),
    "two-coloring": (False, "vertex", set(), False, True),
}


def create(graph, algorithm):
    return graph.create_view(algorithm, algorithm, **({"s": 1, "t": 4} if algorithm == "st-cut" else {}))


def test_the_algorithms_are_those_of_the_table(db):
    listed = {
        each.name: (
            each.local,
            each.element,
            set(each.parameters["properties"]) ^ ({"seed", "budget"} if each.local else {"seed"}),
            each.edge is not None,
            each.vertex is not None,
        )
        for each in db.algorithms()
    }
    assert listed == TABLE


def test_a_view_answers_what_the_table_says_and_calls_the_rest_unsupported(path):
    for algorithm, (local, element, _, edge, vertex) in TABLE.items():
        view = create(path, algorithm)
        assert (view.algorithm, view.local, view.seed) == (algorithm, local, 0)
        for supported, ask, labels in (
            (edge, view.edge, (1, 2)),
            (edge, view.edges, ([1], [2])),
            (vertex, view.vertex, (1,)),
            (vertex, view.vertices, ([1],)),
            (element == "cluster", view.cluster, (1,)),
        ):
            if supported:
                assert (ask(*labels).probes is not None) == local
            else:
                with pytest.raises(lca.UnsupportedError, match=algorithm):
                    ask(*labels)


def test_a_guarantee_says_what_the_algorithm_ignores(path):
    for algorithm in TABLE:
        guarantee = create(path, algorithm).guarantee.lower()
        scored = algorithm in ("weighted-matching", "optimal-assignment", "average-clustering", "components")
        assert ("ignores weights" in guarantee) != (scored or algorithm.endswith("forest"))
        assert ("ignores marks and capacities" in guarantee) != scored


def test_a_view_shows_its_parameters_with_the_defaults_filled_in(path):
    view = path.create_view("better", "augmenting-matching", seed=2**64 - 1, degree_threshold={"tau": 9, "delta": 0.1})
    assert (view.seed, view.phases, view.degree_threshold) == (2**64 - 1, 2, {"tau": 9, "delta": 0.1})
    assert view.info() == path.view("better").info()
    assert {info.name: info for info in path.list_views()} == {"better": view.info(), "matching": path.view().info()}
    assert sorted(path.views) == ["better", "matching"]
    assert [create(path, name).epsilon for name in ("thresholded-matching", "combined-matching", "min-cut")] == [
        0.5
    ] * 3
    assert not hasattr(view, "colour")


def test_numpy_numbers_are_numbers(path):
    view = path.create_view("v", "augmenting-matching", seed=np.uint64(7), phases=np.int8(3))
    assert (view.seed, view.phases) == (7, 3)
    assert view.vertex(np.int64(1), version=np.int64(0), budget=np.int32(1000)).version == 0


def test_the_same_view_again_is_no_error_and_another_is(path):
    first = path.create_view("v", "augmenting-matching")
    assert path.create_view("v", "augmenting-matching", phases=2, seed=0, budget=10**7).info() == first.info()
    assert path.create_view("matching", "greedy-matching", index=False).seed == 0
    for algorithm, parameters in (("augmenting-matching", {"seed": 1}), ("vertex-cover", {})):
        with pytest.raises(lca.AlreadyExistsError):
            path.create_view("v", algorithm, **parameters)
    assert path.view("v").info() == first.info()
    assert path.version == 0


def test_a_wrong_definition_is_refused_by_name(path):
    for algorithm, parameters, cause in (
        ("best-matching", {}, "best-matching"),
        (None, {}, "algorithm"),
        ("greedy-matching", {"phases": 2}, "phases"),
        ("vertex-cover", {"degree_threshold": 3}, "degree_threshold"),
        ("components", {"index": True}, "index"),
        ("spanning-forest", {"budget": 5}, "budget"),
        *(("greedy-matching", {"seed": seed}, "seed") for seed in (-1, 2**64, 0.5, "x", True, object())),
        *(("greedy-matching", {"budget": budget}, "budget") for budget in (0, -5, 1.5)),
        *(("greedy-matching", {"degree_threshold": x}, "degree_threshold") for x in ("x", {"tau": 1}, float("nan"))),
        *(("augmenting-matching", {"phases": phases}, "phases") for phases in (0, 9, 1.5)),
        *(("augmenting-matching", {"epsilon": epsilon}, "epsilon") for epsilon in (0, 1, 0.11)),
        ("augmenting-matching", {"phases": 1, "epsilon": 0.5}, "epsilon"),
        *(("min-cut", {"epsilon": epsilon}, "epsilon") for epsilon in (0, 1, -1)),
        ("st-cut", {"s": 1}, "t"),
        ("st-cut", {"s": 1, "t": "1"}, "s and t"),
    ):
        with pytest.raises(lca.InvalidRequestError, match=cause):
            path.create_view("v", algorithm, **parameters)
    assert path.views == ["matching"]


def test_a_deleted_view_is_gone_and_its_name_can_mean_another(graph, other):
    view = graph.create_view("v", "greedy-matching", seed=1, index=True)
    assert view.solution().elements == expected.solution(MIXED, seed=1)
    view.vertex(0)
    other.graph("g").delete_view("v")
    for attempt in (view.info, view.delete, view.solution, view.stats, lambda: view.vertex(0), lambda: graph.view("v")):
        with pytest.raises(lca.ViewNotFoundError, match="'v'"):
            attempt()
    other.graph("g").create_view("v", "greedy-matching", seed=2, index=True)
    again, partner = graph.view("v"), expected.partners(expected.solution(MIXED, seed=2))
    assert again.stats().queries == 0
    assert [again.vertex(v).partner for v in MIXED] == [partner.get(v) for v in MIXED]


def test_a_graph_can_do_without_any_view(path):
    path.view().delete()
    assert (path.views, path.list_views()) == ([], [])
    assert path.edit(add=[(4, 5)]).changes == {}


def test_numpy_values_are_taken_exactly(graph):
    for i, seed in enumerate((np.int64(2**53 + 1), np.uint64(2**64 - 1))):
        view = graph.create_view(f"v{i}", "greedy-matching", seed=seed, index=np.True_, budget=np.int64(2**62 + 1))
        assert (view.seed, view.index, view.budget) == (int(seed), True, 2**62 + 1)
        assert view.solution().elements == expected.solution(MIXED, seed=int(seed))
        assert view.sensitivity(samples=20, seeds=[seed]) == view.sensitivity(samples=20, seeds=[int(seed)])
    with pytest.raises(lca.InvalidRequestError, match="seed"):
        graph.create_view("v", "greedy-matching", seed=np.True_)


def test_a_refusal_names_the_field_as_the_user_wrote_it(path):
    for attempt, start in (
        (lambda: path.create_view("v", "greedy-matching", degree_threshold=-1), "degree_threshold: "),
        (lambda: path.create_view("v", "greedy-matching", degree_threshold={"tau": 1}), "degree_threshold.delta: "),
        (lambda: path.view().sensitivity(samples=0), "samples: "),
        (lambda: path.edit(remove=[(1, 2, 5)]), "remove[0]: (1, 2, 5) is not an edge"),
    ):
        with pytest.raises(lca.InvalidRequestError) as raised:
            attempt()
        assert raised.value.detail.startswith(start)


def test_a_solution_holds_an_element_however_it_is_spelled(db):
    graph = db.create_graph("g", [(1, 2), (3, "a"), ("b", "c")])
    matching, cover = graph.view().solution(), create(graph, "vertex-cover").solution()
    assert all(each in matching for each in [(1, 2), (2, 1), ["2", "1"], ("a", 3), frozenset("bc")])
    assert not any(each in matching for each in [(1, 3), ("c", "d"), (1, 2, 3), (1.0, 2), "bc", 1, None])
    assert [each in cover for each in (1, "1", "c", "01", (1, 2))] == [True, True, True, False, False]
    clusters = create(graph, "pivot-clustering")
    pivot = clusters.vertex(1).cluster
    assert [each in clusters.solution() for each in ((3 - pivot, pivot), (pivot, 3 - pivot))] == [True, False]


def test_a_parameter_may_be_any_kind_of_number(path):
    assert path.create_view("cut", "min-cut", epsilon=Fraction(1, 4)).epsilon == 0.25


def test_a_view_shows_and_completes_its_own_parameters_alone(path):
    matching, cut = path.view(), create(path, "st-cut")
    assert {"algorithm", "seed", "budget", "index"} <= set(dir(matching))
    assert {"s", "t", "phases"} & set(dir(matching)) == set()
    assert {"s", "t"} <= set(dir(cut))
    assert "s=None" not in repr(matching.info())
    assert "s=1, t=4" in repr(cut.info())
