"""The engine's results as the bytes of an answer."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import orjson
import pyarrow as pa
from fastapi import Response
from pydantic import BaseModel

from lca import columns
from lca.labels import to_json
from lca.models import EdgeAnswer, Explanation, VertexAnswer
from lca.results import Batch, Solution

from ..media import JSON

# Encoding holds the GIL, so a long list is encoded in slices, between which single queries get their turn.
SLICE = 4096


def respond(answer: BaseModel | bytes, status: int = 200) -> Response:
    return Response(answer if isinstance(answer, bytes) else answer.model_dump_json(), status, media_type=JSON)


def answer_json(answer: EdgeAnswer | VertexAnswer, extra: str | None) -> bytes:
    """`extra` is the field that the view adds: "partner", "cluster" or none."""
    fields = {"v": to_json(answer.v), "member": answer.member, "probes": answer.probes, "version": answer.version}
    if isinstance(answer, EdgeAnswer):
        return orjson.dumps({"u": to_json(answer.u), **fields})
    if extra is not None:
        fields[extra] = to_json(getattr(answer, extra))
    return orjson.dumps(fields)


def explanation_json(explanation: Explanation, extra: str | None) -> bytes:
    absent = {"partner", "cluster"} - {extra if explanation.u is None else None}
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
    head = {"size": solution.size, "version": solution.version, "cursor": solution.cursor}
    yield orjson.dumps(head)[:-1] + b',"elements":'
    yield from _json_list(solution.to_arrow())
    yield b"}"


def _json_list(table: pa.Table) -> Iterator[bytes]:
    """The rows as one JSON list, in pieces. A row of one column is a plain value."""
    yield b"["
    for start in range(0, table.num_rows, SLICE):
        piece = table.slice(start, SLICE)
        values = [_values(name, piece[name].combine_chunks()) for name in table.column_names]
        rows = orjson.dumps(values[0] if len(values) == 1 else list(zip(*values, strict=True)))
        yield (b"," if start else b"") + rows[1:-1]
    yield b"]"


def _values(name: str, column: pa.Array) -> list[Any]:
    if name in ("member", "status"):
        return list(np.asarray(column).tolist())
    return columns.to_json_labels(column)
