"""Any history of edits, dry runs, restarts and compactions gives the reference's assignments and differences."""

import math

import networkx as nx
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

import lca
from tests import reference
from tests.algorithms.matching.assignment import cases
from tests.behaviour import expected
from tests.behaviour.backends import on_every_backend_in_the_soak
from tests.graphs.held import as_export, edited_with_holds

VIEWS = {
    "plan": {"seed": 1, "capacity": {"left": 2, "right": 3}, "minimum": {"left": 1, "right": 2}, "switching_cost": 0.5},
    "cheap": {"seed": 2, "prefer": "low", "max_weight": 1},
}
GREEDY = {"capacity": 2, "switching_cost": 0.5}
WEIGHTS = [-1, 0, 0.25, 0.5, 0.5, 1, 2.5]
CHANCE = st.randoms(use_true_random=True)


def solutions(model):
    """For each view, its pairs with their weights, or None."""
    greedy = expected.solution(model, "weighted-matching", **GREEDY)
    weighed = {ends: model.get_edge_data(*ends, {"weight": 0})["weight"] for ends in greedy}
    return {name: cases.solution(model, given) for name, given in VIEWS.items()} | {"greedy": weighed}


class Assignments(RuleBasedStateMachine):
    def __init__(self, open_database):
        super().__init__()
        self.open_database, self.graph = open_database, None

    @initialize(chance=CHANCE)
    def load(self, chance):
        self.model = cases.some_graph(chance, WEIGHTS)
        self.model.add_nodes_from(["left:1", "right:1"])
        self.graph = self.open_database().create_graph("g", as_export(self.model))
        for name, given in VIEWS.items():
            self.graph.create_view(name, "optimal-assignment", **given)
        self.graph.create_view("greedy", "weighted-matching", **GREEDY)
        self.history = {0: solutions(self.model)}
        self.version = self.oldest = 0

    @rule(chance=CHANCE, dry_run=st.booleans())
    def edit(self, chance, dry_run):
        edit, before = cases.some_edit(self.model, chance, WEIGHTS), self.history[self.version]
        result, model = (
            self.graph.edit(**edit, dry_run=dry_run, views=list(before)),
            edited_with_holds(self.model, **edit),
        )
        after = solutions(model)
        if as_export(model) != as_export(self.model):
            for name in before:
                self.assert_change(result, name, before[name], after[name])
        if not dry_run:
            self.model, self.version, self.history[result.version] = model, result.version, after

    def assert_change(self, result, name, before, after):
        found, notes = (
            result.changes[name],
            [note for note in result.notes if f"'{name}'" in note and "odd cycle" in note],
        )
        if before is None and found.complete:
            assert (after, found.added, found.removed) == (None, [], []), "an edit that the view does not read"
            return
        assert (found.complete, len(notes)) == (None not in (before, after), after is None)
        if found.complete:
            assert (found.added, found.removed) == expected.difference(before, after), name
            assert found.weight_change == math.fsum(after.values()) - math.fsum(before.values()), name

    @rule(chance=CHANCE, count=st.integers(1, 3))
    def edit_unseen(self, chance, count):
        for _ in range(count):
            edit = cases.some_edit(self.model, chance, WEIGHTS)
            self.version, self.model = self.graph.edit(**edit).version, edited_with_holds(self.model, **edit)
            self.history[self.version] = solutions(self.model)

    @rule(name=st.sampled_from(list(VIEWS)))
    def hold(self, name):
        if (pairs := self.history[self.version][name]) is not None:
            self.version, self.model = self.graph.view(name).hold().version, self.model.copy()
            self.model.graph["held"] = set(map(frozenset, pairs)) - reference.marked(self.model, "pinned")
            self.history[self.version] = solutions(self.model)
            assert self.history[self.version][name] == pairs

    @rule()
    def restart(self):
        self.graph = self.open_database().graph("g")

    @rule(keep=st.integers(1, 3))
    def compact(self, keep):
        self.oldest = self.graph.compact(keep).oldest_version

    @rule(name=st.sampled_from(list(VIEWS)), chance=CHANCE)
    def read_the_past(self, name, chance):
        view, version = self.graph.view(name), chance.randint(self.oldest, self.version)
        then, now = self.history[version][name], self.history[self.version][name]
        if then is not None and now is not None:
            assert view.solution(version=version).elements == list(then)
            changes = [(change.added, change.removed, change.weight_change) for change in view.changes(version)]
            assert changes == ([(*expected.difference(then, now), None)] if then.keys() != now.keys() else [])

    @rule(name=st.sampled_from(list(VIEWS)), chance=CHANCE)
    def explain(self, name, chance):
        if (pairs := self.history[self.version][name]) is not None and self.model.edges:
            ends = chance.choice(expected.in_order(map(expected.pair, self.model.edges)))
            found = self.graph.view(name).explain(*ends)
            assert (found.member, found.probes) == (ends in pairs, 0)
            if found.steps:
                margin = reference.optimal_margin(self.model, frozenset(ends), **VIEWS[name])
                assert found.margin == (None if margin == math.inf else margin)

    @invariant()
    def the_answers_are_the_references(self):
        vertices = expected.in_order(self.model)
        for name, pairs in self.history[self.version].items():
            view = self.graph.view(name)
            if pairs is None:
                with pytest.raises(lca.UnsupportedError, match="odd cycle"):
                    view.vertex(vertices[0])
                continue
            partners = nx.Graph([(*ends, {"weight": weight}) for ends, weight in pairs.items()])
            partners.add_nodes_from(vertices)
            v = vertices[self.version % len(vertices)]
            answer = view.vertex(v)
            assert dict(zip(answer.partners, answer.weights, strict=True)) == {
                w: pairs[expected.pair((v, w))] for w in partners[v]
            }
            if self.version % 2:
                batch = view.vertices(vertices)
                for u, named, weights in zip(vertices, batch.partners, batch.weights, strict=True):
                    assert dict(zip(named, weights, strict=True)) == {w: partners[u][w]["weight"] for w in partners[u]}

    def teardown(self):
        if self.graph is not None:
            self.graph.delete()


@pytest.mark.parametrize("examples", [1, pytest.param(40, marks=pytest.mark.soak)])
@on_every_backend_in_the_soak
def test_every_history_gives_the_references_answers(db, connect, backend, examples):
    open_database = (lambda: db) if backend == "memory" else connect
    examples *= 8 if backend == "memory" else 1
    chosen = settings(max_examples=examples + 1, stateful_step_count=14)
    run_state_machine_as_test(lambda: Assignments(open_database), settings=chosen)
