"""Tables in a database that need more than two ends and a number: datasets, words, matrices and plain columns."""

import pytest

import lca
from lca.formats.plain_tables import open_table
from lca.models import LoadOptions


def test_the_datasets_of_a_linkage_become_part_of_the_labels(db, tables):
    columns = "match_probability numeric, sys_l text, sys_r text, cust_l bigint, cust_r bigint"
    rows = [(0.9, "crm", "shop", 1, 1), (0.45, "crm", "crm", 1, 2), (0.5, "crm", "shop", 1, 2), (1, "a", "b", None, 1)]
    graph = db.create_graph("g", table := lca.Table("shop", tables.create(rows, columns)))
    assert graph.export().edges == [("crm:1", "crm:2", 0.45), ("crm:1", "shop:1", 0.9), ("crm:1", "shop:2", 0.5)]
    assert not graph.sync(table).edges_removed


def test_words_and_percentages_are_weights(db, tables):
    name = tables.create([(1, 2, "Yes"), (2, 3, "35%"), (3, 4, "no"), (4, 5, None)], "a bigint, b bigint, bid text")
    graph = db.create_graph("g", lca.Table("shop", name, weight="bid"), weight_words={"yes": 2, "no": None, "": None})
    assert graph.export().edges == [(1, 2, 2), (2, 3, 0.35)]
    with pytest.raises(lca.InvalidRequestError, match="weight_words does not apply"):
        db.attach_graph("attached", lca.Table("shop", name, weight="bid"), weight_words={"yes": 2})


def test_a_matrix_may_have_nulls_and_infinities(db, tables):
    rows = [("ana", 0, 0.7, None), ("bo", 4, float("inf"), 1.5)]
    name = tables.create(rows, "worker text, paint integer, clean real, cook double precision")
    graph = db.create_graph("g", lca.Table("shop", name), zeros=True)
    assert graph.export().edges == [("ana", "clean", 0.7), ("ana", "paint", 0), ("bo", "cook", 1.5), ("bo", "paint", 4)]


def test_a_table_comes_as_plain_columns(db, tables):
    name = tables.create([(1, " Ana, R ", 0.5), (2, "007", None)], "id bigint, name text, share real")
    with open_table(lca.Table("shop", name), LoadOptions(), db.settings) as table:
        found = [[batch.values(i) for i in table.columns] for batch in table.batches()]
    assert found == [[[1, 2], [" Ana, R ", "007"], [0.5, None]]]
