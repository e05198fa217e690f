"""Lasting ids, against `reference.issue_ids`."""

import random

import networkx as nx
import pytest

import lca
from tests import reference
from tests.behaviour import expected
from tests.behaviour.backends import on_every_backend_in_the_soak

VIEWS = {
    "average": ("average-clustering", {"seed": 3, "threshold": 0.4}),
    "components": ("components", {"min_weight": 0.6}),
    "pivot": ("pivot-clustering", {"seed": 1}),
}
LABELS = [*range(-2, 12), 2**63 - 1, "a", "b", "007", "é", "left:1"]


def by_label(pairs):
    return sorted(pairs, key=lambda pair: reference.label_order(pair[0]))


def leads_to(registry, entity):
    while entity in registry.retired:
        entity = registry.retired[entity]
    return entity


def assert_table_is(graph, registry):
    assert graph.ids().ids == by_label(registry.ids.items())
    assert graph.ids(retired=True).ids == by_label((entity, leads_to(registry, entity)) for entity in registry.retired)


class History:
    """A graph beside its model, and a user's copy of the ids."""

    def __init__(self, connect, seed):
        self.connect, self.chance = connect, random.Random(seed)
        self.graph = connect().create_graph(f"g{seed}", self.some_edges(14))
        for name, (algorithm, given) in VIEWS.items():
            self.graph.create_view(name, algorithm, **given)
        self.view, self.registry, self.revision, self.copy = "average", reference.Registry(), 0, {}

    def some_edges(self, count):
        pairs = {frozenset(self.chance.sample(LABELS, 2)) for _ in range(count)}
        return [
            (u, v, self.chance.choice([0.2, 0.5, 0.7, 0.9])) for u, v in expected.in_order(map(expected.pair, pairs))
        ]

    def edit(self):
        edges = [edge[:2] for edge in self.graph.export().edges]
        gone = self.chance.sample(LABELS, self.chance.random() < 0.3)
        removed = self.chance.sample(edges, min(len(edges), self.chance.randrange(3)))
        self.graph.edit(add=self.some_edges(self.chance.randrange(3)), remove=removed, remove_vertices=gone)

    def revert(self):
        info = self.graph.info()
        self.graph.revert(max(info.oldest_version, info.version - self.chance.randrange(1, 4)))

    def sync(self):
        self.graph.sync(self.some_edges(14))

    def replace(self):
        self.connect().create_graph(self.graph.name, self.some_edges(14), replace=True)

    def restart(self):
        self.graph = self.connect().graph(self.graph.name)

    def change_view(self):
        self.view = self.chance.choice(list(VIEWS))

    def compact(self):
        self.graph.compact()
        old, kept = self.registry, set(self.graph.find(""))
        ids = {v: entity for v, entity in old.ids.items() if v in kept}
        emptied = dict.fromkeys(set(old.ids.values()) - set(ids.values()))
        self.registry = reference.Registry(
            ids, {v: old.former[v] for v in old.former.keys() & kept}, old.retired | emptied
        )
        if ids != old.ids:
            self.revision, self.copy = self.revision + 1, dict(ids)
        assert_table_is(self.graph, self.registry)

    def issue(self):
        view, old = self.graph.view(self.view), self.registry
        new = self.registry = reference.issue_ids(old, dict(view.solution()))
        trial, issued = view.issue_ids(dry_run=True), view.issue_ids()
        assert trial == issued
        assert issued.assigned == by_label(new.ids.items() - old.ids.items())
        assert issued.retired == by_label(item for item in new.retired.items() if item[0] not in old.retired)
        assert issued.revived == expected.in_order(old.retired.keys() - new.retired.keys())
        assert (issued.previous, issued.entities) == (self.revision, len(set(new.ids.values())))
        assert issued.revision == self.revision + (new != old)
        self.revision = issued.revision
        self.copy = {v: entity for v, entity in self.copy.items() if v not in issued.removed} | dict(issued.assigned)
        assert self.copy == new.ids
        assert_table_is(self.graph, new)
        for v in self.chance.sample(expected.in_order(new.ids), min(2, len(new.ids))):
            members = expected.in_order(w for w in new.ids if new.ids[w] == new.ids[v])
            assert self.graph.entity(v=v).members == self.graph.entity(id=new.ids[v]).members == members


STEPS = {"edit": 8, "issue": 8, "revert": 3, "sync": 1, "replace": 1, "restart": 1, "change_view": 1, "compact": 1}


@pytest.mark.parametrize("seeds", [1, pytest.param(40, marks=pytest.mark.soak)])
@on_every_backend_in_the_soak
def test_any_history_gives_the_table_of_the_reference(connect, db, backend, monkeypatch, seeds):
    monkeypatch.setattr("lca.engine.ids.blocks.BLOCK_LABELS", 2)
    for seed in range(seeds * (8 if backend == "memory" else 1)):
        history = History((lambda: db) if backend == "memory" else connect, f"{backend}{seed}")
        for step in history.chance.choices(list(STEPS), STEPS.values(), k=50):
            getattr(history, step)()


@pytest.fixture
def people(db):
    graph = db.create_graph("g", [("ann", "anna"), ("anna", "anne"), ("bo", "bob"), ("cy", "cyd")])
    return graph.create_view("people", "components")


def test_a_retired_id_leads_along_its_successors_or_nowhere(db, people):
    graph = db.graph("g")
    with pytest.raises(lca.EntityNotFoundError, match="no ids yet"):
        graph.entity(id=1)
    people.issue_ids()
    for edge in ("bo", "cy"), ("bo", "ann"):
        graph.edit(add=[edge])
        people.issue_ids()
    assert (graph.ids(retired=True).ids, graph.entity(id=3).id) == ([(1, 2), (3, 2)], 2)
    graph.edit(remove_vertices=graph.entity(id=1).members, add_vertices=["dee"])
    assert (people.issue_ids().retired, graph.ids().ids) == ([(2, None)], [("dee", 4)])
    for asked, cause in ({"id": 3}, "retired"), ({"id": 9}, "not known"), ({"v": "ann"}, "had no id"):
        with pytest.raises(lca.EntityNotFoundError, match=cause):
            graph.entity(**asked)
    for asked in {}, {"v": "dee", "id": 4}:
        with pytest.raises(lca.InvalidRequestError, match="either"):
            graph.entity(**asked)


def test_an_issue_takes_a_key_and_a_version_and_makes_none(db, people):
    graph, first = db.graph("g"), people.issue_ids(idempotency_key="k", if_version=0)
    graph.edit(add_vertices=["dee"], idempotency_key="edit")
    assert (people.issue_ids(idempotency_key="k", if_version=0), graph.version, len(graph.ids())) == (first, 1, 7)
    with pytest.raises(lca.VersionConflictError):
        people.issue_ids(if_version=0)
    for reuse in (lambda: people.issue_ids(idempotency_key="edit"), lambda: graph.edit(idempotency_key="k")):
        with pytest.raises(lca.InvalidRequestError, match="its own key"):
            reuse()
    with pytest.raises(lca.UnsupportedError, match="no clusters"):
        graph.view().issue_ids()


def test_pages_are_of_one_revision(db, people):
    graph = db.graph("g")
    assert (graph.ids().ids, graph.ids().revision, graph.ids().version) == ([], 0, None)
    wanted, first = people.issue_ids().assigned, graph.ids(limit=4)
    graph.edit(add=[("ann", "anne")])
    people.issue_ids()
    rest = graph.ids(limit=3, after=first.next)
    assert ([*first, *rest], rest.next) == (wanted, None)
    assert graph.ids().to_pandas().to_dict("list") == {"v": [v for v, _ in wanted], "id": [1, 1, 1, 2, 2, 3, 3]}
    with pytest.raises(lca.InvalidRequestError, match="same list"):
        graph.ids(retired=True, after=first.next)
    graph.edit(add_vertices=["dee"])
    people.issue_ids()
    with pytest.raises(lca.VersionConflictError):
        graph.ids(limit=3, after=first.next)


def test_an_answer_that_is_too_long_is_incomplete_and_the_table_is_whole(connect):
    graph = connect(max_batch_items=5).create_graph("g", nx.path_graph(6))
    issued = graph.create_view("all", "components").issue_ids()
    assert (issued.complete, issued.assigned, issued.entities) == (False, [], 1)
    assert graph.ids().ids == [(v, 1) for v in range(6)]


def test_adopted_ids_count_as_the_last_issue_and_no_number_comes_twice(db, people):
    graph, table = db.graph("g"), {"ann": "C-1", "anna": "C-1", "anne": "007", "bo": 2, "gone": "C-9"}
    people.issue_ids()
    with pytest.raises(lca.AlreadyExistsError, match="replace"):
        graph.adopt_ids(table)
    adopted = graph.adopt_ids(table, replace=True)
    assert (adopted.vertices, adopted.entities, adopted.revision, "'gone'" in adopted.notes[0]) == (5, 4, 2, True)
    people.issue_ids()
    assert_table_is(
        graph,
        reference.Registry(
            {"ann": "C-1", "anna": "C-1", "anne": "C-1", "bo": 2, "bob": 2, "cy": 4, "cyd": 4},
            {},
            {"007": "C-1", "C-9": None},
        ),
    )


@pytest.mark.parametrize(
    ("table", "line", "cause"),
    [
        (b"label,id\nann,1\nbo,2\nann,1\n", 4, "repeats the label 'ann'"),
        (b"label,id\nann,1\nbo,\n", 3, "no value in the column 'id'"),
        (b"label,id,more\nann,1,2\n", None, "two columns"),
        (b"", None, "no rows"),
    ],
)
def test_a_wrong_table_is_refused_with_its_line(db, people, table, line, cause):
    with pytest.raises(lca.InvalidFileError, match=cause) as refusal:
        db.graph("g").adopt_ids(table)
    assert (refusal.value.line, db.graph("g").ids().revision) == (line, 0)
