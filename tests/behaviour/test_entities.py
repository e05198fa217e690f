"""The life of an entity's id, on every store and through both clients."""

import pytest

import lca

PAIRS = [("r3", "r9", 0.95), ("r17", "r3", 0.82), ("r17", "r9", 0.8), ("r40", "r3", 0.48), ("r40", "r41", 0.9)]
VIEWS = {"average-clustering": {"threshold": 0.5}, "components": {"min_weight": 0.5}}


def events(difference):
    return [(event.kind, event.before, event.after) for event in difference.events]


@pytest.fixture
def records(db):
    graph = db.create_graph("records", PAIRS)
    for algorithm, parameters in VIEWS.items():
        graph.create_view(algorithm, algorithm, **parameters)
    return graph


def test_ids_last_and_events_say_what_became_of_them(records):
    across = [(u, v) for u in (1, "r40", "r41") for v in ("r3", "r9", "r17")]
    story = [
        ({"add": [(1, "r40", 0.9), (1, "r41", 0.9)]}, []),
        ({"add": [(*pair, 0.7) for pair in across], "pin": [(1, "r41")]}, [("merged", ["r17", "r40"], ["r17"])]),
        ({"remove_vertices": ["r17"]}, [("renamed", ["r17"], ["r3"])]),
        ({"forbid": [pair for pair in across if "r17" not in pair]}, [("split", ["r3"], ["r3", "r40"])]),
    ]
    for edit, expected in story:
        changes = records.edit(**edit).changes
        assert [events(changes[name]) for name in VIEWS] == [expected, expected]
        assert changes["matching"].events is None
    records.compact(keep=10)
    for view in map(records.view, VIEWS):
        assert [events(change) for change in view.changes(since=0)] == [expected for _, expected in story]
        assert view.cluster(1).members == [1, "r40", "r41"]
        assert list(view.vertices([1, "r9"]).cluster) == ["r40", "r3"]
        assert view.vertex(1, version=2).cluster == "r17"
        assert dict(view.solution()) == {1: "r40", "r3": "r3", "r40": "r40", "r41": "r40", "r9": "r3"}


def test_an_edit_that_changes_no_cluster_has_an_empty_list_of_events(records):
    for edit in {"add": [("r3", "r9", 0.96)]}, {"remove": [("no", "edge")]}:
        assert [records.edit(**edit).changes[name].events for name in VIEWS] == [[], []]


def test_any_two_vertices_can_be_asked_about_and_explained(records):
    for view in map(records.view, VIEWS):
        assert not view.edge("r9", "r41").member
        batch = view.edges(["r9", "r9", "r9"], ["r17", "r41", "nobody"], strict=False)
        assert list(batch.status) == ["ok", "ok", "vertex-not-found"]
        assert batch.member.tolist() == [True, False, None]
        with pytest.raises(lca.VertexNotFoundError, match="nobody"):
            view.edge("r9", "nobody")
        assert "different clusters" in view.explain("r9", "r41").reason
    steps = records.view("average-clustering").explain("r17").steps
    assert [(step.member, sorted(step.groups), step.weight) for step in steps] == [
        (True, [["r3"], ["r9"]], 0.95),
        (True, [["r17"], ["r3", "r9"]], 0.81),
        (False, [["r17", "r3", "r9"], ["r40"]], 0.16),
    ]


@pytest.mark.parametrize("backend", ["memory"])
def test_an_attached_function_gives_the_scores(db):
    def scores(v):
        return {w: 0.9 if w // 3 == v // 3 else 0.2 for w in range(v - 2, v + 3) if w != v}

    graph = db.attach_graph("endless", scores)
    for algorithm, parameters in VIEWS.items():
        assert graph.create_view(algorithm, algorithm, **parameters).cluster(301).members == [300, 301, 302]


def test_a_wide_component_is_read_whole_or_stops_at_the_budget(db):
    tree = [(v, v // 30) for v in range(1, 900)]
    view = db.create_graph("tree", tree).create_view("v", "components")
    probes = 900 + 2 * len(tree)
    assert view.vertex(899).probes == probes
    batch = view.vertices(range(890, 900))
    assert (set(batch.cluster), set(batch.probes)) == ({0}, {probes})
    with pytest.raises(lca.BudgetExceededError):
        view.vertex(899, budget=probes - 1)
