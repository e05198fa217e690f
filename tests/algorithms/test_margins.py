"""Margins and closest calls, against the reference and against moving the weight itself."""

import itertools
import math
import random

import networkx as nx
import pytest

import lca
from lca import columns
from lca.algorithms.local import queries
from lca.algorithms.local.trace import Trace
from lca.algorithms.table import define
from lca.graphs.sources.arrays import ArrayGraph
from lca.graphs.sources.indexes import build_index
from lca.kernel.deadline import Deadline
from lca.models import VertexAnswer
from tests import reference
from tests.algorithms.clustering import cases
from tests.behaviour import expected
from tests.graphs.holding import scored_adjacency

LABELS = ["left:1", "left:b", "right:1", "right:2", -5, 7, 0, "é", "007"]


def matching_case(chance):
    """A graph with ties, marks, capacities and held edges, and a view's parameters."""
    graph = nx.Graph(pinned=set(), forbidden=set(), held=set())
    graph.add_nodes_from(LABELS)
    weights, density = chance.choice([[1], [0.25, 0.5, 0.75], [-1, 0, 0.1, 0.2, 0.3, 2], None]), chance.random()
    for pair in itertools.combinations(LABELS, 2):
        if chance.random() < density:
            graph.add_edge(*pair, weight=chance.choice(weights or [chance.random()]))
        if chance.random() < 0.06:
            graph.graph[chance.choice(["pinned", "forbidden"])].add(frozenset(pair))
        elif graph.has_edge(*pair) and chance.random() < 0.2:
            graph.graph["held"].add(frozenset(pair))
    nx.set_node_attributes(graph, {v: chance.randrange(4) for v in chance.sample(LABELS, 2)}, "capacity")
    choices = {
        "capacity": [2, 3, {"left": 2}],
        "prefer": ["low"],
        "min_weight": [0, 0.25],
        "max_weight": [0.5, 1],
        "switching_cost": [0.25, 0.1, 5],
    }
    given = {name: chance.choice(values) for name, values in choices.items() if chance.random() < 0.4}
    return graph, given | {"seed": chance.getrandbits(64)}


def in_review_order(calls):
    return sorted(calls, key=lambda call: (reference.units(call[4]), *map(reference.label_order, call[:2])))


def matching_calls(graph, solve=reference.weighted_matching, margin_of=reference.weighted_margin, **given):
    """Each as (u, v, weight, member, margin, instead)."""
    chosen, calls = solve(graph, **given), []
    for edge in chosen - reference.marked(graph, "pinned"):
        if math.isfinite(margin := margin_of(graph, edge, **given)):
            without = graph.copy()
            without.graph["forbidden"] = reference.marked(graph, "forbidden") | {edge}
            instead = [expected.pair(other) for other in solve(without, **given) - chosen if other & edge]
            instead.sort(key=lambda pair: [*map(reference.label_order, pair)])
            weighed = [(*pair, graph.edges[pair]["weight"]) for pair in instead]
            calls.append((*expected.pair(edge), graph.edges[tuple(edge)]["weight"], True, margin, weighed))
    return in_review_order(calls)


def cluster_calls(graph, **given):
    cluster = reference.average_clustering(graph, **given)
    margins = {expected.pair(edge): margin for edge, margin in reference.cluster_margins(graph, **given).items()}
    return in_review_order(
        (u, v, graph[u][v]["weight"], cluster[u] == cluster[v], margin, []) for (u, v), margin in margins.items()
    )


def closest_calls(graph, algorithm, given, limit):
    definition, adjacency = define(algorithm, given), scored_adjacency(graph)
    solved, names = definition.solve(adjacency, Deadline()), columns.to_labels(adjacency.labels())
    return [
        (names[u], names[v], *rest, [(names[a], names[b], weight) for a, b, weight in instead])
        for u, v, *rest, instead in definition.algorithm.closest_calls(
            adjacency, definition.parameters, solved, limit, Deadline()
        )
    ]


def test_a_matchings_closest_calls_are_the_references():
    for seed in range(150):
        graph, given = matching_case(random.Random(seed))
        wanted = matching_calls(graph, **given)
        for limit in (1, 3, 100):
            assert closest_calls(graph, "weighted-matching", given, limit) == wanted[:limit], seed


def test_a_clusterings_closest_calls_are_the_references():
    for seed in range(200):
        chance = random.Random(seed)
        graph = cases.scored_graph(chance) if seed else cases.graph_with_hubs(chance)
        given = cases.parameters("average-clustering", chance)
        wanted = cluster_calls(graph, **given)
        for limit in (1, 3, 1000):
            assert closest_calls(graph, "average-clustering", given, limit) == wanted[:limit], seed


def explain(spec, graph, u, v):
    trace = Trace(keeps_steps=True)
    member, probes, _ = queries.ask(spec, graph, graph.vertex(u), graph.vertex(v), 10**6, Deadline(), trace)
    return spec.explainer(spec, graph, trace, Deadline()).explanation(u, VertexAnswer(v, member, probes, 0))


def test_an_explanations_margin_is_the_references_and_just_past_it_the_answer_flips():
    flips = 0
    for seed in range(40):
        whole, given = matching_case(random.Random(seed))
        spec, adjacency = (
            define("weighted-matching", given | {"index": seed % 2 == 0}).oracle_spec,
            scored_adjacency(whole),
        )
        graph = ArrayGraph(adjacency, build_index(adjacency, spec.ranking) if spec.index else None)
        limits = {name: given[name] for name in ("min_weight", "max_weight") if name in given}
        for u, v, weight in whole.edges(data="weight"):
            why, edge = explain(spec, graph, u, v), frozenset((u, v))
            competes = edge in reference.candidates(whole, **limits)
            margin = reference.weighted_margin(whole, edge, **given) if competes else math.inf
            assert why.margin == (margin if math.isfinite(margin) else None), (seed, u, v)
            if not why.margin:
                continue
            direction, moved = -1 if why.member == (given.get("prefer") != "low") else 1, whole.copy()
            for step, is_flipped in ((margin - 1e-7, False), (margin + 1e-7, True)):
                moved[u][v]["weight"] = weight + direction * step
                if why.member or edge in reference.candidates(moved, **limits):
                    assert (edge in reference.weighted_matching(moved, **given)) == (why.member != is_flipped)
                    flips += is_flipped
    assert flips > 100


LAMPS = [
    ("lamp", "LMP-1", 0.9),
    ("lamp", "LMP-2", 0.6),
    ("lamp", "LMP-3", 0.56),
    ("desk", "D1", 0.5),
    ("desk", "D2", 0.5),
]


@pytest.fixture(scope="module")
def lamps():
    with lca.open(":memory:") as db:
        graph = db.create_graph("g", LAMPS)
        graph.edit(forbid=[("lamp", "LMP-1")])
        yield graph


@pytest.mark.parametrize(
    ("given", "asked", "ending"),
    [
        ({}, ["lamp", "LMP-2"], " It would lose to 'LMP-3' if its weight fell by 0.04."),
        ({}, ["lamp", "LMP-3"], " It would beat 'LMP-2' if its weight rose by 0.04."),
        ({"prefer": "low"}, ["lamp", "LMP-3"], " It would lose to 'LMP-2' if its weight rose by 0.04."),
        (
            {"min_weight": 0.59},
            ["lamp", "LMP-2"],
            " min_weight and leave if its weight fell by more than 0.01.",
        ),
        ({"capacity": 2}, ["lamp", "LMP-2"], " No weight would take it out."),
        ({"capacity": 0}, ["lamp", "LMP-2"], " No weight that the view allows would bring it in."),
        ({}, ["lamp", "LMP-1"], "because the pair is forbidden."),
        (
            {},
            ["lamp"],
            "(0.6): its best allowed edge whose other end had room. Passed over: 'LMP-1' (0.9) is forbidden.",
        ),
        ({"prefer": "low"}, ["lamp"], "(0.56): its best edge whose other end had room."),
        ({"max_weight": 0.58}, ["lamp"], "is forbidden; 'LMP-2' (0.6) is above the max_weight of 0.58."),
    ],
)
def test_a_reason_gives_the_margin_and_names_what_is_barred(lamps, given, asked, ending):
    view = lamps.create_view(f"v{len(lamps.views)}", "weighted-matching", **given)
    assert view.explain(*asked).reason.endswith(ending)


def test_a_reason_says_when_the_seed_broke_a_tie(lamps):
    view = lamps.create_view("ties", "weighted-matching")
    winner = view.vertex("desk").partner
    (loser,) = {"D1", "D2"} - {winner}
    assert view.explain("desk").reason.endswith(
        f"The pair with '{winner}' won a tie with '{loser}', which the seed broke."
    )
    assert view.explain(winner).reason.endswith(f"won a tie with '{loser}', which the seed broke.")
    assert view.explain(loser).reason == (
        f"'{loser}' has no partner, because other edges filled each vertex that it could have: "
        f"'desk' (0.5) is full with '{winner}' (0.5), after a tie that the seed broke."
    )
    assert view.explain("desk", loser).reason.endswith(f"It lost a tie with '{winner}', which the seed broke.")
    assert "seed" not in view.explain("lamp").reason
