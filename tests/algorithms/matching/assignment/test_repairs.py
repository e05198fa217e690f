import math
import random

import networkx as nx
import numpy as np
import pytest

from lca import columns
from lca.algorithms.matching.assignment.kept import KeptAssignment
from lca.algorithms.matching.assignment.optimal import optimal_assignment
from lca.algorithms.matching.assignment.parameters import Assignment
from lca.algorithms.repair import net_difference
from lca.errors import BudgetExceededError
from lca.graphs.build.builder import build
from lca.graphs.edits.delta import Delta
from lca.graphs.sources.arrays import ArrayGraph
from lca.kernel.deadline import Deadline
from tests.algorithms.graphs import NEVER, rows_of
from tests.algorithms.matching.assignment import cases
from tests.behaviour import expected
from tests.graphs.held import edited_with_holds, held_edit
from tests.graphs.holding import scored_adjacency


def assert_answers(state, graph, pairs):
    adjacency = scored_adjacency(graph)
    solved = state.solved(adjacency, NEVER)
    assert dict(zip(rows_of(adjacency, solved), solved.weights(), strict=True)) == pairs
    labels = expected.in_order(graph)
    for v in cases.LEFTS + cases.RIGHTS:
        if v not in graph:
            assert state.partners(v) is None
            continue
        named = [labels[w] for w in solved.vertices(np.array([labels.index(v)]))[1].vertices]
        assert state.partners(v) == [(w, pairs[expected.pair((v, w))]) for w in named]
    assert [state.edge(*ends) for ends in graph.edges] == [expected.pair(ends) in pairs for ends in graph.edges]


@pytest.mark.parametrize("first", [0, *(pytest.param(first, marks=pytest.mark.soak) for first in range(60, 3000, 60))])
def test_every_repair_equals_the_reference_and_can_be_undone(first):
    for seed in range(first, first + 60):
        chance = random.Random(seed)
        weights, parameters = chance.choice(cases.WEIGHTS), cases.some_parameters(chance)
        graph = cases.some_graph(chance, weights)
        state, pairs = cases.kept(graph, parameters), cases.solution(graph, parameters)
        for version in range(1, 9):
            edit = cases.some_edit(graph, chance, weights)
            after = edited_with_holds(graph, **edit)
            repair = state.repair(held_edit(ArrayGraph(scored_adjacency(graph)), edit, version), NEVER)
            new_pairs = cases.solution(after, parameters)
            assert (repair is None) == (new_pairs is None), seed
            if repair is not None:
                found = net_difference([repair])
                assert (found.added, found.removed) == expected.difference(pairs, new_pairs), seed
                assert found.weight_change == math.fsum([*new_pairs.values(), *(-weight for weight in pairs.values())])
                state.swap(repair)
            assert_answers(state, graph, pairs)
            if repair is not None and chance.random() < 0.8:
                state.swap(repair)
                graph, pairs = after, new_pairs
        assert_answers(state, graph, pairs)


def adjacency_of(weights):
    us, vs = map(columns.column, map(list, zip(*weights, strict=True)))
    return build(us, vs, np.array(list(weights.values()), float)).adjacency


@pytest.mark.parametrize(
    "parameters",
    [
        {"capacity": 3, "minimum": 3, "switching_cost": 2},
        *(
            pytest.param(each, marks=pytest.mark.soak)
            for each in ({}, {"prefer": "low"}, {"capacity": 2, "minimum": 1})
        ),
    ],
    ids=str,
)
def test_after_ten_thousand_edits_it_equals_a_fresh_solve(parameters):
    chance, given, held = random.Random(1), Assignment(**parameters), set()

    def some_pair():
        return chance.randrange(300), 300 + chance.randrange(330)

    weights = {some_pair(): float(chance.randint(1, 20)) for _ in range(2000)}
    first = adjacency_of(weights)
    state = KeptAssignment(first, given, NEVER)
    pairs, vertices = set(rows_of(first, state.solved(first, NEVER))), {v for ends in weights for v in ends}
    for _ in range(10_000):
        ends, weight = some_pair(), float(chance.randint(1, 20))
        if ends[0] in vertices and (partners := state.partners(ends[0])) and chance.random() < 0.6:
            ends = ends[0], partners[0][0]
        if ends not in weights:
            delta = Delta(add=[(*ends, weight)], add_vertices=[v for v in ends if v not in vertices])
        elif ends not in held and chance.random() < 0.2:
            delta = Delta(hold=[ends])
        elif chance.random() < 0.3:
            delta = Delta(reweigh=[(*ends, weight)])
        else:
            delta = Delta(remove=[ends], release=[ends] if ends in held else [])
            del weights[ends]
        weights |= {(u, v): weight for u, v, weight in delta.add + delta.reweigh}
        held, vertices = held.union(delta.hold).difference(delta.release), vertices.union(delta.add_vertices)
        change = net_difference([state.repair(delta, NEVER)])
        pairs = pairs.difference(change.removed).union(change.added)
    last = nx.Graph([(*ends, {"weight": weight}) for ends, weight in weights.items()], held=set(map(frozenset, held)))
    adjacency = scored_adjacency(last)
    assert pairs == set(rows_of(adjacency, optimal_assignment(adjacency, given, NEVER)))


def test_a_repair_that_runs_out_of_time_changes_nothing():
    """Without its first edge, the whole path shifts by one."""
    weights = {(v, v + 1): 1.0 - v % 2 * 1e-9 for v in range(20_001)}
    adjacency = adjacency_of(weights)
    state, deadline = KeptAssignment(adjacency, Assignment(), NEVER), Deadline(0.05)
    before = rows_of(adjacency, state.solved(adjacency, NEVER))

    class Slow(list):
        def __iter__(self):
            while deadline.remaining:
                pass
            return super().__iter__()

    with pytest.raises(BudgetExceededError):
        state.repair(Delta(remove=[(0, 1)], hold=Slow()), deadline)
    assert rows_of(adjacency, state.solved(adjacency, NEVER)) == before
    assert state.edge(0, 1) is True
