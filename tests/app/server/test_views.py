import pytest

from tests import reference
from tests.app.server.talk import load, ok, pairs, refused


def test_a_view_is_created_once_and_never_changes(http, graph, karate):
    view, definition = f"{graph}/views/better", {"algorithm": "augmenting-matching", "seed": 2**64 - 1}
    created = ok(http.put(view, json=definition), 201)
    assert ok(http.put(view, json=definition | {"phases": 2}), 200) == created == ok(http.get(view))
    refused(http.put(view, json=definition | {"phases": 3}), 409, "already-exists")
    assert pairs(ok(http.get(f"{view}/solution"))["elements"]) == reference.augmenting_matching(karate, 2**64 - 1, 2)
    assert created in ok(http.get(f"{graph}/views"))["views"]
    assert http.delete(view).status_code == 204
    refused(http.get(f"{view}/edge?u=0&v=1"), 404, "view-not-found")


@pytest.mark.parametrize(
    ("definition", "cause"),
    [
        ({}, "algorithm"),
        ({"algorithm": ["greedy-matching"]}, "greedy-matching"),
        ({"algorithm": "greedy-matching", "phases": 2}, "phases"),
        ({"algorithm": "greedy-matching", "self": 1, "name": "x"}, "self"),
        ({"algorithm": "greedy-matching", "seed": -1}, "seed"),
    ],
)
def test_a_wrong_definition_names_its_fault(http, graph, definition, cause):
    assert cause in refused(http.put(f"{graph}/views/wrong", json=definition), 422, "invalid-request")


def test_the_algorithms_come_with_their_parameters(http):
    algorithms = {row["name"]: row for row in ok(http.get("/v1/algorithms"))["algorithms"]}
    assert "phases" in algorithms["augmenting-matching"]["parameters"]["properties"]
    assert (algorithms["greedy-matching"]["local"], algorithms["min-cut"]["local"]) == (True, False)


def test_a_report_on_disjoint_edges_measures_one_change(http, fresh):
    load(http, fresh, [[1, 2], [3, 4], [5, 6]])
    report = ok(http.post(f"{fresh}/views/matching/sensitivity", json={"samples": "all", "seeds": [0]}))
    assert (report["exact"], report["measured"]) == (True, {"value": 1, "low": 1, "high": 1})
    assert ok(http.post(f"{fresh}/views/matching/sensitivity"))["measured"]["value"] == 1
