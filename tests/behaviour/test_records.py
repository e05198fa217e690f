import io

import pandas as pd
import pytest

import lca
from lca.engine.records import loading
from lca.formats import record_tables
from tests.formats.test_answer_files import rows

PEOPLE = 'id,name,zip\n1,"Ana, Jr. ",00700\n007,=1+1,\nnew,Zoë,1e5\n'.encode()
FIELDS = [{"name": "Ana, Jr. ", "zip": "00700"}, {"name": "=1+1", "zip": ""}, {"name": "Zoë", "zip": "1e5"}]


@pytest.fixture
def people(db):
    graph = db.create_graph("g", [(1, "007", 0.5), (1, 2, 0.25)])
    assert graph.records([1]) == [None]
    result = graph.load_records(PEOPLE)
    assert (result.records, result.vertices_added, result.version, result.notes) == (3, 1, 1, [])
    return graph


@pytest.fixture
def as_if_large(monkeypatch):
    """Every table is staged, and sorted in several runs. It does not reach a service."""
    monkeypatch.setattr(loading, "FEW_RECORDS", 0)
    monkeypatch.setattr(record_tables, "RUN_BYTES", 0)


def test_fields_stay_as_written_and_a_row_takes_the_place_of_a_record(people, other):
    assert other.graph("g").records(["1", "007", "new", 2, 7, 1]) == [*FIELDS, None, None, FIELDS[0]]
    assert people.create_view("groups", "components").vertex("new").cluster == "new"
    frame = pd.DataFrame({"key": [1, 2], "age": [41, 2**62], "town": ["Oslo", None]})
    assert people.load_records(frame, id="key").version == 1
    assert other.graph("g").records([1, 2, "new"]) == [
        {"age": 41, "town": "Oslo"},
        {"age": str(2**62), "town": None},
        FIELDS[2],
    ]


def test_a_sync_and_a_replace_keep_a_vertex_that_has_a_record(db, people):
    result = people.sync([(1, 3, 0.5)])
    assert (people.find().vertices, result.vertices_removed) == ([1, 3, "007", "new"], 1)
    assert "2 vertices" in result.notes[-1]
    people.edit(remove_vertices=["new"])
    assert db.create_graph("g", [(4, 5)], replace=True).find().vertices == [1, 4, 5, "007"]
    assert people.records(["007", "new"]) == [FIELDS[1], None]
    people.edit(add_vertices=["new"])
    assert people.records(["new"]) == [FIELDS[2]]


@pytest.mark.parametrize("large", [False, True])
def test_remove_missing_takes_only_its_side_and_a_revert_shows_the_records_again(db, large, request):
    if large:
        request.getfixturevalue("as_if_large")
    graph = db.create_graph("g", [(1, 1, 0.5), (2, 1, 0.75), (2, 2, 0.25), (3, 3, 1)], bipartite=True)
    graph.edit(pin=[("left:2", "right:2")], forbid=[("left:3", "right:1")], capacities={"left:3": 2})
    graph.load_records([{"id": i, "n": f"l{i}"} for i in (2, 1, 3)], side="left")
    graph.load_records([{"id": 1, "n": "r1"}], side="right")
    table = [{"id": i, "n": f"new{i}"} for i in (4, 3, 1)]
    trial = graph.load_records(table, side="left", remove_missing=True, dry_run=True)
    assert (graph.version, graph.records(["left:1"])) == (1, [{"n": "l1"}])
    result = graph.load_records(table, side="left", remove_missing=True, idempotency_key="k")
    assert (result.vertices_added, result.vertices_removed, result.edges_removed) == (1, 1, 2)
    assert trial.changes == result.changes
    assert (graph.decisions()[0].kind, graph.decisions()[0].cause, result.marks_changed) == (
        "unmark",
        "vertex-removed",
        1,
    )
    export = graph.export()
    assert export.edges == [("left:1", "right:1", 0.5), ("left:3", "right:3", 1)]
    assert (export.pinned, export.forbidden, export.capacities) == ([], [("left:3", "right:1")], [("left:3", 2)])
    assert graph.records(["left:1", "left:2", "right:1"]) == [{"n": "new1"}, None, {"n": "r1"}]
    graph.revert(1)
    assert graph.load_records(table, side="left", remove_missing=True, idempotency_key="k") == result
    assert graph.records(["left:1", "left:2", "left:4"]) == [{"n": "new1"}, {"n": "l2"}, None]


REFUSED = [
    (b"id,name\n1,a\n9,b\n1,c\n", {}, lca.InvalidFileError, "line 4 repeats the id 1 of line 2"),
    (b"id,name\n1,a\n9\n", {}, lca.InvalidFileError, "line 3"),
    (b'id,name\n1,a\n9,"cut sho', {}, lca.InvalidFileError, "line 3"),
    (b"id,name\n1,a\n,b\n", {}, lca.InvalidFileError, "line 3"),
    (b"id,name,name\n1,a,b\n", {}, lca.InvalidFileError, "named 'name'"),
    (b"id,name\n", {"remove_missing": True}, lca.InvalidFileError, "allow_empty"),
    (b"key,name\n1,a\n", {}, lca.InvalidRequestError, "id=COLUMN"),
    (b"id,name\n1,a\n", {"id": "key"}, lca.InvalidRequestError, "'key' is not a column"),
    (b"id,name\n1,a\n", {"side": "a:b"}, lca.InvalidRequestError, "not a side"),
    (b"id,name\n1,a\n", {"side": "a" * 1024}, lca.TooLargeError, "LCA_MAX_LABEL_BYTES"),
    (b"id,name\n1,a\n9," + b"x" * 2**14, {}, lca.TooLargeError, "line 3 .* .LCA_MAX_RECORD_BYTES"),
    (b"id,name\n1,a\n", {"if_version": 0}, lca.VersionConflictError, "version 1"),
]


def test_a_table_that_is_refused_changes_nothing(people):
    for data, options, kind, words in REFUSED:
        with pytest.raises(kind, match=words):
            people.load_records(data, **options)
    assert (people.version, people.records([1, 9])) == (1, [FIELDS[0], None])
    assert people.load_records(b"id,name\n", remove_missing=True, allow_empty=True).vertices_removed == 4


def test_ids_without_the_graphs_sides_get_a_note(db):
    graph = db.create_graph("g", [(1, 1)], bipartite=True)
    assert "side=left" in graph.load_records([{"id": 1}], dry_run=True).notes[-1]
    assert (graph.load_records([{"id": 1}], side="left").notes, graph.records(["left:1"])) == ([], [{}])


def test_many_ids_of_which_none_is_a_vertex_get_a_note(db):
    graph = db.create_graph("g", [(1, 2)])
    assert "check the option id" in graph.load_records([{"id": v} for v in range(3, 13)], dry_run=True).notes[-1]
    assert graph.load_records([{"id": v} for v in range(2, 13)]).notes == []


@pytest.mark.parametrize("side", [None, "left"])
def test_ids_that_were_written_as_decimals_get_a_note(db, side):
    graph = db.create_graph("g", [(1, 2)], bipartite=side is not None)

    def notes(ids):
        return graph.load_records("id,name\n{},Ana\n{},Bo\n".format(*ids).encode(), side=side, dry_run=True).notes

    assert "but for their .0" in notes(["7.0", "1.0"])[-1]
    assert notes(["7.0", ".0"]) == []


def test_a_workbook_has_each_record_beside_its_vertex(db):
    graph, file = db.create_graph("g", [(1, "007", 0.5), (2, 2, 0.25)], bipartite=True), io.BytesIO()
    graph.load_records([{"id": 1, "name": "=1+1", "size": 7}], side="left")
    graph.load_records(b"id,title\n2,0042\n007,x\n", side="right")
    graph.write_workbook(graph.create_view("links", "weighted-matching").solution(), file)
    assert rows(file.getvalue()) == [
        ["left", "left name", "left size", "right", "right title", "weight"],
        ["1", "=1+1", "7", "007", "x", 0.5],
        ["2", "", "", "2", "0042", 0.25],
    ]
    with pytest.raises(lca.InvalidRequestError, match="solution or a listing"):
        graph.write_workbook([(1, 2)], file)


def test_a_torus_takes_records_without_being_read_whole(db):
    graph = db.create_graph("g", lca.Torus([10**6, 10**6]))
    graph.load_records([{"id": 5, "name": "five"}, {"id": "x", "name": "ex"}])
    assert graph.records([5, "x", 6]) == [{"name": "five"}, {"name": "ex"}, None]
    assert db.create_graph("g", [(1, 2)], replace=True).find().vertices == [1, 2, 5, "x"]
