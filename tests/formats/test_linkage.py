"""What Splink, recordlinkage and dedupe return."""

import io
import logging
import sqlite3

import numpy as np
import pandas as pd
import pytest

import lca
from lca.errors import InvalidFileError, InvalidRequestError
from tests.formats.loading import load, weighted

OWN_NAMES = {"usual": ("unique_id", "source_dataset"), "own": ("cust_no", "herkunft")}


def predict(link_type, unique_id, dataset):
    import splink
    import splink.comparison_library as comparisons

    logging.disable(logging.WARNING)
    try:
        api, people = (
            splink.DuckDBAPI(),
            pd.DataFrame({unique_id: [1, 2, 3], "name": ["ana", "ana", "bo"], "town": "x"}),
        )
        names = ["crm"] if link_type == "dedupe_only" else ["crm", "shop"]
        settings = splink.SettingsCreator(
            link_type=link_type,
            comparisons=[comparisons.ExactMatch("name")],
            additional_columns_to_retain=["town"],
            unique_id_column_name=unique_id,
            source_dataset_column_name=dataset,
        )
        tables = [api.register(people.assign(**{dataset: name}), dataset_display_name=name) for name in names]
        return splink.Linker(tables, settings).inference.predict()
    finally:
        logging.disable(logging.NOTSET)


def in_sqlite(frame, folder):
    with sqlite3.connect(folder / "pairs.db") as connection:
        frame.to_sql("pairs", connection, index=False)
    connection.close()
    return lca.Table(f"sqlite:///{folder / 'pairs.db'}", "pairs")


@pytest.mark.parametrize("names", OWN_NAMES)
@pytest.mark.parametrize("link_type", ["dedupe_only", "link_and_dedupe"])
def test_splinks_predictions_keep_the_records_of_its_tables_apart(link_type, names, tmp_path):
    unique_id, dataset = OWN_NAMES[names]
    predicted = predict(link_type, unique_id, dataset)
    frame = predicted.as_pandas_dataframe()

    def label(row, side):
        own = row[f"{unique_id}_{side}"]
        return own if link_type == "dedupe_only" else f"{row[f'{dataset}_{side}']}:{own}"

    wanted = weighted(*((label(r, "l"), label(r, "r"), r["match_probability"]) for r in frame.to_dict("records")))
    assert len(wanted) == (3 if link_type == "dedupe_only" else 15)
    ends = {"source": f"{unique_id}_l", "target": f"{unique_id}_r", "weight": "match_probability"}
    datasets = {"source_dataset": f"{dataset}_l", "target_dataset": f"{dataset}_r"}
    for data in (predicted, frame.to_csv(index=False), in_sqlite(frame, tmp_path)):
        assert load(data).weights == wanted
        if link_type == "dedupe_only":
            assert load(data, **ends).weights == wanted
            continue
        assert load(data, **ends, **datasets).weights == wanted
        assert load(data, **ends, bipartite=False).vertices == {1, 2, 3}
        assert "several datasets" in load(data, **ends, bipartite=True).notes
        with pytest.raises((InvalidFileError, InvalidRequestError), match=f"source_dataset={dataset}_l"):
            load(data, **ends)


PAIRS = pd.DataFrame(
    [(60.0, 1.0, "crm", "shop", 1, 1), (90.0, 1.0, "crm", "shop", 1, 2), (1.0, 0.5, "crm", "shop", 2, 2)],
    columns=["match_weight", "match_probability", "source_dataset_l", "source_dataset_r", "unique_id_l", "unique_id_r"],
)


def test_probabilities_that_tie_are_noted_and_the_advice_works():
    assert "2 of the 3 pairs tie" in load(PAIRS).notes
    graph = load(PAIRS, weight="match_weight")
    assert (graph.weights[frozenset(("crm:1", "shop:2"))], "tie" in graph.notes) == (90, False)


def test_splinks_columns_are_known_in_another_order_and_without_rows():
    header = "match_weight,match_probability,cust_no_l,cust_no_r,system_l,system_r\n"
    assert load(header + "3,0.9,1,1,crm,shop\n").weights == weighted(("crm:1", "shop:1", 0.9))
    with pytest.raises(InvalidFileError, match="only a header"):
        load(header)


def test_in_a_database_two_sides_keep_their_plain_ids_unless_a_side_has_two_datasets(tmp_path):
    assert load(in_sqlite(PAIRS, tmp_path), bipartite=True).vertices == {"left:1", "left:2", "right:1", "right:2"}
    (tmp_path / "mixed").mkdir()
    table = in_sqlite(PAIRS.assign(source_dataset_r=["shop", "crm", "shop"]), tmp_path / "mixed")
    with pytest.raises(InvalidFileError, match="leave out bipartite"):
        load(table, bipartite=True)
    with pytest.raises(InvalidRequestError, match="Attach a view"):
        lca.open(":memory:").attach_graph("g", table)


@pytest.mark.parametrize(("kind", "ids"), [("<i8", [[0, 7], [1, 7]]), ("<U256", [["a", "x"], ["b", "x"]])])
def test_dedupes_scores_load_as_an_array_and_as_lists(kind, ids):
    """These are the types that dedupe 3.0.3 returns from `score` and from each kind of `join`."""
    scores = np.array(list(zip(ids, [0.9, 0.35], strict=True)), [("pairs", kind, (2,)), ("score", "<f4")])
    for data in (scores, list(scores), [(tuple(pair), score) for pair, score in scores]):
        assert load(data).weights == weighted((*ids[0], 0.9), (*ids[1], 0.35))


@pytest.mark.parametrize("names", [[None, None], ["id_1", "id_2"], ["rec_id_1", "rec_id_2"]])
def test_two_tables_in_recordlinkages_index_are_noted(names):
    """These are the names that recordlinkage 0.16 gives the levels of its index."""
    index = pd.MultiIndex.from_tuples([(0, 1), (1, 2), (2, 0)], names=names)
    features = pd.DataFrame({"sim": [0.5, 0.25, 1.0]}, index)
    for data in (index, features, features["sim"]):
        assert "bipartite=true" in load(data).notes
        assert "bipartite" not in (graph := load(data, bipartite=True)).notes
        assert len(graph.vertices) == 6
    # In a file, id_1 and id_2 head many a plain list of edges.
    assert ("bipartite=true" in load(features.to_csv(), weight="sim").notes) == (names[0] != "id_1")
    assert len(load(features.to_csv(), bipartite=True, weight="sim").vertices) == 6


def test_left_and_right_ids_are_noted_even_if_the_first_rows_share_none():
    rows = "".join(f"{i // 100},{500 + i}\n" for i in range(1000))
    assert "bipartite=true" not in load(f"left_id,right_id\n{rows}".replace(",5", ",x5")).notes
    assert "bipartite=true" in load("left_id,right_id\n" + "".join(f"{i // 100},{50 + i}\n" for i in range(1000))).notes


@pytest.mark.parametrize("later", [7, 2**40, "x"], ids=["small", "large", "text"])
def test_an_id_in_two_datasets_is_found_across_batches_whatever_ids_come_between(later, monkeypatch):
    monkeypatch.setattr("lca.formats.readers.objects.frames.typed.BATCH", 2)
    rows = [("a", "b", 1, 2), ("a", None, 3, 1), ("a", "b", later, 4), ("b", "a", 2, later), ("b", "b", 4, 3)]
    frame = pd.DataFrame(rows, columns=PAIRS.columns[2:]).astype({"source_dataset_l": "category"})
    ends = {"source": "unique_id_l", "target": "unique_id_r"}
    assert len(load(frame[:4], **ends).edges) == 4
    with pytest.raises(InvalidRequestError, match=r"row 5 has the id '?3'? in the dataset 'b'"):
        load(frame, **ends)


def test_datasets_under_another_name_join_the_labels_only_where_ids_would_merge():
    def pairs(count, last):
        rows = "".join(f"0.9,crm,shop,{i},{i + 10**6}\n" for i in range(count))
        return f"match_probability,system_l,system_r,cust_no_l,cust_no_r\n{rows}0.8,crm,shop,{last}\n"

    assert load(pairs(1, "5,6")).vertices == {0, 10**6, 5, 6}
    assert load(pairs(1, "5,0"), bipartite=True).vertices == {"left:0", "left:5", "right:0", "right:1000000"}
    for data in (pairs(300, "5,0"), pd.read_csv(io.StringIO(pairs(300, "5,0"))).to_parquet()):
        graph = load(data)
        assert ({"crm:0", "shop:0"} <= graph.vertices, graph.report.has_datasets) == (True, True)
    with pytest.raises(InvalidFileError, match="source_dataset=system_l"):
        load(pairs(100_000, "5,0"))
