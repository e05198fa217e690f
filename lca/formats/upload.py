"""In-memory data as a file, for the HTTP client.

The file is an Arrow stream of `source`, `target` and perhaps `weight`, in which a row without a target is a lone
vertex. Its metadata has what the load report needs, so the server reports what a load in process would.
"""

import json
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa
from pydantic import Field, ValidationError

from lca import columns
from lca.errors import InvalidFileError, InvalidRequestError
from lca.formats import files
from lca.formats.load import NO_LIMITS, Findings, Load, public_errors
from lca.formats.readers import json_body
from lca.formats.readers.objects.dispatch import read_memory
from lca.formats.sinks import ListSink
from lca.formats.tables.typed_columns import ColumnReader
from lca.models import LoadOptions, LoadReport, Request, Torus, parse

METADATA_KEY = b"lca.upload"
# A key of its own, which a service of the first release passes over.
_FINDINGS_KEY = b"lca.findings"
VERSION = 1
_MOST_NOTES = 20


class _Manifest(Request):
    version: int = Field(ge=VERSION, le=VERSION)
    format: str = Field(pattern="^[-a-z]{1,16}$")
    notes: list[str] = Field(max_length=_MOST_NOTES)
    first: int = Field(ge=0, le=1)
    stop: int = Field(ge=0)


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


def encode_upload(data: Any, options: LoadOptions, last: LoadReport | None = None) -> tuple[bytes, LoadOptions]:
    """A file, and the options to send with it, from which `read_graph` gets the graph and the report of `data`.

    For a sync, `last` is the report of the graph's last load.
    """
    listed = ListSink()
    load = Load(listed, options, NO_LIMITS)
    if json_body.is_export(data):
        return _export_as_json(data), options.model_copy(update={"format": "json"})
    if files.is_file(data) and not files.folder_of(data):
        with files.opened(data, load) as file:
            return file.read(), options.model_copy(update={"filename": options.filename or files.name_of(data)})
    load.sync_with(last)
    with public_errors():
        torus = read_object(data, load)
    if torus:
        return json.dumps({"generator": "torus", "shape": torus.shape}).encode(), parse(LoadOptions, {"format": "json"})
    numbers = listed.range
    manifest = _Manifest(
        version=VERSION, format=load.format, notes=load.notes[:_MOST_NOTES], first=numbers.start, stop=numbers.stop
    )
    load.found.bipartite |= load.bipartite
    metadata = {METADATA_KEY: manifest.model_dump_json(), _FINDINGS_KEY: load.found.model_dump_json()}
    return _to_arrow(listed, metadata), parse(LoadOptions, {"format": "arrow", "repeats": options.repeats})


def _export_as_json(export: Any) -> bytes:
    """An upload has no place for marks and capacities."""
    try:
        return json.dumps(export, default=lambda value: getattr(value, "tolist", lambda: list(value))()).encode()
    except (TypeError, ValueError) as error:
        raise InvalidRequestError(f"the export is not JSON: {error}.") from None


def is_upload(schema: pa.Schema) -> bool:
    return METADATA_KEY in (schema.metadata or {})


def read_object(data: Any, load: Load) -> Torus | None:
    """All that a client reads itself, and does not send as it is: objects, and folders."""
    if isinstance(data, Torus):
        return data
    if columns.has_fields(data):
        return json_body.read_mapping(data, load)
    if folder := files.folder_of(data):
        # Imported here, since Arrow's reader, on which it builds, imports this module.
        from lca.formats.readers.parquet import read_parquet_folder

        read_parquet_folder(folder, load)
    else:
        read_memory(data, load)
    return None


def read_upload(schema: pa.Schema, batches: Iterable[pa.RecordBatch], load: Load) -> None:
    written, findings = schema.metadata[METADATA_KEY], schema.metadata.get(_FINDINGS_KEY)
    try:
        manifest = _Manifest.model_validate_json(written if len(written) < 2**16 else b"")
        if findings is not None:
            load.take_findings(Findings.model_validate_json(findings if len(findings) < 2**20 else b""))
    except ValidationError:
        raise InvalidFileError("the upload is damaged, or comes from a newer client. Upgrade the server.") from None
    if schema.names[:2] != ["source", "target"] or schema.types[0] not in (pa.int64(), columns.TEXT) or len(schema) > 3:
        raise InvalidFileError("the upload is damaged: its columns are not source, target and weight.")
    load.format = manifest.format
    for note in manifest.notes:
        load.note(note)
    for batch in batches:
        sources = ColumnReader("source", load).labels(batch.column(0))
        if batch.column(1).null_count == batch.num_rows:
            load.add_vertices(sources)
        else:
            weights = ColumnReader("weight", load).weights(batch.column(2)) if len(schema) == 3 else None
            load.add_edges(sources, ColumnReader("target", load).labels(batch.column(1)), weights)
    load.check_declared(manifest.stop - manifest.first)
    load.declare(range(manifest.first, manifest.stop))
