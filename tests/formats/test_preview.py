import pytest

from lca.errors import InvalidFileError
from lca.formats.preview import preview
from lca.models import LoadOptions
from lca.settings import Settings

SETTINGS = Settings.model_construct()
EDGES = [(f"é{i}", f"é{i + 1}", i + 0.5) for i in range(60)]


def lines(head, edge, foot=""):
    return head + "".join(edge.format(*row) for row in EDGES) + foot


FILES = {
    "csv": lines("source,note,target,weight\n", '{},"x",{},{}\n'),
    "jsonl": lines("", '{{"source": "{}", "target": "{}", "weight": {}}}\n'),
    "json": lines('{"edges": [', '["{}", "{}", {}], ', "[1, 2]]}"),
    "export": lines('{"export": 1, "edges": [', '["{}", "{}", {}], ', "[1, 2]]}"),
    "node-link": lines('{"nodes": [], "links": [', '{{"source": "{}", "target": "{}", "weight": {}}},', "[1, 2]]}"),
    "graphml": lines("<graphml><graph>", '<edge source="{}" target="{}" weight="{}"/>', "</graph></graphml>"),
    "gml": lines("graph [\n", 'edge [ source "{}" target "{}" weight {} ]\n', "]"),
}


@pytest.mark.parametrize("format", FILES)
def test_the_start_of_a_text_file_shows_its_first_edges_wherever_it_was_cut(format):
    whole = FILES[format].encode()
    for end in range(len(whole) // 2, len(whole) // 2 + len(whole) // len(EDGES) + 1):
        shown = preview(whole[:end], LoadOptions(), SETTINGS)
        assert (shown.edges, shown.load.format) == (EDGES[:20], format), whole[:end][-30:]


def test_a_file_that_declares_its_size_may_be_cut_too():
    shown = preview(b"%%MatrixMarket matrix coordinate real general\n9 9 5\n1 2 3\n2 3 4\n3 4", LoadOptions(), SETTINGS)
    assert shown.edges == [(1, 2, 3), (2, 3, 4)]
    assert "start of a file" in " ".join(shown.load.notes)


def test_the_columns_are_shown_and_each_edge_once_with_the_weight_that_it_keeps():
    shown = preview(b"1 1 5\n2 1 5\n1 2 7\n", LoadOptions(weight=3, repeats="sum"), SETTINGS)
    assert (shown.columns, shown.source, shown.target, shown.weight) == (["#1", "#2", "#3"], "#1", "#2", "#3")
    assert shown.edges == [(2, 1, 12)]


def test_a_fault_before_the_last_line_is_refused():
    with pytest.raises(InvalidFileError, match="line 3"):
        preview(b"source,target\na,b\nc,\nd,e", LoadOptions(), SETTINGS)
