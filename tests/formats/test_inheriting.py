"""How a sync reads its data, after a load that guessed or was told."""

from pathlib import Path

import networkx as nx
import pytest

from lca.errors import InvalidFileError
from lca.formats.edit_rows import read_pairs
from lca.formats.read import read_graph
from lca.models import LoadOptions
from lca.settings import Settings
from tests.formats.samples import SAMPLES

SETTINGS = Settings.model_construct()
EXPORTS = Path(__file__).parent.parent / "exports"


def read(data, last=None, **options):
    data = data.encode() if isinstance(data, str) else data
    graph, report = read_graph(data, LoadOptions(**options), SETTINGS, last=last)
    return [graph.labels().to_pylist(), graph.neighbors.tolist(), graph.weights.tolist()], report


@pytest.mark.parametrize(
    ("data", "options"),
    [
        *((sample, {}) for sample in SAMPLES.values()),
        (EXPORTS / "two-datasets.csv", {}),
        (EXPORTS / "two-tables-same-ids.csv", {"bipartite": True}),
        (EXPORTS / "adjacency-list.csv", {"format": "adjacency"}),
        (EXPORTS / "names.graphml", {"labels": "name"}),
        (EXPORTS / "repeated-scores.csv", {"repeats": "sum"}),
        ("x,y\na,b\n", {"header": True}),
        ("x,y\n1,2\n", {"header": False}),
        ("a:b\n", {"delimiter": ":"}),
        ("1 2 7\n", {"weight": 3}),
        ("0 1 0\n1 0 1\n0 1 0\n", {"format": "matrix"}),
        ("Жук,ёж\n".encode("cp1251"), {"encoding": "cp1251"}),
    ],
    ids=lambda value: ascii(getattr(value, "name", value))[:20],
)
def test_the_file_that_was_loaded_reads_the_same_night_after_night(data, options):
    loaded, report = read(data, **options)
    for _ in range(2):
        synced, report = read(data, report)
        assert synced == loaded


def test_weights_and_sides_are_dropped_only_on_request():
    _, weighted = read("source,target,weight\na,b,2\n")
    with pytest.raises(InvalidFileError, match="'weight', which gave the graph its weights"):
        read("source,target,score\na,b,2\n", weighted)
    assert not read("source,target\na,b\n", weighted, weight="none")[1].weighted
    _, sided = read("1,1\n", bipartite=True)
    with pytest.raises(InvalidFileError, match="bipartite=false"):
        read(nx.path_graph(2), sided)
    assert read(nx.Graph([("left:1", "right:1")]), sided)[1].bipartite
    assert not read(nx.path_graph(2), sided, bipartite=False)[1].bipartite


def test_labels_have_their_datasets_just_as_the_last_load_had():
    def edit_rows(data, last):
        return read_pairs(data, LoadOptions(), SETTINGS, weights=True, last=last).rows

    whole = b"match_probability,source_dataset_l,source_dataset_r,unique_id_l,unique_id_r\n0.5,crm,shop,1,2\n"
    _, with_datasets = read(whole)
    _, told_the_ends = read(whole, source="unique_id_l", target="unique_id_r", weight="match_probability")
    assert edit_rows(whole, with_datasets) == [("crm:1", "shop:2", 0.5)]
    assert edit_rows(whole, told_the_ends) == [(1, 2, 0.5)]
    assert edit_rows(b"unique_id_l,unique_id_r\ncrm:1,shop:2\n", with_datasets) == [("crm:1", "shop:2")]
    for reading in (read, edit_rows):
        with pytest.raises(InvalidFileError, match="datasets have gone"):
            reading(b"match_probability,unique_id_l,unique_id_r\n0.5,1,2\n", with_datasets)
