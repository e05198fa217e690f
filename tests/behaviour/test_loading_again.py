"""What a load records, what a replace keeps, what a sync inherits, and an export that is loaded again."""

import io
import json
import math

import pandas as pd
import pytest

import lca

TOMORROW = "fit,paper,reviewer\n0.25,1,2\n"


def attributes(graph):
    export = graph.export()
    return export.pinned, export.forbidden, export.capacities, export.vertices


def test_repeats_keep_the_weight_that_was_asked_for(db):
    weights = [1e16, 1.0, -1e16, 0.1]
    for repeats, kept in (("min", -1e16), ("max", 1e16), ("sum", math.fsum(weights))):
        graph = db.create_graph(repeats, [("a", "b", weight) for weight in weights], repeats=repeats)
        assert graph.export().edges == [("a", "b", kept)]
    assert any("weighted-matching" in note for note in graph.load.notes)


def test_a_preview_stores_nothing_and_reports_as_the_load_would(db):
    frame = pd.DataFrame({"score": [0.5], "id_l": [1], "id_r": [2]})
    shown = db.create_graph("g", frame, preview=True, weight="score")
    assert (shown.columns, shown.source, shown.edges, db.graphs()) == (list(frame), "id_l", [(1, 2, 0.5)], [])
    assert db.create_graph("g", frame, weight="score").load == shown.load


@pytest.mark.parametrize("form", [str.encode, lambda text: pd.read_csv(io.StringIO(text))], ids=["file", "frame"])
def test_a_sync_reads_as_the_load_did_and_misses_a_column_that_has_gone(db, form):
    graph = db.create_graph("g", form("reviewer,paper,fit\n1,1,0.5\n"), weight="fit", bipartite=True, repeats="max")
    graph.sync(form(TOMORROW + "0.75,1,2\n"))
    assert graph.export().edges == [("left:2", "right:1", 0.75)]
    for gone in ("fit", "paper"):
        with pytest.raises(lca.InvalidFileError, match=gone):
            graph.sync(form("id," + TOMORROW.replace(gone, "other").replace("\n0", "\n9,0")))
    graph.sync([(3, 4, 0.5)])
    graph.sync(graph.export().to_arrow(), weight="weight")
    assert (graph.export().edges, graph.info().load.bipartite) == ([("left:3", "right:4", 0.5)], True)


def test_an_export_loads_as_the_same_graph_with_its_marks_and_capacities(db):
    graph = db.create_graph("g", [(i, f"é{i}", i / 3) for i in range(200)], bipartite=True)
    graph.edit(add_vertices=[2**62], pin=[("left:1", 2**62)], forbid=[("left:1", "right:é1")], capacities={"left:2": 0})
    export = graph.export()
    copy = db.create_graph("copy", export)
    assert (copy.export().edges, attributes(copy), copy.load.bipartite) == (export.edges, attributes(graph), True)
    body = {"export": 1, "edges": [[1, 2]], "pinned": [[1, 3]], "capacities": [[2, 5]]}
    assert attributes(db.create_graph("g", body, replace=True)) == ([(1, 3)], [], [(2, 5)], [3])
    with pytest.raises(lca.InvalidFileError, match="both pinned and forbidden"):
        db.create_graph("wrong", json.dumps(body | {"forbidden": [[3, 1]]}).encode())


def test_a_replace_keeps_marks_and_capacities_also_through_a_torus(db):
    graph = db.create_graph("g", [(1, 2), (2, "x"), (3, "y")])
    graph.edit(pin=[(1, "x")], forbid=[(1, 2)], capacities={3: 2})
    kept = [(1, "x")], [(1, 2)], [(3, 2)]
    for data, lone in (([(1, 2)], [3, "x"]), (lca.Torus([3, 3]), ["x"]), ([(7, 8)], [1, 2, 3, "x"])):
        assert attributes(db.create_graph("g", data, replace=True)) == (*kept, lone)


def test_a_replace_keeps_arrivals_so_a_newcomer_names_no_cluster(db):
    db.create_graph("g", [(5, 6)]).create_view("parts", "components")
    name = db.graph("g").view("parts").vertex(5).cluster
    graph = db.create_graph("g", [(5, v) for v in range(100) if v != 5], replace=True)
    assert graph.view("parts").vertex(0).cluster == name
