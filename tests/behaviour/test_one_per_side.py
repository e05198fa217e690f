"""`one_per_side` on every store and client."""

import networkx as nx

from tests import reference

PAIRS = [("a:1", "b:1", 0.9), ("a:2", "b:1", 0.8), ("a:1", "a:2", 0.7), ("a:2", "c:1", 0.6), ("c:1", "c:2", 0.9)]


def test_no_merge_joins_two_vertices_of_a_listed_side(db):
    whole, graph = nx.Graph(), db.create_graph("sided", PAIRS)
    whole.add_weighted_edges_from(PAIRS)
    view = graph.create_view("v", "average-clustering", threshold=0.2, one_per_side=["a"])
    name = reference.average_clustering(whole, 0, 0.2, ["a"])
    assert name["a:1"] != name["a:2"]
    assert graph.view("v").one_per_side == ["a"]
    assert dict(view.solution()) == dict(zip(whole, view.vertices(list(whole)).cluster, strict=True)) == name
    assert "one_per_side" in view.explain("a:1", "a:2").reason
    assert graph.edit(pin=[("a:1", "a:2")], views=["v"]).changes["v"].added
    assert view.edge("a:1", "a:2").member
