import math
import random
import re

import networkx as nx
import pytest

from lca.algorithms.close_calls import billionths
from lca.algorithms.matching.assignment import review
from lca.algorithms.matching.assignment.optimal import optimal_assignment
from lca.algorithms.matching.assignment.parameters import Assignment
from lca.algorithms.matching.assignment.review import closest_calls
from tests import reference
from tests.algorithms.graphs import NEVER
from tests.algorithms.matching.assignment import cases
from tests.behaviour import expected
from tests.graphs.held import edited_with_holds
from tests.graphs.holding import scored_adjacency

SEEDS = [range(30), *(pytest.param(range(first, first + 30), marks=pytest.mark.soak) for first in range(30, 900, 30))]


def case(seed):
    chance = random.Random(seed)
    return cases.some_graph(chance, chance.choice(cases.WEIGHTS)), cases.some_parameters(chance)


def forced(graph, parameters, ends, member):
    return cases.solution(expected.edited(graph, **{"forbid" if member else "pin": [ends]}), parameters)


def assert_margin(found, wanted):
    assert (math.inf if found is None else found) == pytest.approx(wanted, abs=1e-12, rel=1e-15)


@pytest.mark.parametrize("seeds", SEEDS, ids=str)
def test_the_steps_lead_to_the_forced_solution_and_the_margin_is_the_references(seeds):
    for seed in seeds:
        graph, parameters = case(seed)
        state, pairs = cases.kept(graph, parameters), cases.solution(graph, parameters)
        places, candidates = (
            reference.free_places(graph, parameters.get("capacity", 1)),
            cases.candidates(graph, parameters),
        )
        for ends in random.Random(seed).sample(list(graph.edges), min(6, len(graph.edges))):
            found, ends = state.explain(*ends, 0, NEVER), expected.pair(ends)
            assert found.member == (ends in pairs)
            if frozenset(ends) not in candidates or not all(places[v] for v in ends):
                assert (found.steps, found.margin) == ([], None)
                continue
            moved = {expected.pair(step.path): step.member for step in found.steps}
            assert moved == {
                each: each in pairs for each in pairs.keys() ^ forced(graph, parameters, ends, found.member).keys()
            }
            assert_margin(found.margin, reference.optimal_margin(graph, frozenset(ends), **parameters))
            only_needed = edited_with_holds(
                graph, remove=set(map(expected.pair, graph.edges)) - set(found.dependencies)
            )
            assert (ends in cases.solution(only_needed, parameters)) == found.member


@pytest.mark.parametrize("seeds", SEEDS, ids=str)
def test_the_closest_calls_are_the_references(seeds, monkeypatch):
    for seed in seeds:
        # Some searches then give way to a repair, as they do on a large graph.
        monkeypatch.setattr(review, "VISITS_PER_ENTRY", 0)
        monkeypatch.setattr(review, "LEAST_VISITS", [1000, 1000, 2][seed % 3])
        graph, parameters = case(seed)
        pairs, labels = cases.solution(graph, parameters), expected.in_order(graph)
        chosen = [ends for ends in pairs if frozenset(ends) not in reference.marked(graph, "pinned")]
        margins = {ends: reference.optimal_margin(graph, frozenset(ends), **parameters) for ends in chosen}
        wanted = sorted(
            (ends for ends in chosen if margins[ends] < math.inf), key=lambda ends: billionths(margins[ends])
        )
        adjacency, given = scored_adjacency(graph), Assignment(**parameters)
        solved = optimal_assignment(adjacency, given, NEVER)
        for limit in 2, 100:
            calls = closest_calls(adjacency, given, solved, limit, NEVER)
            listed = [(labels[call.u], labels[call.v]) for call in calls]
            for ends, in_its_place in zip(listed, wanted[:limit], strict=True):
                # The reference's floats cannot order margins of millions that differ by a billionth.
                assert ends == in_its_place or 1e6 < margins[ends] == pytest.approx(margins[in_its_place], 1e-15), seed
        assert set(listed) == set(wanted)
        for call, ends in zip(calls, listed, strict=True):
            assert_margin(call.margin, margins[ends])
            without = forced(graph, parameters, ends, True)
            instead = [(*new, weight) for new, weight in without.items() if new not in pairs and set(new) & set(ends)]
            assert [(labels[u], labels[v], weight) for u, v, weight in call.instead] == instead


def test_the_numbers_of_a_shortage_are_those_of_the_graph():
    checked = 0
    for seed in range(150):
        graph, parameters = case(seed)
        state, edges = cases.kept(graph, parameters), nx.Graph(map(tuple, cases.candidates(graph, parameters)))
        edges.add_nodes_from(graph)
        capacity = parameters.get("capacity", 1)
        places, needs = (
            reference.free_places(graph, capacity),
            reference.needs(graph, capacity, parameters.get("minimum", 0)),
        )
        for v in graph:
            found = state.explain(None, v, 0, NEVER)
            taken = sum(edges.has_edge(v, w) for w in found.partners)
            told = re.search(
                r" has (\d+) of (\d+): it(?: and (\d+) others?)? needs? (\d+) partner", found.reason.replace(",", "")
            )
            assert (told is not None) == (taken < needs[v])
            if told is None:
                continue
            has, minimum, others, need = (int(number or 0) for number in told.groups())
            rivals = {v, *(step.path[0] for step in found.steps)}
            theirs = {w for rival in rivals for w in edges[rival]}
            supply = sum(min(places[w], len(rivals & set(edges[w]))) for w in theirs)
            assert (has, minimum - has) == (len(found.partners), needs[v] - taken)
            assert (others + 1, need) == (len(rivals), sum(map(needs.get, rivals)))
            assert supply < need
            assert re.search(
                rf"{len(theirs)} candidates? can give {supply}\.$" if theirs else "no candidate", found.reason
            )
            checked += 1
    assert checked > 100


BIDS = [("ana", "p2", 0.9), ("ana", "p7", 0.6), ("bo", "p2", 0.7), ("bo", "p7", 0.71)]
CHAIN = [("ana", "p1", 5), ("bo", "p1", 6), ("bo", "p2", 4)]


@pytest.mark.parametrize(
    ("edges", "edit", "parameters", "asked", "reason"),
    [
        (
            BIDS,
            {},
            {},
            ("ana", "p7"),
            "Giving 'ana' 'p7' would lower the total by 0.31: 'ana' would give up 'p2', which would go to 'bo'; 'bo' "
            "would lose 'p7'. The pair would be chosen if its weight rose by 0.31.",
        ),
        (
            BIDS,
            {},
            {},
            ("ana", "p2"),
            "Taking 'p2' from 'ana' would lower the total by 0.31: 'ana' would get 'p7' from 'bo'; 'p2' would go to "
            "'bo'. The pair would be given up if its weight fell by 0.31.",
        ),
        (
            BIDS,
            {},
            {"prefer": "low"},
            ("ana", "p2"),
            "Giving 'ana' 'p2' would raise the total by 0.31: 'ana' would give up 'p7', which would go to 'bo'; 'bo' "
            "would lose 'p2'. The pair would be chosen if its weight fell by 0.31.",
        ),
        (
            BIDS,
            {"hold": [("ana", "p7")]},
            {"switching_cost": 1},
            ("ana", "p2"),
            "Giving 'ana' 'p2' would raise the total by 0.31, but keep 1 fewer held pair at a switching_cost of 1: "
            "'ana' would give up 'p7', which would go to 'bo'; 'bo' would lose 'p2'. The pair would be chosen if its "
            "weight rose by 0.69.",
        ),
        (
            BIDS,
            {"pin": [("bo", "p7")]},
            {},
            ("ana", "p7"),
            "'ana' is not with 'p7' (0.6), because 'p7' is full with 'bo' (pinned).",
        ),
        (
            BIDS,
            {},
            {"min_weight": 0.65},
            ("ana", "p7"),
            "'ana' is not with 'p7' (0.6), because the weight is below the min_weight of 0.65.",
        ),
        (
            BIDS,
            {},
            {},
            (None, "ana"),
            "'ana' is with 'p2' (0.9). Its best other edge is to 'p7' (0.6). Giving 'ana' 'p7' would lower the total "
            "by 0.31: 'ana' would give up 'p2', which would go to 'bo'; 'bo' would lose 'p7'. The pair would be "
            "chosen if its weight rose by 0.31.",
        ),
        (
            BIDS,
            {},
            {"capacity": 2},
            (None, "ana"),
            "'ana' is with 'p2' (0.9) and 'p7' (0.6), and has no other edge that could be chosen.",
        ),
        (
            CHAIN,
            {},
            {"most_pairs": True},
            ("bo", "p1"),
            "Giving 'bo' 'p1' would make one pair fewer: 'bo' would give up 'p2'; 'ana' would lose 'p1'.",
        ),
        (
            CHAIN,
            {},
            {"minimum": 1},
            ("bo", "p1"),
            "Giving 'bo' 'p1' would leave 'p2' with 0 of its minimum of 1 and 'ana' with 0 of its minimum of 1: 'bo' "
            "would give up 'p2'; 'ana' would lose 'p1'.",
        ),
        (
            CHAIN[:2],
            {},
            {"minimum": 1},
            (None, "ana"),
            "'ana' has 0 of 1: it and 1 other need 2 partners, and their 1 candidate can give 1.",
        ),
        (
            [("ana", "p1", 1), ("bo", "p1", 1)],
            {},
            {},
            ("ana", "p1"),
            "Taking 'p1' from 'ana' would leave the total as it is, in a tie that the seed breaks: 'p1' would go to "
            "'bo'.",
        ),
    ],
)
def test_the_words(edges, edit, parameters, asked, reason):
    graph = nx.Graph()
    graph.add_weighted_edges_from(edges)
    found = cases.kept(edited_with_holds(graph, **edit), parameters).explain(*asked, 0, NEVER)
    assert found.reason == reason


def test_a_dense_graphs_closest_calls_need_no_repair_and_equal_those_that_repairs_give(monkeypatch):
    chance = random.Random(0)
    graph = nx.Graph((f"a{u}", f"b{v}", {"weight": chance.randint(1, 50)}) for u in range(30) for v in range(40))
    adjacency, given = scored_adjacency(graph), Assignment(capacity=2, min_weight=10)
    solved = optimal_assignment(adjacency, given, NEVER)
    with monkeypatch.context() as patched:
        patched.delattr(review, "flips_if_forced")
        searched = closest_calls(adjacency, given, solved, 100, NEVER)
    monkeypatch.setattr(review, "VISITS_PER_ENTRY", 0)
    monkeypatch.setattr(review, "LEAST_VISITS", 0)
    assert len(searched) == 60
    assert searched == closest_calls(adjacency, given, solved, 100, NEVER)
