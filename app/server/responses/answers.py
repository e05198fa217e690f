"""The engine's results as the bytes of an answer."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np
import orjson
import pyarrow as pa
from fastapi import Response
from pydantic import BaseModel

from lca import columns
from lca.labels import to_json
from lca.models import ADDED_FIELDS, EdgeAnswer, Explanation, VertexAnswer
from lca.results import Batch, Solution

from ..media import JSON

# Encoding holds the GIL, so a long list is encoded in slices, between which single queries get their turn.
SLICE = 4096


def respond(answer: BaseModel | bytes, status: int = 200) -> Response:
    return Response(answer if isinstance(answer, bytes) else model_json(answer), status, media_type=JSON)


def model_json(answer: BaseModel) -> bytes:
    return answer.__pydantic_serializer__.to_json(answer)


def answer_json(answer: EdgeAnswer | VertexAnswer, added_fields: Sequence[str]) -> bytes:
    """`added_fields` are those that the view's algorithm adds to an answer about a vertex."""
    fields: dict[str, Any] = {
        "v": to_json(answer.v),
        "member": answer.member,
        "probes": answer.probes,
        "version": answer.version,
    }
    if isinstance(answer, EdgeAnswer):
        return orjson.dumps({"u": to_json(answer.u), **fields})
    for name in added_fields:
        value = getattr(answer, name)
        if name == "weights":
            fields[name] = value
        else:
            fields[name] = list(map(to_json, value)) if isinstance(value, list) else to_json(value)
    return orjson.dumps(fields)


def explanation_json(explanation: Explanation, added_fields: Sequence[str]) -> bytes:
    absent = set(ADDED_FIELDS).difference(added_fields)
    return explanation.model_dump_json(exclude=absent).encode()


def batch_arrow(batch: Batch) -> memoryview:
    table, sink = batch.to_arrow(), pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return memoryview(sink.getvalue()).cast("B")


def batch_json(batch: Batch) -> bytes:
    table = batch.to_arrow()
    parts = [b"{"]
    for name in table.column_names:
        parts.append(b'"%s":' % name.encode())
        parts += [b"null"] if name == "probes" and batch.probes is None else _json_list(table.select([name]))
        parts.append(b",")
    return b"".join([*parts, b'"version":%d}' % batch.version])


def solution_json(solution: Solution) -> Iterator[bytes]:
    head: dict[str, Any] = {
        "size": solution.size,
        "version": solution.version,
        "cursor": solution.cursor,
        "next": solution.next,
    }
    table = solution.to_arrow()
    if solution.weight is not None:
        head["weight"] = solution.weight
    yield orjson.dumps(head)[:-1] + b',"elements":'
    yield from _json_list(table.select([name for name in table.column_names if name != "weight"]))
    yield b"}"


def _json_list(table: pa.Table) -> Iterator[bytes]:
    """The rows as one JSON list, in parts. A row of one column is a plain value."""
    yield b"["
    for start in range(0, table.num_rows, SLICE):
        part = table.slice(start, SLICE)
        values = [_values(name, part[name].combine_chunks()) for name in table.column_names]
        rows = orjson.dumps(values[0] if len(values) == 1 else list(zip(*values, strict=True)))
        yield (b"," if start else b"") + rows[1:-1]
    yield b"]"


def _values(name: str, column: pa.Array) -> list[Any]:
    if name in ("member", "status"):
        return list(np.asarray(column).tolist())
    if name == "weights":
        return list(column.to_pylist())
    if pa.types.is_list(column.type) or pa.types.is_large_list(column.type):
        return _label_lists(column)
    return columns.to_json_labels(column)


def _label_lists(column: pa.Array) -> list[Any]:
    labels = iter(columns.to_json_labels(column.flatten()))
    return [None if size is None else list(islice(labels, size)) for size in column.value_lengths().to_pylist()]
