import itertools

import networkx as nx
import pytest

import lca
from tests.behaviour import expected


@pytest.fixture
def db():
    with lca.open(":memory:") as db:
        yield db


def test_an_endless_graph_is_read_only_where_a_query_goes(db):
    asked = []

    def line(v):
        asked.append(v)
        return [v - 1, v + 1]

    answer = db.attach_graph("line", line).view().vertex(0)
    assert answer.partner == expected.partners(expected.solution(nx.path_graph(range(-50, 50)))).get(0)
    assert len(asked) == len(set(asked)) < 20


@pytest.mark.parametrize("neighbors", [{1: [2], 2: [1]}.get, {1: [2], 2: [1]}.__getitem__, nx.path_graph(3).neighbors])
def test_none_or_a_key_error_means_no_vertex(db, neighbors):
    view = db.attach_graph("g", neighbors).view()
    with pytest.raises(lca.VertexNotFoundError):
        view.vertex(9)
    assert view.vertices([1, 9], strict=False).status.tolist() == ["ok", "vertex-not-found"]


@pytest.mark.parametrize(
    ("neighbors", "cause"),
    [
        ({1: [2], 2: [3], 3: [2]}.get, "lists 2 as a neighbour of 1, but not 1 as a neighbour of 2"),
        ({1: [2]}.get, "contradicts itself"),
        (lambda v: [1.5], "1.5 is not a label"),
        (lambda v: "23", "not a list of labels"),
        (lambda v: 7, "failed at the vertex 1"),
        (lambda v: {}["column"], "KeyError"),
    ],
)
def test_a_function_that_misbehaves_is_told_how(db, neighbors, cause):
    view = db.attach_graph("g", neighbors).view()
    for ask in (lambda: view.vertex(1), lambda: view.vertices([1], strict=False)):
        with pytest.raises(lca.InvalidRequestError, match=cause):
            ask()


@pytest.mark.parametrize("as_numbers", [True, False])
def test_a_mapping_gives_the_weights(db, as_numbers):
    graph = expected.MIXED
    rows = {v: {w: edge["weight"] for w, edge in graph[v].items()} for v in graph} if as_numbers else graph.adj
    view = db.attach_graph("g", rows.get).create_view("best", "weighted-matching", capacity=2)
    found = {expected.pair((v, w)) for v in graph for w in view.vertex(v).partners}
    assert found == set(expected.solution(graph, "weighted-matching", capacity=2))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ({1: {2: "near"}, 2: {1: "near"}}, "'near' as the weight between"),
        ({1: {2: float("inf")}, 2: {1: float("inf")}}, "inf as the weight between"),
        ({1: {2: 0.5}, 2: {1: 0.7}}, "weighs 0.5 from the first, and 0.7 from the second"),
    ],
)
def test_a_wrong_weight_fails_only_the_views_that_read_weights(db, rows, cause):
    graph = db.attach_graph("g", rows.get)
    assert graph.view().vertex(1).partner == 2
    with pytest.raises(lca.InvalidRequestError, match=cause):
        graph.create_view("best", "weighted-matching").vertex(1)


def test_a_row_without_end_is_over_budget(db):
    with pytest.raises(lca.BudgetExceededError):
        db.attach_graph("g", lambda v: itertools.repeat(2)).view().vertex(1)


def test_a_name_is_either_attached_or_stored(db):
    db.attach_graph("attached", lambda v: [v ^ 1])
    db.create_graph("stored", [(1, 2)])
    for attempt in (
        lambda: db.attach_graph("attached", list),
        lambda: db.attach_graph("stored", list),
        lambda: db.create_graph("attached", [], replace=True),
    ):
        with pytest.raises(lca.AlreadyExistsError):
            attempt()
    db.graph("attached").delete()
    assert db.create_graph("attached", [(1, 2)]).view().vertex(1).partner == 2


def test_a_query_that_has_begun_outlasts_the_deletion_of_its_graph(db):
    def neighbors(v):
        if db.graphs():
            db.delete_graph("g")
        return [v ^ 1]

    view = db.attach_graph("g", neighbors).view()
    assert view.vertex(0).partner == 1
    with pytest.raises(lca.GraphNotFoundError):
        view.vertex(0)
