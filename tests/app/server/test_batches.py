import gzip
import json
import random

import pyarrow as pa
import pytest
from lca.app.server.bodies.json_bodies import SLICE_BYTES, _columns_in_chunks

from tests import reference
from tests.app.server.talk import ARROW, arrow_stream, load, ok, post_arrow, refused


def test_a_json_batch_answers_in_order_with_a_status_for_each_item(http, view, karate):
    matching = reference.greedy_matching(karate, 0)
    asked = [*karate.edges, (0, 33)] * 60
    answer = ok(http.post(f"{view}/edges", json=dict(zip("uv", zip(*asked, strict=True), strict=True))))
    assert answer["member"] == [set(edge) in matching if karate.has_edge(*edge) else None for edge in asked]
    assert answer["status"] == ["ok" if karate.has_edge(*edge) else "edge-not-found" for edge in asked]
    assert answer["probes"][0] == ok(http.get(f"{view}/edge?u=0&v=1"))["probes"]
    assert answer["version"] == 0


def test_partners_keep_their_types(http, fresh):
    load(http, fresh, [[1, "a"], [2**60, "007"]])
    answer = ok(http.post(f"{fresh}/views/matching/vertices", json={"v": ["a", "1", "007", 2**60, 2**70]}))
    assert answer["partner"] == [1, "a", str(2**60), "007", None]
    assert answer["status"][-1] == "vertex-not-found"


def test_a_budget_holds_for_each_item(http, view):
    assert ok(http.post(f"{view}/vertices?budget=1", json={"v": [0, 33]}))["status"] == ["budget-exceeded"] * 2


@pytest.mark.parametrize("compression", [None, "zstd", "lz4"])
@pytest.mark.parametrize(
    "encode",
    [
        lambda labels: labels.cast(pa.uint8()),
        lambda labels: pa.chunked_array([labels[:5], labels[5:]]),
        lambda labels: labels.cast(pa.string()),
        lambda labels: pa.array(map(str, labels.to_pylist()), pa.string_view()),
        lambda labels: labels.cast(pa.string()).dictionary_encode(),
    ],
)
def test_an_arrow_batch_gives_the_reference(http, view, karate, encode, compression):
    us, vs = (encode(pa.array(ends)) for ends in zip(*karate.edges, strict=True))
    response = post_arrow(http, f"{view}/edges", pa.table({"u": us, "v": vs}), compression=compression)
    assert response.headers["content-type"] == ARROW, response.text
    answer, matching = pa.ipc.open_stream(response.content).read_all(), reference.greedy_matching(karate, 0)
    assert answer["member"].to_pylist() == [set(edge) in matching for edge in karate.edges]
    assert answer.schema.metadata[b"version"] == b"0"


def test_accept_chooses_the_type_of_the_answer(http, view):
    headers = {"Content-Type": ARROW, "Accept": "application/json"}
    as_json = ok(http.post(f"{view}/vertices", content=arrow_stream(pa.table({"v": [0, 99]})), headers=headers))
    as_arrow = http.post(f"{view}/vertices", json={"v": [0, 99]}, headers={"Accept": ARROW})
    assert pa.ipc.open_stream(as_arrow.content).read_all().to_pydict() | {"version": 0} == as_json


def test_an_empty_batch_has_empty_columns(http, view):
    assert ok(http.post(f"{view}/edges", json={"u": [], "v": []}))["member"] == []
    response = post_arrow(http, f"{view}/vertices", pa.table({"v": []}))
    assert pa.ipc.open_stream(response.content).read_all().num_rows == 0


def test_json_needs_no_content_type_and_may_have_a_byte_order_mark(http, view):
    assert ok(http.post(f"{view}/vertices", content=json.dumps({"v": [0]}).encode("utf-8-sig")))["status"] == ["ok"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"", "'u'"),
        (b"[[0, 1]]", "object"),
        (b'{"u": [0], "v": [1]', "not valid JSON"),
        (b'{"u": [0], "v": [1], "w": []}', "'w'"),
        (b'{"u": [0], "v": 1}', "'v'"),
        (b'{"u": [0, 1], "v": [1]}', "2"),
        (b'{"u": [0, 1.5], "v": [1, 2]}', "u[1]"),
        (b'{"u": [0], "v": [null]}', "v[0]"),
        (b'{"u": [NaN], "v": [1]}', "not valid JSON"),
        (b'{"u": ["\\ud800"], "v": [1]}', "not valid JSON"),
        pytest.param(b"[" * 5000, "not valid JSON", id="deep"),
    ],
)
def test_wrong_json_names_its_fault(http, view, body, cause):
    assert cause in refused(http.post(f"{view}/edges", content=body), 422, "invalid-request")


@pytest.mark.parametrize(
    ("columns", "cause"),
    [({"w": [1]}, "'v'"), ({"v": [1.0]}, "double"), ({"v": [1, None]}, "v[1]"), ({"v": [""]}, "v[0]")],
)
def test_wrong_arrow_columns_name_their_fault(http, view, columns, cause):
    assert cause in refused(post_arrow(http, f"{view}/vertices", pa.table(columns)), 422, "invalid-request")


def test_dictionary_deltas_are_refused(http, view):
    chunks = [pa.DictionaryArray.from_arrays([0], words) for words in (["0"], ["0", "1"])]
    response = post_arrow(
        http, f"{view}/vertices", pa.table({"v": pa.chunked_array(chunks)}), emit_dictionary_deltas=True
    )
    assert "deltas" in refused(response, 422, "invalid-request")


@pytest.mark.parametrize("compression", [None, "zstd"])
def test_a_damaged_arrow_stream_is_answered_or_refused(http, view, compression):
    labels = pa.array(["0", "1", "2"])
    whole = arrow_stream(pa.table({"u": labels, "v": labels.dictionary_encode()}), compression=compression)
    chance, statuses = random.Random(1), set()
    for _ in range(150):
        damaged = bytearray(whole)
        damaged[chance.randrange(len(whole))] = chance.choice([0, 1, 127, 128, 255])
        body = bytes(damaged[: chance.choice([None, None, chance.randrange(len(whole))])])
        statuses.add(http.post(f"{view}/edges", content=body, headers={"Content-Type": ARROW}).status_code)
    assert {200, 422} <= statuses <= {200, 413, 422}


@pytest.mark.parametrize(
    "body",
    [
        *(b'{"u": [0, 0],\n"v": [1, %s]}' % v for v in b'-0 "2" 2.0 1e0 true null NaN [2] 2, 02 2,3'.split()),
        *(b'{"u": [0], "v": ["%s"]}' % v for v in (b"1", b"", rb"\ud800", rb"\udc00", rb"1\u0000", b"2020-01-01")),
        b'{"u": [0], "v": [9223372036854775808]}',
        b'{"u": ["0"], "v": ["\xff"]}',
        b'{"u": [], "v": []}',
        b'{"u": [0]}',
        b'{"u": [0], "v": [1,]}',
        b',"u": [0] {"v": [1]}',
        b'{"u": [0], "v": [1], "w": [2]}',
        b'{"u": [0], "v": [1], "v": [2]}',
        b'{"u": [0], "v": [1]} {"u": [0], "v": [2]}',
        b'{"u": [0], "v": [1]} and more',
        b'{"u": [0], "v": [1]}]',
        b'{"u": [0], "v": [1]}\0x',
        b'[{"u": [0], "v": [1]}]',
        b"null",
    ],
)
def test_a_long_json_batch_is_read_as_a_short_one_is(http, view, body):
    short, long = (http.post(f"{view}/edges", content=body + b" " * padding) for padding in (0, SLICE_BYTES))
    assert (long.status_code, long.json()) == (short.status_code, short.json())


def test_labels_of_both_kinds_keep_their_order_through_a_long_json_batch(http, fresh):
    edges = [[i, -i] for i in range(1, 3000)] + [[f'{i}],"\\', f"{i}é"] for i in range(3000)]
    load(http, fresh, edges)
    body = json.dumps({"v": [u for u, _ in edges]}, indent=1) + " " * SLICE_BYTES
    assert _columns_in_chunks(body.encode()).keys() == {"v"}
    assert ok(http.post(f"{fresh}/views/matching/vertices", content=body))["partner"] == [v for _, v in edges]


def test_a_compressed_batch_is_told_why_it_is_refused(http, view):
    response = http.post(f"{view}/vertices", content=gzip.compress(b'{"v": [1]}'), headers={"Content-Encoding": "gzip"})
    assert "Content-Encoding" in refused(response, 422, "invalid-request")
