"""JSON bodies. Parsed, one can take thirty times its size, so its values are counted first."""

import codecs
from collections.abc import Sequence
from typing import Any

import pydantic_core

from lca import columns
from lca.errors import InvalidRequestError, TooLargeError
from lca.formats.text.json_stream import JsonStream
from lca.labels import show
from lca.models import Edit, Model, parse
from lca.settings import Settings

# Room for a body's other fields. The engine checks the exact limit.
SPARE_VALUES = 10_000
# An edge with its two ends and its weight, and a vertex.
VALUES_PER_EDIT_ITEM = 5
SLICE_BYTES = 2**18
# About 2,000 labels.
CHUNK_CHARACTERS = 2**14


def read_fields(body: bytes, settings: Settings) -> dict[str, Any]:
    _check_items(body, settings, 1)
    return _parse_object(body)


def read_model(model: type[Model], body: bytes, settings: Settings) -> Model:
    return parse(model, read_fields(body, settings))


def read_view_definition(body: bytes, settings: Settings) -> tuple[object, dict[str, Any]]:
    """The algorithm, and its parameters."""
    parameters = read_fields(body, settings)
    if "algorithm" not in parameters:
        raise InvalidRequestError("the body needs an `algorithm`. See /v1/algorithms for the choices.")
    return parameters.pop("algorithm"), parameters


def read_columns(body: bytes, names: Sequence[str], settings: Settings) -> list[Any]:
    _check_items(body, settings, len(names))
    if len(body) > SLICE_BYTES and (found := _columns_in_chunks(body)).keys() == set(names):
        return [found[name] for name in names]
    fields = _parse_object(body)
    for name in fields:
        if name not in names:
            raise InvalidRequestError(f"{show(name)} is not known here. The body has only {' and '.join(names)}.")
    for name in names:
        if not isinstance(fields.get(name), list):
            raise InvalidRequestError(f"the body needs {name!r}, a list of labels.")
    return [fields[name] for name in names]


def read_edit(body: bytes, settings: Settings) -> Edit:
    if _has_more_values(body, VALUES_PER_EDIT_ITEM * settings.max_edit_edges):
        raise TooLargeError(
            f"the edit lists more than {settings.max_edit_edges:,} edges or vertices (LCA_MAX_EDIT_EDGES). Split it."
        )
    return parse(Edit, _parse_object(body))


def _check_items(body: bytes, settings: Settings, lists: int) -> None:
    if _has_more_values(body, lists * settings.max_batch_items):
        raise TooLargeError(f"the body lists more than {settings.max_batch_items:,} items (LCA_MAX_BATCH_ITEMS).")


def _columns_in_chunks(body: bytes) -> dict[str, columns.Column]:
    """Parsing holds the GIL, so a long batch is parsed a chunk at a time. Empty if anything is wrong with it."""
    try:
        stream = JsonStream([body.decode("utf-8-sig")], chunk=CHUNK_CHARACTERS)
        found = {name: columns.concatenate(map(columns.column, stream.batches())) for name in stream.members()}
        stream.expect_end()
    except (ValueError, InvalidRequestError):
        return {}
    return found


def _parse_object(body: bytes) -> dict[str, Any]:
    """No body has no fields."""
    try:
        # Unlike orjson, this parser keeps an integer label of any size exact.
        fields = pydantic_core.from_json(body.removeprefix(codecs.BOM_UTF8) or b"{}", allow_inf_nan=False)
    except ValueError as error:
        raise InvalidRequestError(f"the body is not valid JSON: {error}.") from None
    if not isinstance(fields, dict):
        raise InvalidRequestError("the body must be a JSON object.")
    return fields


def _has_more_values(body: bytes, most: int) -> bool:
    """Each value follows a comma or an opening bracket that is outside any string."""
    most += SPARE_VALUES
    if len(body) <= most or _marks(body) <= most:
        return False
    unescaped = body.replace(b"\\\\", b"").replace(b'\\"', b"")
    values = quotes = 0
    for start in range(0, len(unescaped), SLICE_BYTES):
        parts = unescaped[start : start + SLICE_BYTES].split(b'"')
        values += _marks(b"".join(parts[quotes % 2 :: 2]))
        quotes += len(parts) - 1
        if values > most:
            return True
    return False


def _marks(text: bytes) -> int:
    """In slices, between which other threads get the GIL."""
    slices = (text[start : start + SLICE_BYTES] for start in range(0, len(text), SLICE_BYTES))
    return len(text) - sum(len(piece.translate(None, b",[{")) for piece in slices)
