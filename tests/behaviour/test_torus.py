import pytest

import lca
from tests.behaviour import expected

SHAPE = [1_000_000, 500_000]


@pytest.fixture
def huge(db):
    return db.create_graph("torus", lca.Torus(SHAPE))


@pytest.mark.parametrize("shape", [(3,), (4, 5), (3, 4, 3)], ids=str)
def test_a_torus_answers_as_its_edges_would(db, shape):
    graph, whole = db.create_graph("g", lca.Torus(shape)), expected.torus(*shape)
    expected.assert_holds(graph, whole)
    for algorithm, parameters in (("augmenting-matching", {}), ("greedy-matching", {"index": True, "seed": 2})):
        view = graph.create_view(algorithm, algorithm, **parameters)
        partner = expected.partners(expected.solution(whole, algorithm, **parameters))
        assert view.vertices(list(whole)).partner.tolist() == [partner.get(v) for v in whole]
    assert graph.create_view("f", "spanning-forest").solution().elements == expected.solution(whole, "spanning-forest")


def test_a_torus_takes_edits_and_compaction_like_any_graph(db):
    graph, before = db.create_graph("g", lca.Torus([4, 5])), expected.torus(4, 5)
    edit = {"remove": expected.solution(before)[:2], "add": [(0, 12), ("guest", 7), (20, 21)], "remove_vertices": [9]}
    after, change = expected.edited(before, **edit), graph.edit(**edit).changes["matching"]
    assert (change.added, change.removed) == expected.difference(expected.solution(before), expected.solution(after))
    graph.compact()
    expected.assert_holds(graph, after)
    assert graph.view().solution().elements == expected.solution(after)


def test_a_trillion_edges_can_be_asked_about_and_edited(huge):
    rows, columns = SHAPE
    assert (huge.vertices, huge.edges) == (rows * columns, 10**12)
    assert set(expected.neighbors(huge, 0)) == {1, columns - 1, columns, (rows - 1) * columns}
    view = huge.view()
    answer = next(filter(None, (view.vertex(v) for v in range(10**11, 10**11 + 50))))
    edge = expected.pair((answer.v, answer.partner))
    assert view.vertex(answer.partner).partner == answer.v
    change = huge.edit(remove=[edge]).changes["matching"]
    assert change.complete
    assert edge in change.removed
    assert all(view.edge(*added) and not view.edge(*added, version=0) for added in change.added)
    assert huge.compact().edges == 10**12 - 1
    sample = huge.sample()
    assert view.edge(sample.u, sample.v).version == 1
    for outside in (-1, rows * columns, "a"):
        with pytest.raises(lca.VertexNotFoundError):
            view.vertex(outside)


def test_what_needs_the_whole_of_a_huge_torus_is_refused_at_once(huge):
    for attempt in (
        huge.view().solution,
        lambda: huge.create_view("indexed", "greedy-matching", index=True),
        lambda: huge.create_view("forest", "spanning-forest").edge(0, 1),
    ):
        with pytest.raises(lca.TooLargeError, match="LCA_MAX_COMPUTED_EDGES"):
            attempt()
    with pytest.raises(lca.TooLargeError):
        huge.view().sensitivity(samples="all")


def test_a_views_small_budget_does_not_bind_its_differences(huge):
    huge.create_view("poor", "greedy-matching", budget=1)
    changes = huge.edit(remove_vertices=[0, 1]).changes
    assert changes["poor"] == changes["matching"]
    assert changes["poor"].removed


def test_a_difference_that_cannot_be_finished_is_incomplete_and_the_edit_stands(connect):
    huge = connect(time_limit=1e-6).create_graph("torus", lca.Torus(SHAPE))
    change = huge.edit(remove=[(v, v + 1) for v in range(1000)]).changes["matching"]
    assert (change.added, change.removed, change.complete) == ([], [], False)
    assert (huge.version, huge.edges) == (1, 10**12 - 1000)
    assert [(change.version, change.complete) for change in huge.view().changes()] == [(1, False)]


def test_a_torus_has_1_to_6_sides_of_at_least_3(db):
    for shape in ([], [2], [3] * 7, [3.5], [2**40, 2**40], 9):
        with pytest.raises(lca.InvalidRequestError):
            db.create_graph("g", {"generator": "torus", "shape": shape})
    assert db.create_graph("g", {"generator": "torus", "shape": [3] * 6}).edges == 6 * 3**6
