import csv
import io
import json

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from lca import columns
from lca.errors import InvalidRequestError
from lca.formats.write import write_batches, write_export_json, write_solution

FORMULAS = ["=1+1", "+1", "-1+2", "@SUM(A1)", " =1", "\t=1", "\r=1", "\uff1d1", '=HYPERLINK("a","b")']
HARMLESS = ["-5", "007", "a=b", "a,b", "x;=1", 'say "hi"', "two\nlines", "#tag", "é"]


def written(labels, format):
    return b"".join(write_solution(pa.table({"v": columns.column(labels)}), format))


def cells(labels):
    return [cell for (cell,) in csv.reader(io.StringIO(written(labels, "csv").decode(), newline=""))]


def test_in_csv_a_formula_stays_text_and_nothing_else_changes():
    assert cells(FORMULAS + HARMLESS) == ["v", *(f"'{label}" for label in FORMULAS), *HARMLESS]
    assert written([-5, 2**63 - 1], "csv") == b"v\n-5\n9223372036854775807\n"


def test_arrow_and_parquet_keep_every_label():
    for labels in (FORMULAS + HARMLESS, list(range(70_000)), []):
        assert pa.ipc.open_stream(written(labels, "arrow")).read_all()["v"].to_pylist() == labels
        assert pq.read_table(io.BytesIO(written(labels, "parquet")))["v"].to_pylist() == labels


def test_csv_has_one_header_at_any_size():
    assert cells([]) == ["v"]
    assert cells(list(range(70_000))) == ["v", *map(str, range(70_000))]


def test_an_unknown_format_is_refused():
    with pytest.raises(InvalidRequestError, match="xlsx"):
        written([1], "xlsx")


WEIGHTS = [1.0, -0.5, 0.1 + 0.2, 5e-324, 1.7976931348623157e308, 1e20, 2.0**63, 123456789012.0, -1e-7]


def test_a_weight_is_written_exactly_and_is_no_formula():
    text = b"".join(write_solution(pa.table({"weight": WEIGHTS}), "csv")).decode()
    assert list(map(float, text.split()[1:])) == WEIGHTS


@pytest.mark.parametrize("format", ["csv", "arrow", "parquet"])
def test_batches_are_written_as_they_come(format):
    batch = pa.record_batch({"v": pa.repeat(7, 2**20)})
    waiting = iter([batch] * 3)
    next(piece for piece in write_batches(batch.schema, waiting, format) if len(piece) > 1000)
    assert len(list(waiting)) == 2


def test_an_export_is_json_with_exact_labels_and_weights_however_it_is_cut():
    labels = [-5, 2**53, -(2**63), "007", "a\\b", 'say "hi"', "two\nlines\x00", "é\u2028", "=1"]
    in_json = [-5, str(2**53), str(-(2**63)), *labels[3:]]
    edges = pa.record_batch({"source": columns.column(labels), "target": range(9), "weight": WEIGHTS})
    capacities = pa.record_batch({"v": [2**53], "capacity": pa.array([3], pa.uint32())})

    def export(batches):
        pinned = [edges.select([0, 1])[:1]]
        return b"".join(write_export_json(True, batches, [columns.column(labels)], pinned, [], [capacities]))

    found = json.loads(export([edges]))
    assert found == {
        "export": 1,
        "bipartite": True,
        "edges": [list(row) for row in zip(in_json, range(9), WEIGHTS, strict=True)],
        "vertices": in_json,
        "pinned": [[-5, 0]],
        "forbidden": [],
        "capacities": [[str(2**53), 3]],
    }
    assert {type(weight) for _, _, weight in found["edges"]} == {float}
    assert export([edges[:0], edges[:1], edges[1:]]) == export([edges])
