"""The calls that load a graph's records, look them up, and put them in a workbook."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import httpx
import orjson

from lca import columns
from lca.client import wire
from lca.client.calls import Call, Next
from lca.client.uploads import prepare_table_upload
from lca.formats.destinations import Destination
from lca.labels import Label
from lca.models import GraphInfo, LoadOptions, Progress
from lca.models.listing import Listing
from lca.models.records import Record, RecordsOptions, RecordsResult
from lca.results import Solution

T = TypeVar("T")


def load(
    path: str, data: Any, reading: LoadOptions, terms: RecordsOptions, key: dict[str, str], progress: Progress | None
) -> Call[RecordsResult]:
    body, sent = prepare_table_upload(data, reading, progress)
    parameters, read = sent.model_dump(mode="json") | wire.write_query(terms), wire.model_reader(RecordsResult)
    return Call("POST", f"{path}/records", read, parameters, body.headers | key, body, long=True)


def look_up(path: str, labels: columns.Column) -> Call[list[Record | None]]:
    return _lookup(path, labels, _read_records)


def _lookup(path: str, labels: columns.Column, read: Callable[[httpx.Response], T | Next[T]]) -> Call[T]:
    body = orjson.dumps({"v": columns.to_json_labels(labels)})
    return Call("POST", f"{path}/records/lookup", read, {}, wire.SENDS_JSON, body)


def _read_records(response: httpx.Response) -> list[Record | None]:
    records: list[Record | None] = orjson.loads(response.content)["records"]
    return records


def write_workbook(path: str, answer: Solution | Listing[Any], destination: Destination) -> Call[None]:
    """Asks whether the graph can have records, looks them up a part at a time, and writes the file here."""
    from lca.formats.answer_files import LOOKUP_LABELS, save_workbook, vertices_in

    labels = vertices_in(answer)
    found: dict[Label, Record | None] = {}

    def ask() -> Call[None]:
        if not (part := labels[len(found) : len(found) + LOOKUP_LABELS]):
            save_workbook(answer, destination, lambda asked: list(map(found.get, asked)))
            # Only the describing of a call may take long, so a call that changes nothing comes last.
            return Call("GET", path, lambda response: None)
        return _lookup(path, columns.column(part), partial(read, part))

    def read(part: list[Label], response: httpx.Response) -> Next[None]:
        found.update(zip(part, _read_records(response), strict=True))
        return Next(ask)

    def read_info(response: httpx.Response) -> Next[None]:
        is_attached = wire.model_reader(GraphInfo)(response).vertices is None
        if is_attached:
            labels.clear()
        return Next(ask)

    return Call("GET", path, read_info)
