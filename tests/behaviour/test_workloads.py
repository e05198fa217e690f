"""Workloads, against sums over the reference's solution."""

import math
import random

import pytest

import lca
from tests import reference
from tests.algorithms.matching.assignment import cases
from tests.behaviour import expected
from tests.graphs.held import as_export

BIDS = [("left:ana", "right:p1", 3), ("left:ana", "right:p2", 2), ("left:bo", "right:p1", 1)]


def wanted_rows(model, algorithm, given):
    pairs = expected.solution(model, algorithm, **given)
    for v in expected.in_order(model):
        weights = [model.get_edge_data(*ends, {"weight": 0})["weight"] for ends in pairs if v in ends]
        capacity = reference._capacity(model, v, given["capacity"])
        minimum = min(capacity, reference._for_side(v, given.get("minimum", 0), 0))
        best = (min if given.get("prefer") == "low" else max)(weights, default=None)
        yield {
            "v": v,
            "count": len(weights),
            "minimum": minimum,
            "capacity": capacity,
            "weight": math.fsum(weights),
            "best": best,
        }


@pytest.mark.parametrize(
    ("algorithm", "given"),
    [
        ("optimal-assignment", {"capacity": {"left": 2, "right": 4}, "minimum": {"right": 4}}),
        ("weighted-matching", {"capacity": 2, "prefer": "low"}),
    ],
)
def test_workloads_are_those_of_the_references_solution(db, algorithm, given):
    model = cases.some_graph(random.Random(5), [0.1, 0.2, 0.7, -1])
    model.add_nodes_from(["left:1", "right:1"])
    model = expected.edited(model, pin=[("left:1", "right:1")], capacities={"right:1": 3})
    graph, rows = db.create_graph("g", as_export(model)), list(wanted_rows(model, algorithm, given))
    view = graph.create_view("plan", algorithm, **given)
    graph.edit(remove_vertices=["left:1"])
    assert [each.model_dump() for each in view.workloads(version=0)] == rows
    assert [each.v for each in view.workloads("left", version=0)] == [
        row["v"] for row in rows if "left:" in str(row["v"])
    ]
    short = [row["v"] for row in rows if row["count"] < row["minimum"]]
    assert [each.v for each in view.workloads(short=True, version=0)] == short
    assert bool(short) == ("minimum" in given)
    first = view.workloads(version=0, limit=4)
    assert [each.model_dump() for each in (*first, *view.workloads(after=first.next))] == rows
    after = wanted_rows(expected.edited(model, remove_vertices=["left:1"]), algorithm, given)
    assert view.workloads().to_pandas()["count"].tolist() == [row["count"] for row in after]


def test_workloads_need_a_scored_matching_and_a_side_that_exists(db):
    graph = db.create_graph("g", BIDS)
    with pytest.raises(lca.UnsupportedError, match="greedy-matching has no workloads"):
        graph.view().workloads()
    view = graph.create_view("plan", "optimal-assignment")
    with pytest.raises(lca.InvalidRequestError, match="no vertex is on the side 'paper'"):
        view.workloads("paper")
    with pytest.raises(lca.InvalidRequestError, match="side"):
        view.workloads(["left"])
    with pytest.raises(lca.InvalidRequestError, match="same list"):
        view.workloads("left", after=view.workloads(limit=1).next)
