"""The chunked parser agrees with the standard library's, wherever a block or a chunk ends."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lca.formats.text.json_stream import JsonError, JsonStream

SCALARS = st.none() | st.integers(-(10**30), 10**30) | st.floats(allow_nan=False) | st.text('],}"\\é\n', max_size=4)
VALUES = st.recursive(SCALARS, lambda inner: st.lists(inner) | st.dictionaries(st.sampled_from("ab"), inner))


def parse(text, block, chunk):
    stream = JsonStream((text[at : at + block] for at in range(0, len(text), block)), chunk)
    found = {}
    for key in stream.members():
        found[key] = [item for batch in stream.batches() for item in batch] if stream.peek() == "[" else stream.value()
    stream.expect_end()
    return found


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.dictionaries(st.sampled_from("uvw"), st.lists(VALUES, max_size=6) | VALUES), st.sampled_from([None, 1]))
def test_a_document_is_read_as_by_the_standard_library(document, indent):
    for block, chunk in ((1, 5), (7, 20), (1000, 1000)):
        assert parse(json.dumps(document, indent=indent), block, chunk) == document


def test_a_value_may_end_anywhere_in_its_window():
    for size in range(230, 270):
        text = f'{{"a": ["{"x" * size}\\u00e9", [{"1" * size}.5e-3]], "b": {"2" * size}.25e+2}}'
        assert parse(text, 100, 50) == json.loads(text)


@pytest.mark.parametrize(
    "text",
    [
        '{"a": [1,\n 2 3]}',
        '{"a": [[1],\n [2], x], "b": [[1], [2]]}',
        '{"a":\n [1, 2]} x',
        '{"a": [1,\n"b',
        '{"a"\n: [,1]}',
    ],
)
def test_a_fault_is_placed_as_by_the_standard_library(text):
    with pytest.raises(json.JSONDecodeError) as expected:
        json.loads(text)
    for block, chunk in ((1, 4), (100, 100)):
        with pytest.raises(JsonError, match=f"^line {expected.value.lineno} .* at column {expected.value.colno}\\."):
            parse(text, block, chunk)
