"""Exports across many blocks, and pages where the oracle cannot fill them at once."""

import io
import struct

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lca
from lca.engine.queries import solving_instead
from lca.engine.queries.reading_back import exporting, local_pages
from lca.graphs.scans import rows
from tests.behaviour import expected
from tests.behaviour.test_reading_back import file_of, groups, weighted_edges
from tests.reference import label

AWKWARD = [
    "007",
    "-0",
    "1.5",
    "1e3",
    " a ",
    "NA",
    "null",
    '"',
    "\\",
    "a,b",
    "\n",
    "=1",
    "'=1",
    "left:1",
    "é",
    "\U0001f600",
]
LABELS = st.sampled_from([0, 1, -1, 2**53, -(2**63), 2**63 - 1, 2**63, *AWKWARD]).map(label)
EDGES = st.lists(st.tuples(LABELS, LABELS, st.floats(allow_nan=False, allow_infinity=False)), max_size=12)


def to_the_bit(edges):
    return [(u, v, struct.pack("d", weight)) for u, v, weight in edges]


@settings(max_examples=40)
@given(EDGES, EDGES, st.sets(LABELS, max_size=2))
def test_an_export_loads_again_as_the_same_graph(loaded, added, removed):
    added = list({frozenset(edge[:2]): edge for edge in added if edge[0] != edge[1]}.values())
    with lca.open(":memory:") as db, pytest.MonkeyPatch.context() as patch:
        patch.setattr(rows, "BLOCK_ENTRIES", 4)
        patch.setattr(exporting, "BATCH_EDGES", 3)
        graph = db.create_graph("g", [*loaded, ("u", "v", 0.1)])
        graph.edit(add=added, remove_vertices=removed, forbid=[edge[:2] for edge in added[:2]], capacities={"u": 2})
        wanted = nx.Graph([("u", "v", {"weight": 0.1})])
        wanted.add_weighted_edges_from(sorted(loaded, key=lambda edge: -edge[2]))
        wanted.remove_edges_from(list(nx.selfloop_edges(wanted)))
        wanted.remove_nodes_from(removed)
        wanted.add_weighted_edges_from(added)
        export = graph.export()
        assert (export.edges, export.vertices) == (weighted_edges(wanted), expected.in_order(nx.isolates(wanted)))
        for format in ("json", "arrow", "parquet"):
            copy = db.create_graph(format, io.BytesIO(file_of(graph, format)))
            assert to_the_bit(copy.export().edges) == to_the_bit(export.edges)
        assert file_of(db.graph("json"), "json") == file_of(graph, "json")


def all_pages(ask):
    found = [ask(limit=30)]
    while found[-1].next is not None:
        found.append(ask(limit=30, after=found[-1].next))
    return found


@pytest.mark.parametrize("way", ["oracle", "solver", "short pages"])
def test_the_pages_hold_the_same_whichever_way_they_are_found(way, monkeypatch):
    whole = nx.gnm_random_graph(300, 400, seed=2)
    monkeypatch.setattr(local_pages, "FIRST_VERTICES", 7)
    monkeypatch.setattr(solving_instead, "LEAST_PROBES", 10**9 if way == "oracle" else -(10**6))
    if way == "short pages":
        monkeypatch.setattr(solving_instead, "BYTES_PER_ITEM", 2**40)
        monkeypatch.setattr(local_pages, "SHARE_OF_TIME_LIMIT", 0)
    with lca.open(":memory:") as db:
        graph = db.create_graph("g", whole)
        view = graph.create_view("best", "weighted-matching", capacity=3)
        found = all_pages(view.solution)
        assert [pair for page in found for pair in page] == expected.solution(whole, "weighted-matching", capacity=3)
        assert (min(map(len, found[:-1])) < 30) == (way == "short pages")
        clustering = graph.create_view("c", "pivot-clustering")
        found = all_pages(lambda **page: clustering.clusters(2, **page))
        assert [(each.cluster, each.members) for page in found for each in page] == groups(whole, 2)
        assert view.stats().queries == clustering.stats().queries == 0


def test_a_views_small_budget_does_not_stop_its_pages():
    whole = nx.complete_graph(30)
    with lca.open(":memory:") as db:
        view = db.create_graph("g", whole).create_view("c", "pivot-clustering", budget=2)
        assert [(each.cluster, each.members) for each in view.clusters(limit=5)] == groups(whole)
        assert view.solution(limit=5).elements == expected.solution(whole, "pivot-clustering")[:5]
