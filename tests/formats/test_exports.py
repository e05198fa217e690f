"""Pair tables as linkage tools export them: the awkward files, and what the tools themselves write."""

import json
import logging
import uuid
from pathlib import Path

import duckdb
import networkx as nx
import pandas as pd
import polars as pl
import pytest

from lca.errors import InvalidFileError
from tests.formats.loading import edges, load, weighted

EXPORTS = Path(__file__).parent.parent / "exports"
EXPECTED = json.loads((EXPORTS / "expected.json").read_text(encoding="utf-8"))
SCORES = {"score": [0.25, 0.5, 1.0], "left_id": [1, 2, 2], "note": ["x", "y", "z"], "right_id": ["a", "007", "c"]}
SCORED = weighted((1, "a", 0.25), (2, "007", 0.5), (2, "c", 1.0))


@pytest.mark.parametrize("name", EXPECTED)
def test_an_export_gives_its_graph_or_says_what_is_wrong_with_or_without_its_name(name):
    case = EXPECTED[name]
    wanted = weighted(*((*edge, 1)[:3] for edge in case.get("edges", [])))
    for data in (EXPORTS / name, (EXPORTS / name).read_bytes()):
        try:
            graph = load(data, **case.get("options", {}))
            outcome = graph.weights == wanted and graph.vertices == set().union(*wanted)
            outcome = outcome or ("note" in case and case["note"] in graph.notes)
        except InvalidFileError as error:
            outcome = "refusal" in case and case["refusal"] in error.detail
        assert outcome


@pytest.mark.parametrize("link_type", ["dedupe_only", "link_only"])
def test_splinks_predictions_load_with_their_probabilities(link_type, tmp_path):
    import splink
    import splink.comparison_library as comparisons

    logging.disable(logging.WARNING)
    people = pd.DataFrame({"unique_id": [1, 2, 3], "name": ["ana", "ana", "bo"], "national_id": ["x", "x", "x"]})
    api = splink.DuckDBAPI()
    names = ["crm", "shop"] if link_type == "link_only" else ["crm"]
    tables = [api.register(people, dataset_display_name=name) for name in names]
    compared = [comparisons.ExactMatch("name"), comparisons.ExactMatch("national_id")]
    settings = splink.SettingsCreator(link_type=link_type, comparisons=compared)
    predicted = splink.Linker(tables, settings).inference.predict()
    logging.disable(logging.NOTSET)
    predicted.to_csv(str(tmp_path / "pairs.csv"))
    predicted.to_parquet(str(tmp_path / "pairs.parquet"))
    frame = predicted.as_pandas_dataframe()

    def label(row, side):
        own = row[f"unique_id_{side}"]
        return f"{row[f'source_dataset_{side}']}:{own}" if link_type == "link_only" else own

    wanted = weighted(*((label(r, "l"), label(r, "r"), r["match_probability"]) for r in frame.to_dict("records")))
    assert len(wanted) == (9 if link_type == "link_only" else 3)
    for data in (tmp_path / "pairs.csv", tmp_path / "pairs.parquet", frame, frame.to_csv(), frame.itertuples()):
        assert load(data).weights == wanted


def duckdb_writes(options):
    def write(path):
        with duckdb.connect() as connection:
            connection.register("pairs", pd.DataFrame(SCORES))
            connection.execute(f"COPY pairs TO '{path}' ({options})")

    return write


WRITERS = {
    "pandas.csv": lambda path: pd.DataFrame(SCORES).to_csv(path),
    "pandas.csv.zip": lambda path: pd.DataFrame(SCORES).to_csv(path, sep=";", decimal=",", index=False),
    "pandas.jsonl": lambda path: pd.DataFrame(SCORES).to_json(path, orient="records", lines=True),
    "pandas.xlsx": lambda path: pd.DataFrame(SCORES).to_excel(path, startrow=2, startcol=1),
    "pandas.parquet": lambda path: pd.DataFrame(SCORES, index=[7, 3, 9]).astype({"left_id": float}).to_parquet(path),
    "pandas-parts": lambda path: pd.DataFrame(SCORES).to_parquet(path, partition_cols=["left_id"]),
    "polars.csv": lambda path: pl.DataFrame(SCORES).write_csv(path),
    "polars.jsonl": lambda path: pl.DataFrame(SCORES).write_ndjson(path),
    "polars.arrow": lambda path: pl.DataFrame(SCORES).cast({"right_id": pl.Categorical}).write_ipc(path),
    "polars.arrows": lambda path: pl.DataFrame(SCORES).write_ipc_stream(path),
    "polars-parts": lambda path: pl.DataFrame(SCORES).write_parquet(path, partition_by="note"),
    "duckdb.csv.zst": duckdb_writes("COMPRESSION zstd"),
    "duckdb.json": duckdb_writes("FORMAT json"),
    "duckdb-parts": duckdb_writes("FORMAT parquet, PARTITION_BY right_id"),
}


@pytest.mark.parametrize("name", WRITERS)
def test_what_a_library_writes_is_read_and_its_score_is_pointed_out(name, tmp_path):
    WRITERS[name](tmp_path / name)
    graph = load(tmp_path / name)
    assert graph.weights == dict.fromkeys(SCORED, 1)
    assert "pass weight=score." in graph.notes
    assert graph.report.unused_numbers == "score"
    assert load(tmp_path / name, weight="score").weights == SCORED


def test_uuids_are_their_usual_text(tmp_path):
    a, b = uuid.UUID(int=2**127 + 255), uuid.UUID(int=1)
    relation = duckdb.sql(f"SELECT '{a}'::UUID AS source, '{b}'::UUID AS target")
    relation.write_parquet(str(tmp_path / "ids.parquet"))
    for data in (tmp_path / "ids.parquet", relation, pd.DataFrame({"u": [a], "v": [b]}), [(a, b)], nx.Graph([(a, b)])):
        assert load(data).edges == edges((str(a), str(b)))


NETWORKX_WRITERS = {
    "gexf": nx.write_gexf,
    "graphml": nx.write_graphml,
    "gml": nx.write_gml,
    "pajek": nx.write_pajek,
    "node-link": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph, edges="links"))),
    "matrix": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
}


@pytest.mark.parametrize("format", NETWORKX_WRITERS)
def test_what_networkx_writes_keeps_its_names_and_weights(format, tmp_path):
    graph = nx.les_miserables_graph()
    nx.relabel_nodes(graph, {"Valjean": "Jean Valjean", "Eponine": "Éponine"}, copy=False)
    NETWORKX_WRITERS[format](graph, tmp_path / "graph")
    found = load(tmp_path / "graph", **({} if format == "matrix" else {"labels": "name"}))
    assert (found.weights, found.report.format) == (weighted(*graph.edges(data="weight")), format)


def test_networkxs_adjacency_list_keeps_lone_vertices_and_its_multiline_kind_is_refused(tmp_path):
    graph = nx.disjoint_union(nx.petersen_graph(), nx.empty_graph(1))
    nx.write_adjlist(graph, tmp_path / "graph")
    found = load(tmp_path / "graph")
    assert (found.edges, found.vertices) == (edges(*graph.edges), set(graph))
    nx.write_multiline_adjlist(graph, tmp_path / "graph")
    with pytest.raises(InvalidFileError, match="multiline"):
        load(tmp_path / "graph")
