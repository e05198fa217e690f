"""One module and one row are all that a new family needs: see greedy_coloring.pyx."""

import random

import networkx as nx
import pytest
from fastapi.testclient import TestClient
from lca.app.server.main import create_app

import lca
from lca.algorithms.table import ALGORITHMS
from tests import reference
from tests.algorithms.local.conftest import compiled
from tests.app.cli.program import call
from tests.behaviour import expected

GRAPH = nx.gnm_random_graph(30, 80, seed=1)


def colored(graph, colors=2, seed=0):
    order = sorted(graph, key=lambda v: reference.rank(seed, reference.VERTEX_TAG, v))
    return {v for v, color in nx.greedy_color(graph, lambda *_: order).items() if color < colors}


@pytest.fixture(scope="module", autouse=True)
def _one_more_row():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(ALGORITHMS, "greedy-coloring", compiled("greedy_coloring").ROW)
        yield


@pytest.mark.parametrize("index", [False, True])
def test_it_answers_queries_batches_and_the_whole_solution(load, index):
    _, view = load(GRAPH, "greedy-coloring", colors=3, seed=4, index=index)
    wanted = colored(GRAPH, 3, 4)
    assert 0 < len(wanted) < len(GRAPH)
    assert {v for v in GRAPH if view.vertex(v)} == wanted
    assert view.vertices(list(GRAPH)).member.tolist() == [v in wanted for v in GRAPH]
    assert set(view.solution()) == wanted


def test_its_walk_gives_exact_differences(load, monkeypatch):
    graph, _ = load(GRAPH, "greedy-coloring")
    monkeypatch.delattr("lca.algorithms.table.Definition.solve")
    whole = GRAPH
    for seed in range(40):
        edit = expected.random_edit(whole, random.Random(seed))
        before, whole = colored(whole), expected.edited(whole, **edit)
        change = graph.edit(**edit).changes["v"]
        assert (set(change.added), set(change.removed)) == (colored(whole) - before, before - colored(whole))


def test_it_explains_an_answer(load):
    _, view = load(GRAPH, "greedy-coloring")
    v = min(set(GRAPH) - colored(GRAPH))
    explanation = view.explain(v)
    assert explanation.reason.endswith("leave no colour.")
    assert v not in colored(nx.Graph(explanation.dependencies))


def test_it_has_an_exact_report(load):
    _, view = load(GRAPH, "greedy-coloring")
    report = view.sensitivity(samples="all", seeds=[0])
    changes = [len(colored(GRAPH) ^ colored(nx.restricted_view(GRAPH, [], [edge]))) for edge in GRAPH.edges]
    assert report.measured.value == pytest.approx(sum(changes) / len(changes))
    assert report.query_bound.value >= report.dependency_bound.value >= report.measured.value > 0


def test_it_has_routes():
    with lca.open(":memory:") as db, TestClient(create_app(db), "http://localhost") as http:
        db.create_graph("g", GRAPH)
        assert http.put("/v1/graphs/g/views/v", json={"algorithm": "greedy-coloring", "colors": 3}).status_code == 201
        assert set(http.get("/v1/graphs/g/views/v/solution").json()["elements"]) == colored(GRAPH, 3)
        assert http.get("/v1/graphs/g/views/v/vertex?v=0").json()["member"] == (0 in colored(GRAPH, 3))
        assert "greedy-coloring" in http.get("/openapi.json").text


def test_it_has_commands(tmp_path):
    store = "--store", tmp_path / "store"
    nx.write_edgelist(GRAPH, tmp_path / "edges.txt", data=False)
    assert call(*store, "load", "g", tmp_path / "edges.txt").lines
    assert call(*store, "view", "g", "v", "greedy-coloring", "--colors", 3).lines
    assert set(map(int, call(*store, "solve", "g", "--view", "v").lines[1:])) == colored(nx.Graph(GRAPH.edges), 3)
