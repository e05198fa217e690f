"""Any sequence of edits, restarts and compactions leaves every view equal to the reference."""

import shutil
import tempfile

import networkx as nx
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

import lca
from tests.algorithms.local.views import batch_answers, reference_answers
from tests.behaviour import expected

VIEWS = {
    "matching": ("greedy-matching", {}),
    "indexed": ("greedy-matching", {"seed": 1, "index": True, "degree_threshold": 4}),
    "better": ("augmenting-matching", {"seed": 2, "phases": 3}),
    "cover": ("vertex-cover", {"seed": 3}),
    "set": ("independent-set", {"seed": 4, "index": True}),
    "clusters": ("pivot-clustering", {"seed": 5}),
    "forest": ("spanning-forest", {"seed": 6}),
}
labels = st.sampled_from([*range(9), -1, 2**60, "a", "007"])
pairs = st.lists(labels, min_size=2, max_size=2, unique=True).map(tuple)
additions = st.one_of(pairs, st.builds(lambda pair, weight: (*pair, weight), pairs, st.sampled_from([0, 1, 2.5])))
edits = st.fixed_dictionaries(
    {
        "add": st.lists(additions, max_size=5),
        "remove": st.lists(pairs, max_size=8),
        "add_vertices": st.lists(labels, max_size=1),
        "remove_vertices": st.lists(labels, max_size=1),
    }
)


class LiveGraph(RuleBasedStateMachine):
    """Two handles on one folder take turns, and a low `compact_after` keeps compactions running behind them."""

    def __init__(self):
        super().__init__()
        self.folder = tempfile.mkdtemp()
        self.databases = [self.open(), self.open()]

    def open(self):
        return lca.open(self.folder, compact_after=30)

    @property
    def graph(self):
        self.databases.reverse()
        return self.databases[0].graph("g")

    def solution(self, name, version=-1):
        algorithm, parameters = VIEWS[name]
        return expected.solution(self.versions[version], algorithm, **parameters)

    @initialize(on_torus=st.booleans())
    def load(self, on_torus):
        self.versions = [expected.torus(3, 3) if on_torus else nx.relabel_nodes(nx.petersen_graph(), {9: "a"})]
        graph = self.databases[0].create_graph("g", lca.Torus([3, 3]) if on_torus else self.versions[0])
        for name, (algorithm, parameters) in VIEWS.items():
            graph.create_view(name, algorithm, **parameters)
        self.oldest = 0

    @rule(edit=edits)
    def edit(self, edit):
        result, after = self.graph.edit(**edit, views=list(VIEWS)), expected.edited(self.versions[-1], **edit)
        before = {name: self.solution(name) for name in VIEWS}
        if _contents(after) != _contents(self.versions[-1]):
            self.versions.append(after)
        assert result.version == len(self.versions) - 1
        for name, change in result.changes.items():
            assert (change.added, change.removed) == expected.difference(before[name], self.solution(name)), name

    @rule()
    def restart(self):
        self.databases[0].close()
        self.databases[0] = self.open()

    @rule(keep=st.integers(1, 12))
    def compact(self, keep):
        self.oldest = max(self.oldest, len(self.versions) - keep)
        assert self.graph.compact(keep).oldest_version == self.oldest

    @rule(name=st.sampled_from(list(VIEWS)))
    def replay_the_feed(self, name):
        view, elements = self.graph.view(name), set(self.solution(name, self.oldest))
        for change in view.changes(self.oldest):
            elements = elements.difference(change.removed).union(change.added)
            assert view.solution(version=change.version).elements == expected.in_order(elements)
            assert expected.in_order(elements) == self.solution(name, change.version)
        assert expected.in_order(elements) == self.solution(name)

    @invariant()
    def every_view_equals_the_reference(self):
        graph, whole = self.graph, self.versions[-1]
        assert (graph.vertices, graph.edges) == (len(whole), whole.number_of_edges())
        for name in VIEWS.keys() - {"forest"}:
            wanted = reference_answers(whole, *VIEWS[name])
            assert batch_answers(graph.view(name), wanted) == wanted, name
        assert graph.view("forest").solution().elements == self.solution("forest")

    def teardown(self):
        for db in self.databases:
            db.close()
        shutil.rmtree(self.folder)


def _contents(graph):
    return set(graph), {frozenset((u, v)): weight for u, v, weight in graph.edges(data="weight", default=1)}


TestLiveGraph = LiveGraph.TestCase
TestLiveGraph.settings = settings(max_examples=10, stateful_step_count=25)


@pytest.mark.soak
class TestLiveGraphAtLength(LiveGraph.TestCase):
    settings = settings(max_examples=400, stateful_step_count=40)
