"""Any history of edges, weights, marks and capacities, with restarts and compactions, gives the reference's answers."""

import networkx as nx
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from tests import reference
from tests.behaviour import expected
from tests.behaviour.backends import on_every_backend_in_the_soak

SIDES = {"left": 2, "right": 0}
VIEWS = {
    "best": ("weighted-matching", {"seed": 1}),
    "indexed": ("weighted-matching", {"seed": 1, "index": True, "capacity": 2, "min_weight": 0}),
    "cheap": ("weighted-matching", {"index": True, "prefer": "low", "capacity": SIDES, "max_weight": 1}),
    "degree": ("augmenting-matching", {"seed": 2, "order": "degree", "index": True}),
    "average": ("average-clustering", {"seed": 3, "threshold": 0.4}),
    "components": ("components", {"min_weight": 1}),
}
LABELS = [0, 1, 2, -7, 2**63 - 1, "a", "007", "left:1", "left:é", "right:1"]
WEIGHTS = [-1, -0.0, 0, 0.25, 0.5, 0.5, 1, 1, 2.5]


def solutions(model):
    return {name: expected.solution(model, algorithm, **given) for name, (algorithm, given) in VIEWS.items()}


class ScoredGraph(RuleBasedStateMachine):
    def __init__(self, open_database):
        super().__init__()
        self.open_database, self.graph = open_database, None

    @initialize(chance=st.randoms(use_true_random=True))
    def load(self, chance):
        self.model = nx.empty_graph(LABELS)
        self.model.add_weighted_edges_from((*chance.sample(LABELS, 2), chance.choice(WEIGHTS)) for _ in range(18))
        self.graph = self.open_database().create_graph("g", self.model)
        for name, (algorithm, given) in VIEWS.items():
            self.graph.create_view(name, algorithm, **given)
        self.history = {0: solutions(self.model)}
        self.version = self.oldest = 0

    @rule(chance=st.randoms(use_true_random=True))
    def edit(self, chance):
        self.apply(expected.random_scored_edit(self.model, chance))

    @rule(chance=st.randoms(use_true_random=True), weight=st.sampled_from(WEIGHTS))
    def change_only_a_weight(self, chance, weight):
        edges = expected.in_order(map(expected.pair, self.model.edges))
        self.apply({"add": [(*ends, weight) for ends in chance.sample(edges, min(1, len(edges)))]})

    @rule(chance=st.randoms(use_true_random=True))
    def pin_more_than_there_are_places(self, chance):
        v, *others = chance.sample(expected.in_order(self.model), min(4, len(self.model)))
        self.apply({"pin": [(v, other) for other in others]})

    def apply(self, edit):
        result = self.graph.edit(**edit)
        self.model = expected.edited(self.model, version=self.version + 1, **edit)
        before, after = self.history[self.version], solutions(self.model)
        for name in VIEWS:
            self.assert_difference(result.changes[name], before[name], after[name], name)
        self.version, self.history[result.version] = result.version, after

    def assert_difference(self, found, before, after, name):
        assert (found.complete, found.added, found.removed) == (True, *expected.difference(before, after)), name
        if not VIEWS[name][0].endswith("matching"):
            events = [event.model_dump() for event in found.events]
            assert events == reference.cluster_events(dict(before), dict(after))

    @rule()
    def restart(self):
        self.graph = self.open_database().graph("g")

    @rule(keep=st.integers(1, 3))
    def compact(self, keep):
        self.oldest = self.graph.compact(keep).oldest_version

    @rule(name=st.sampled_from(list(VIEWS)))
    def read_the_past(self, name):
        view = self.graph.view(name)
        assert view.solution(version=self.oldest).elements == self.history[self.oldest][name]
        replayed = set(self.history[self.oldest][name])
        for change in view.changes(self.oldest):
            self.assert_difference(change, expected.in_order(replayed), self.history[change.version][name], name)
            replayed = replayed - set(change.removed) | set(change.added)
        assert replayed == set(self.history[self.version][name])

    @invariant()
    def the_answers_are_the_references(self):
        vertices = expected.in_order(self.model)
        for name, elements in self.history[self.version].items():
            view = self.graph.view(name)
            batch = view.vertices(vertices)
            assert view.solution().elements == elements, name
            if batch.cluster is not None:
                assert list(zip(vertices, batch.cluster, strict=True)) == elements, name
                continue
            named = batch.partners if batch.partners is not None else [{v} - {None} for v in batch.partner]
            found = {(u, v) for u, partners in zip(vertices, named, strict=True) for v in partners}
            assert found == {*elements, *((v, u) for u, v in elements)}, name
            members = view.edges(*expected.ends(self.model)).member.tolist()
            assert members == [ends in found for ends in self.model.edges], name

    def teardown(self):
        if self.graph is not None:
            self.graph.delete()


@pytest.mark.parametrize("examples", [1, pytest.param(60, marks=pytest.mark.soak)])
@on_every_backend_in_the_soak
def test_every_history_gives_the_references_answers(db, connect, backend, examples):
    open_database = (lambda: db) if backend == "memory" else connect
    examples *= 6 if backend == "memory" else 1
    chosen = settings(max_examples=examples, stateful_step_count=14)
    run_state_machine_as_test(lambda: ScoredGraph(open_database), settings=chosen)
