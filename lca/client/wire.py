"""Bodies as they travel: JSON for models, and Arrow for columns."""

import json
from collections.abc import Callable, Mapping
from functools import cache
from numbers import Number
from typing import Any, TypeVar

import httpx
import orjson
import pyarrow as pa
from pydantic import TypeAdapter

from lca.errors import InvalidRequestError
from lca.labels import check_name, show
from lca.models import SyncOptions
from lca.models.records import RecordsOptions
from lca.results import Export

T = TypeVar("T")

ARROW = "application/vnd.apache.arrow.stream"
VERSION_HEADER, CURSOR_HEADER = "LCA-Version", "LCA-Cursor"
SENDS_JSON = {"Content-Type": "application/json"}
TAKES_ARROW = {"Accept": ARROW}
SENDS_AND_TAKES_ARROW = {"Content-Type": ARROW} | TAKES_ARROW


@cache
def _adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def model_reader(kind: type[T]) -> Callable[[httpx.Response], T]:
    """Reads a JSON answer. The models turn the integers that were written as text back into integers."""
    adapter: TypeAdapter[T] = _adapter(kind)  # type: ignore[arg-type]
    return lambda response: adapter.validate_json(response.content)


def list_reader(kind: type[T], field: str) -> Callable[[httpx.Response], list[T]]:
    adapter: TypeAdapter[T] = _adapter(kind)  # type: ignore[arg-type]
    return lambda response: [adapter.validate_python(item) for item in orjson.loads(response.content)[field]]


def read_no_content(response: httpx.Response) -> None:
    if response.status_code != httpx.codes.NO_CONTENT:
        raise ValueError(f"expected 204, not {response.status_code}")


def write_fields(fields: Mapping[str, object]) -> bytes:
    """JSON for values that only the service can check."""
    try:
        return json.dumps(fields, default=_plain, allow_nan=False).encode()
    except (TypeError, ValueError, RecursionError):
        raise InvalidRequestError(f"{show(fields)} holds something other than finite numbers and text.") from None


def _plain(value: Any) -> object:
    if hasattr(value, "tolist"):
        return value.tolist()
    return float(value) if isinstance(value, Number) else dict(value)  # type: ignore[arg-type]


def write_table(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as writer:
        writer.write_table(table)
    return bytes(sink.getvalue())


def read_table(response: httpx.Response) -> pa.Table:
    return pa.ipc.open_stream(response.content).read_all()


def read_export(response: httpx.Response) -> Export:
    """The edges as an Arrow stream, and after it the rest as JSON."""
    body = pa.BufferReader(response.content)
    edges = pa.ipc.open_stream(body).read_all()
    return Export(edges, body.read(), int(response.headers[VERSION_HEADER]), read_cursor(response))


def read_cursor(response: httpx.Response) -> str:
    return response.headers[CURSOR_HEADER]


def write_query(terms: SyncOptions | RecordsOptions) -> dict[str, Any]:
    """The terms of a write whose body is its data."""
    query = terms.model_dump(mode="json", exclude_defaults=True)
    if terms.views is not None:
        # In a query, one empty name stands for no views.
        query["views"] = [check_name(view, "view") for view in terms.views] or ""
    return query
