"""What a table's notes warn of, and labels that a database cannot hold."""

import pytest

import lca
from tests.databases import PASSWORD


def index_notes(graph):
    return [note for note in graph.load.notes if "scans the table" in note]


@pytest.mark.parametrize(
    ("kind", "type_name", "index", "serves"),
    [
        ("postgres", "text", '(a COLLATE "POSIX")', False),
        ("postgres", "bigint", "USING brin (a)", False),
        ("postgres", "text", "(a text_pattern_ops)", True),
        ("postgres", "uuid", "USING hash (a)", True),
        ("postgres", "varchar(40)", "(a DESC, b)", True),
        ("sqlite", "text", "(a COLLATE NOCASE)", False),
        ("sqlite", "text COLLATE NOCASE", "(a, b)", True),
        ("sqlite", "", "(a)", True),
    ],
)
def test_an_index_that_cannot_serve_a_lookup_is_noted_with_one_that_can(
    request, open_with, kind, type_name, index, serves
):
    tables = request.getfixturevalue(kind)
    db, name = open_with(tables), tables.create([], f"a {type_name}, b {type_name}")
    tables.execute(f"CREATE INDEX {name}_a ON {name} {index}")
    tables.execute(f"CREATE INDEX {name}_b ON {name} (b)")
    notes = index_notes(db.attach_graph("g", lca.Table("shop", name)))
    assert [note.startswith("The index on 'a' cannot serve") for note in notes] == ([] if serves else [True])
    for note in notes:
        tables.execute(note.partition("Run: ")[2])
    assert index_notes(db.attach_graph("again", lca.Table("shop", name))) == []


def test_row_level_security_is_noted_where_it_applies(postgres):
    name = postgres.create([(1, 2), (3, 4)])
    postgres.execute(f"""
        CREATE ROLE tenant LOGIN PASSWORD '{PASSWORD}'; GRANT SELECT ON {name} TO tenant;
        ALTER TABLE {name} ENABLE ROW LEVEL SECURITY; CREATE POLICY own ON {name} USING (a = 1)
    """)
    with lca.open(":memory:", databases={"some": postgres.url_for("tenant"), "all": postgres.url}) as db:
        some = lca.Table("some", name)
        whole = db.create_graph("whole", lca.Table("all", name))
        reports = [whole.load, db.create_graph("copy", some).load, db.attach_graph("live", some).load, whole.sync(some)]
    assert ["row-level security" in " ".join(report.notes) for report in reports] == [False, True, True, True]


@pytest.mark.parametrize(("encoding", "held"), [("LATIN1", "é"), ("WIN1252", "€"), ("KOI8R", "я"), ("EUC_JP", "①")])
def test_a_label_that_the_encoding_lacks_is_no_vertex(postgres, open_with, encoding, held):
    tables, lacking = postgres.new_database(encoding), "a\N{SLIGHTLY SMILING FACE}"
    db, name = open_with(tables), tables.create([(held, "x"), ("y", "z")], "a text, b text")
    graph = db.attach_graph("g", lca.Table("shop", name))
    batch = graph.view().vertices([lacking, held, "y", "한"], strict=False)
    assert batch.status.tolist() == ["vertex-not-found", "ok", "ok", "vertex-not-found"]
    assert graph.view().vertex("x").partner == held
    with pytest.raises(lca.VertexNotFoundError):
        graph.view().vertex(lacking)
    with pytest.raises(lca.InvalidRequestError, match="has no table"):
        db.attach_graph("other", lca.Table("shop", lacking))


def test_a_view_of_an_attached_table_is_checked_against_its_first_rows(db, tables):
    name = tables.create([(1, 2, 0.25), (2, 3, 0.75)], "a bigint, b bigint, score double precision")
    graph = db.attach_graph("g", lca.Table("shop", name, "a", "b", "score"))
    assert "the table's run from 0.25 to 0.75" in graph.create_view("none", "components", min_weight=75).notes[0]
    assert graph.create_view("some", "components", min_weight=0.75).notes == []


def test_a_role_that_may_read_only_some_columns_can_copy_them(postgres):
    columns = "match_probability real, source_dataset_l text, source_dataset_r text, id_l integer, id_r integer"
    linked = postgres.create([(0.5, "crm", "shop", 1, 2)], columns)
    paid = postgres.create([(1, 2, 30)], "a integer, b integer, salary integer")
    postgres.execute(
        f"CREATE ROLE narrow LOGIN PASSWORD '{PASSWORD}'; "
        f"GRANT SELECT (id_l, id_r) ON {linked} TO narrow; GRANT SELECT (a, b) ON {paid} TO narrow"
    )
    db, url = lca.open(":memory:"), postgres.url_for("narrow")
    graph = db.create_graph("linked", lca.Table(url, linked, source="id_l", target="id_r"))
    assert (graph.export().edges, "may not read all the columns" in " ".join(graph.load.notes)) == ([(1, 2, 1)], True)
    assert db.create_graph("paid", lca.Table(url, paid)).export().edges == [(1, 2, 1)]
