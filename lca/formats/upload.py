"""In-memory data as a file, for the HTTP client. `readers/uploaded.py` describes the file, and reads it."""

import json
from typing import Any

import numpy as np
import pyarrow as pa

from lca import columns
from lca.errors import InvalidRequestError
from lca.formats import files
from lca.formats.load import NO_LIMITS, Load
from lca.formats.messages import public_errors
from lca.formats.read import read_object
from lca.formats.readers import json_body
from lca.formats.readers.uploaded import FINDINGS_KEY, METADATA_KEY, MOST_NOTES, VERSION, UploadHeader
from lca.formats.sinks import ListSink
from lca.models import LoadOptions, LoadReport, parse


def _to_arrow(listed: ListSink, metadata: dict[bytes, str]) -> bytes:
    parts = listed.edges + [(labels, pa.nulls(len(labels)), None) for labels in listed.vertices]
    kind = columns.TEXT if any(columns.TEXT in (us.type, vs.type) for us, vs, _ in parts) else pa.int64()
    weighted = any(weights is not None for *_, weights in parts)
    fields = [("source", kind), ("target", kind)]
    if weighted:
        fields.append(("weight", pa.float64()))
    schema = pa.schema(fields, metadata)
    file = pa.BufferOutputStream()
    with pa.ipc.new_stream(file, schema) as stream:
        for us, vs, weights in parts:
            extra = [np.ones(len(us)) if weights is None else weights] if weighted else []
            stream.write_batch(pa.record_batch([us.cast(kind), vs.cast(kind), *extra], schema=schema))
    return bytes(file.getvalue())


def encode_upload(
    data: Any, options: LoadOptions, last: LoadReport | None = None, *, is_sync: bool = True
) -> tuple[bytes, LoadOptions]:
    """A file, and the options to send with it, from which `read_graph` gets the graph and the report of `data`.

    `last` and `is_sync` are as in `read_graph`.
    """
    listed = ListSink()
    load = Load(listed, options, NO_LIMITS)
    if json_body.is_export(data):
        return _export_as_json(data), options.model_copy(update={"format": "json"})
    if files.is_file(data) and not files.folder_of(data):
        with files.opened(data, load) as file:
            return file.read(), options.model_copy(update={"filename": options.filename or files.name_of(data)})
    load.sync_with(last, is_sync=is_sync)
    with public_errors():
        torus = read_object(data, load)
    if torus:
        return json.dumps({"generator": "torus", "shape": torus.shape}).encode(), parse(LoadOptions, {"format": "json"})
    numbers = listed.range
    header = UploadHeader(
        version=VERSION, format=load.format, notes=load.notes[:MOST_NOTES], first=numbers.start, stop=numbers.stop
    )
    load.found.bipartite |= load.bipartite
    metadata = {METADATA_KEY: header.model_dump_json(), FINDINGS_KEY: load.found.model_dump_json()}
    return _to_arrow(listed, metadata), parse(LoadOptions, {"format": "arrow", "repeats": options.repeats})


def _export_as_json(export: Any) -> bytes:
    """An upload has no place for marks and capacities."""
    try:
        return json.dumps(export, default=lambda value: getattr(value, "tolist", lambda: list(value))()).encode()
    except (TypeError, ValueError) as error:
        raise InvalidRequestError(f"the export is not JSON: {error}.") from None
