"""Parquet, Arrow, and the graphs that are already in memory."""

import gzip
import io
import re
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.sparse

from lca.errors import InvalidFileError, InvalidRequestError, TooLargeError
from lca.formats.upload import encode_upload
from lca.models import LoadOptions
from tests.formats.loading import edges, load, refused, weighted

TABLE = pa.table({"note": [[1], None], "to": ["007", "7"], "from": [2**62 + 1, 8], "weight": [0.0, 2.5]})
WANTED = weighted((2**62 + 1, "007", 0), (8, 7, 2.5))


def parquet(table, **options):
    file = io.BytesIO()
    pq.write_table(table, file, **options)
    return file.getvalue()


def arrow(table, new=pa.ipc.new_stream, **options):
    file = io.BytesIO()
    with new(file, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
        writer.write_table(table, 1)
    return file.getvalue()


FILES = {
    "parquet": parquet(TABLE),
    "parquet in groups": parquet(TABLE, row_group_size=1, compression="zstd"),
    "parquet with deltas": parquet(TABLE, use_dictionary=False, column_encoding={"to": "DELTA_BYTE_ARRAY"}),
    "arrow stream": arrow(TABLE),
    "arrow file": arrow(TABLE, pa.ipc.new_file, compression="lz4"),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_columnar_file_is_found_from_its_content(kind):
    for content in (FILES[kind], gzip.compress(FILES[kind])):
        graph = load(content)
        assert (graph.weights, graph.report.format) == (WANTED, kind.split()[0])
        assert "'note' was not used" in graph.notes


@pytest.mark.parametrize("kind", FILES)
def test_a_columnar_file_that_is_cut_is_refused(kind):
    refused(FILES[kind][:-21], None, "cut short")


def test_an_arrow_stream_without_its_end_marker_is_noted_and_such_an_upload_is_refused():
    assert "no end marker" in load(FILES["arrow stream"][:-8]).notes
    upload, _ = encode_upload([(1, 2), ("a", "b")], LoadOptions())
    refused(upload[:-8], None, "cut short")


def test_a_format_that_contradicts_the_content_is_refused():
    refused(FILES["parquet"], None, "is parquet, not csv", format="csv")
    refused("1 2\n", None, "not valid Parquet", format="parquet")


@pytest.mark.parametrize("save", [parquet, arrow])
def test_a_column_of_any_integer_or_text_type_holds_labels(save):
    kinds = [pa.uint8(), pa.uint64(), pa.decimal128(30, 0), pa.string()]
    can_write_views = save is arrow or int(pa.__version__.partition(".")[0]) >= 21
    for kind in [*kinds, pa.string_view()] if can_write_views else kinds:
        table = pa.table({"u": pa.array([1]).cast(kind), "v": pa.array(["x"]).dictionary_encode()})
        assert load(save(table)).edges == edges((1, "x"))


@pytest.mark.parametrize("save", [parquet, arrow])
@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"u": [1, None], "v": [2, 3]}, "row 2 has no value in the column 'u'"),
        ({"u": ["a", ""], "v": [2, 3]}, "row 2 has no value in the column 'u'"),
        ({"u": [1.5], "v": [2]}, "row 1 has 1.5 .* not a whole number"),
        ({"u": [[1]], "v": [2]}, "list"),
        ({"u": [b"\xff"], "v": [2]}, "not valid"),
        ({"u": [1], "v": [2], "weight": [np.nan]}, "row 1 has the weight nan"),
        ({"u": [1]}, "1 column"),
    ],
)
def test_a_column_that_cannot_be_read_is_named(save, columns, cause):
    refused(save(pa.table(columns)), None, cause)


def test_a_small_parquet_file_cannot_expand_past_the_limits():
    rows = np.zeros(2**16, np.int32)
    long = pa.table({"u": pa.DictionaryArray.from_arrays(rows, ["x" * 2**20]), "v": rows})
    refused(parquet(long, store_schema=False), None, "LCA_MAX_LABEL_BYTES", TooLargeError)
    many = parquet(pa.table({"u": rows, "v": rows}))
    refused(many, None, "LCA_MAX_FILE_BYTES", TooLargeError, settings={"max_file_bytes": 10_000})


def lone(graph, v):
    graph.add_node(v)
    return graph


IN_MEMORY = {
    "pairs": ([(1, "a", 2), ("a", 3)], weighted((1, "a", 2), ("a", 3, 1)), set()),
    "json": ({"edges": [[1, 2]], "vertices": ["x"]}, weighted((1, 2, 1)), {"x"}),
    "array": (np.array([[1, 2, 0], [2, 1, 5]]), weighted((1, 2, 0)), set()),
    "networkx": (lone(nx.MultiDiGraph([(1, 2, {"weight": 3, "colour": 1}), (2, 2)]), 9), weighted((1, 2, 3)), {9}),
    "scipy": (scipy.sparse.csr_array(([0.0], ([0], [2])), shape=(3, 3)), weighted((0, 2, 0)), {1}),
    "scipy sides": (scipy.sparse.csc_matrix([[0, 4]]), weighted(("left:0", "right:1", 4)), {"right:0"}),
    "table": (TABLE, WANTED, set()),
    "table of pandas": (pd.DataFrame({"x": 0, "src": ["NA", 1], "dst": 2}), weighted(("NA", 2, 1), (1, 2, 1)), set()),
}


@pytest.mark.parametrize("kind", IN_MEMORY)
def test_data_in_memory_gives_the_same_graph_and_report_when_uploaded(kind):
    data, wanted, alone = IN_MEMORY[kind]
    graph = load(data)
    assert (graph.weights, graph.vertices, graph.report.format) == (wanted, alone.union(*wanted), kind.split()[0])
    upload, options = encode_upload(data, LoadOptions())
    assert load(upload, **options.model_dump()) == graph


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ([(1, 2), (1.5, 2)], r"edges\[1\]: 1.5 is not a label"),
        ([(1, True)], "not a label"),
        (["ab"], "not an edge"),
        ([(1, 2, "heavy")], "'heavy'"),
        (np.zeros((4, 4), int), "SciPy"),
        (pd.DataFrame({"u": [1, None], "v": 2}), "row 2"),
        (nx.grid_2d_graph(2, 2), "not a label"),
        ({"links": []}, "'links'"),
    ],
)
def test_data_in_memory_that_is_not_a_graph_is_refused(data, cause):
    refused(data, None, cause, InvalidRequestError)


def test_the_ends_of_a_data_frame_may_be_in_its_index():
    frame = pd.DataFrame({"source": [1, 2], "target": [2, 3], "year": [2020, 2021], "size": [8, 9]})
    renamed = frame.rename(columns={"source": "a", "target": "b"})
    for indexed in (frame.set_index("source"), frame.set_index(["year", "size"]), renamed.groupby(["a", "b"]).sum()):
        assert load(indexed).edges == edges((1, 2), (2, 3))
    assert load(renamed.set_index("b"), source="a", target="b").edges == edges((1, 2), (2, 3))


def test_a_long_json_body_is_read_whatever_its_labels_hold():
    pairs = [(f"],[{i}", i) for i in range(20_000)]
    assert load('{"edges": [' + ", ".join(f'["{u}", {v}]' for u, v in pairs) + "]}").edges == edges(*pairs)
    refused('{"edges": [[1, 2],\n[2, 3],]}', 2, "not valid JSON", InvalidRequestError, format="json")


def test_a_parquet_file_that_claims_a_negative_number_of_rows_is_damaged():
    pq.write_table(pa.table({"source": [1, 2], "target": [3, 4], "note": [[1], None]}), file := io.BytesIO())
    # The footer's count of rows, in Thrift's encoding, and the start of the next field.
    damaged = file.getvalue().replace(b"\x16\x04\x19\x1c", b"\x16\x29\x19\x1c")
    assert pq.read_metadata(io.BytesIO(damaged)).num_rows == -21
    with pytest.raises(InvalidFileError, match="negative size"):
        load(damaged)


def test_a_parquet_file_with_a_damaged_footer_gives_a_graph_or_a_refusal():
    whole, refusals = parquet(TABLE, store_schema=False), 0
    footer = int.from_bytes(whole[-8:-4], "little")
    for at in range(len(whole) - 8 - footer, len(whole) - 8):
        try:
            load(whole[:at] + b"\0" + whole[at + 1 :])
        except (InvalidFileError, TooLargeError):
            refusals += 1
    assert refusals


PEAK_OF_REFUSAL = """
import sys, lca, pyarrow
try:
    lca.open(":memory:").create_graph("g", sys.stdin.buffer.read())
except lca.InvalidFileError:
    print(pyarrow.default_memory_pool().max_memory())
"""


def test_a_page_that_claims_a_gigabyte_is_refused_without_taking_one():
    table = pa.table({"source": range(100), "target": range(1, 101)})
    whole = parquet(table, compression="none", use_dictionary=False)
    # A page's header has its kind and two sizes, in Thrift's encoding. The second size becomes 2**30.
    second_size = re.match(rb"PAR1\x15.\x15[\x80-\xff]*.\x15([\x80-\xff]*.)", whole, re.DOTALL)
    claim, (start, end) = b"\x80\x80\x80\x80\x08", second_size.span(1)
    damaged = whole[:start] + claim + whole[end:]
    peak = subprocess.run([sys.executable, "-c", PEAK_OF_REFUSAL], input=damaged, capture_output=True, check=True)
    assert int(peak.stdout) < 2**24
