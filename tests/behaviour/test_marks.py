"""Marks and capacities as parts of a graph, and edits of a graph that has two sides."""

import pandas as pd
import pytest

import lca


def decisions(graph, **version):
    export = graph.export(**version)
    return export.pinned, export.forbidden, export.capacities


def test_marks_and_capacities_have_versions_and_outlast_a_compaction(path, other):
    marked = ([(1, 4), (2, "new")], [(2, 3)], [(1, 0), ("new", 2)])
    edit = {"add_vertices": ["new"], "pin": [(4, 1), ("new", 2)], "forbid": [(2, 3)], "capacities": {1: 0, "new": 2}}
    path.edit(**edit, dry_run=True)
    assert decisions(path) == ([], [], [])
    assert [path.edit(**edit).version for _ in range(2)] == [1, 1]
    path.edit(remove=[(2, 3)])
    assert decisions(path) == marked
    path.edit(forbid=[(1, 4)], unmark=[(3, 2)], capacities=[(1, None)])
    path.compact(keep=2)
    elsewhere = other.graph("path")
    assert decisions(elsewhere, version=2) == marked
    assert decisions(elsewhere) == ([(2, "new")], [(1, 4)], [("new", 2)])
    path.edit(remove_vertices=["new", 4], add=[(4, 3)])
    assert decisions(elsewhere) == ([], [], [])


def test_a_wrong_mark_or_capacity_is_named_and_changes_nothing(connect):
    path = connect(max_edit_edges=3).create_graph("path", [(1, 2), (2, 3), (3, 4)])
    for edit, error, cause in [
        ({"pin": [(1, 9)]}, lca.VertexNotFoundError, "9 is not a vertex"),
        ({"unmark": [(9, 1)]}, lca.VertexNotFoundError, "9 is not a vertex"),
        ({"capacities": {9: 1}}, lca.VertexNotFoundError, "9 is not a vertex"),
        ({"forbid": [(1, 4)], "remove_vertices": [4]}, lca.VertexNotFoundError, "removes 4"),
        ({"pin": [(1, 2)], "unmark": [(2, 1)]}, lca.InvalidRequestError, "both pin and unmark"),
        ({"pin": [(1, "1")]}, lca.InvalidRequestError, r"pin\[0\].*twice"),
        ({"forbid": [(1, 2, 3)]}, lca.InvalidRequestError, r"forbid\[0\]"),
        *(({"capacities": [(1, n)]}, lca.InvalidRequestError, "capacities") for n in (-1, 1.5, "2", True, 2**60)),
        ({"pin": [(1, 2), (1, 3)], "forbid": [(1, 4)]}, lca.TooLargeError, "LCA_MAX_EDIT_EDGES"),
        ({"capacities": dict.fromkeys([1, 2, 3, 4], 2)}, lca.TooLargeError, "LCA_MAX_EDIT_EDGES"),
    ]:
        with pytest.raises(error, match=cause):
            path.edit(add=[(7, 8)], **edit)
    assert (path.version, path.vertices) == (0, 4)


def test_an_edit_knows_the_two_sides(db):
    graph = db.create_graph("g", [(1, 1), (1, 2)], bipartite=True)
    sided = graph.edit(add=[(2, 2)], remove=[(1, 2)], pin=[(1, 1)], capacities={"left:1": 2}, bipartite=True)
    assert (sided.edges_added, sided.edges_removed, sided.vertices_added, sided.notes) == (1, 1, 1, [])
    assert decisions(graph) == ([("left:1", "right:1")], [], [("left:1", 2)])
    for edit, note in [
        ({"remove": [(1, 2)]}, "no side"),
        ({"remove_vertices": [1], "bipartite": True}, "no side"),
        ({"add": [("left:1", "left:2")]}, "within one side"),
        ({"remove": [("left:1", "right:1")], "bipartite": True}, "its side already"),
    ]:
        assert [note in said for said in graph.edit(**edit, dry_run=True).notes] == [True]
    with pytest.raises(lca.VertexNotFoundError, match="Did you mean 'left:1' or 'right:1'"):
        graph.edit(capacities={1: 3})
    assert db.create_graph("plain", [(1, 2)]).edit(add=[(1, 3)]).notes == []


def test_going_along_an_edited_row_gives_each_version_in_label_order(db):
    graph = db.create_graph("g", [(0, v) for v in (2, 4, "b")])
    rows = [[2, 4, "b"], [2, 3, "a", "b"], [3, "a", "b"]]
    graph.edit(add=[(0, "a"), (0, 3)], remove=[(0, 4)])
    graph.edit(remove_vertices=[2])
    for version, row in [*enumerate(rows), *enumerate(rows)]:
        assert [graph.neighbor(0, i, version=version).neighbor for i in range(len(row) + 1)] == [*row, None]


def test_a_frame_is_read_by_the_columns_of_the_last_load(db):
    graph = db.create_graph("g", pd.DataFrame({"a": [1], "b": [1], "score": [0.5]}), weight="score", bipartite=True)
    more = pd.DataFrame({"row": [9], "b": [2], "a": [1], "score": [0.25]})
    graph.edit(add=more, forbid=more, bipartite=True)
    graph.edit(add=pd.DataFrame({"source": ["left:3"], "target": ["right:1"], "score": [0.75]}))
    export = graph.export()
    assert export.edges == [("left:1", "right:1", 0.5), ("left:1", "right:2", 0.25), ("left:3", "right:1", 0.75)]
    assert export.forbidden == [("left:1", "right:2")]
