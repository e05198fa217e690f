"""Data in memory that a client has read, and sent as a file.

The file is an Arrow stream of `source`, `target` and perhaps `weight`, in which a row without a target is a lone
vertex. Its metadata has what the load report needs, so the server reports what a load in process would.
"""

from collections.abc import Iterable

import pyarrow as pa
from pydantic import Field, ValidationError

from lca import columns
from lca.errors import InvalidFileError
from lca.formats.load import Findings, Load
from lca.formats.messages import Places
from lca.formats.tables.reading.weights import WeightReader
from lca.formats.tables.typed_columns import ColumnReader
from lca.models import Request

METADATA_KEY = b"lca.upload"
# A key of its own, which a service of the first release passes over.
FINDINGS_KEY = b"lca.findings"
VERSION = 1
MOST_NOTES = 20


class UploadHeader(Request):
    version: int = Field(ge=VERSION, le=VERSION)
    format: str = Field(pattern="^[-a-z]{1,16}$")
    notes: list[str] = Field(max_length=MOST_NOTES)
    first: int = Field(ge=0, le=1)
    stop: int = Field(ge=0)


def is_upload(schema: pa.Schema) -> bool:
    return METADATA_KEY in (schema.metadata or {})


def read_upload(schema: pa.Schema, batches: Iterable[pa.RecordBatch], load: Load) -> None:
    written, findings = schema.metadata[METADATA_KEY], schema.metadata.get(FINDINGS_KEY)
    try:
        header = UploadHeader.model_validate_json(written if len(written) < 2**16 else b"")
        if findings is not None:
            load.take_findings(Findings.model_validate_json(findings if len(findings) < 2**20 else b""))
    except ValidationError:
        raise InvalidFileError("the upload is damaged, or comes from a newer client. Upgrade the server.") from None
    if schema.names[:2] != ["source", "target"] or schema.types[0] not in (pa.int64(), columns.TEXT) or len(schema) > 3:
        raise InvalidFileError("the upload is damaged: its columns are not source, target and weight.")
    load.format = header.format
    for note in header.notes:
        load.note(note)
    for batch in batches:
        _add_batch(batch, load)
    load.check_declared(header.stop - header.first)
    load.declare(range(header.first, header.stop))


def _add_batch(batch: pa.RecordBatch, load: Load) -> None:
    places = Places.of(None, load.rows)
    source, target, weight = (
        ColumnReader(name, places, load.settings.max_label_bytes) for name in ("source", "target", "weight")
    )
    sources, weights = source.labels(batch.column(0)), None
    if batch.column(1).null_count == batch.num_rows:
        load.add_vertices(sources)
        return
    if batch.num_columns == 3:
        weights = WeightReader(load, "").of_edges(weight.scores(batch.column(2)), places, "weight").values
    load.add_edges(sources, target.labels(batch.column(1)), weights)
