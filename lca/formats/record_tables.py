"""A table of records, read and checked whole, and held in a temporary file until it is stored.

A store takes items fastest in the order of their keys. So the records are sorted in runs that fit in memory, and the
runs are merged as they are read back. Only the labels stay in memory.
"""

import contextlib
import heapq
import itertools
import marshal
import os
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter
from typing import IO, Any

import numpy as np
import orjson
import pyarrow as pa
import xxhash

from lca import columns
from lca.errors import InvalidFileError, InvalidRequestError, TooLargeError
from lca.formats.messages import Places, first_true, listed, public_errors
from lca.formats.plain_tables import PlainBatch, PlainTable, open_table
from lca.formats.tables.deciding.names import is_column_number
from lca.graphs.sides import with_side
from lca.kernel.deadline import Deadline
from lca.labels import JSON_INTEGER_LIMIT, show
from lca.models import LoadOptions, Progress
from lca.models.records import RecordsOptions
from lca.settings import Settings

Encoded = tuple[bytes, bytes]
"""A label as UTF-8, and its record as a JSON object."""

ID_NAMES = ("id", "unique_id")
RUN_BYTES, BLOCK_BYTES = 2**25, 2**17
# About what Python takes for one record, besides its bytes.
_OVERHEAD_BYTES = 150


class SortedRuns:
    """Records of any number, which can be read back in the order of their labels' bytes, again and again."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._runs: list[list[tuple[int, int]]] = []
        """Where each block of each finished run starts in the file, and its length."""
        self._last_run: list[Encoded] = []
        self._last_run_bytes = 0

    def extend(self, labels: list[bytes], records: list[bytes], size: int) -> None:
        self._last_run += zip(labels, records, strict=True)
        self._last_run_bytes += size + _OVERHEAD_BYTES * len(labels)
        if self._last_run_bytes > RUN_BYTES:
            self._write_run()

    def _write_run(self) -> None:
        run, blocks = sorted(self._last_run, key=itemgetter(0)), []
        step = 1 + len(run) * BLOCK_BYTES // self._last_run_bytes
        for start in range(0, len(run), step):
            blocks.append((self._file.tell(), self._file.write(marshal.dumps(run[start : start + step]))))
        self._file.flush()
        self._runs.append(blocks)
        self._last_run, self._last_run_bytes = [], 0

    def __iter__(self) -> Iterator[Encoded]:
        self._last_run.sort(key=itemgetter(0))
        return iter(heapq.merge(self._last_run, *map(self._read_run, self._runs)))

    def _read_run(self, blocks: list[tuple[int, int]]) -> Iterator[Encoded]:
        read = (marshal.loads(os.pread(self._file.fileno(), length, start)) for start, length in blocks)
        return itertools.chain.from_iterable(read)


@dataclass(frozen=True)
class RecordTable:
    labels: columns.Column
    """In the order of the rows. None comes twice."""
    records: SortedRuns
    size_bytes: int
    digest: bytes
    notes: list[str]


@contextlib.contextmanager
def read_records(
    data: Any, reading: LoadOptions, options: RecordsOptions, settings: Settings, progress: Progress | None
) -> Iterator[RecordTable]:
    """The records can be read within the `with` block."""
    # On a full disk, closing the file fails as the write did.
    with public_errors(), tempfile.TemporaryFile(prefix="lca-") as file:
        yield _read(data, reading, options, settings, progress, file)


def _read(
    data: Any,
    reading: LoadOptions,
    options: RecordsOptions,
    settings: Settings,
    progress: Progress | None,
    file: IO[bytes],
) -> RecordTable:
    runs, digest, size, cancellable = SortedRuns(file), xxhash.xxh3_128(), 0, Deadline()
    parts: list[tuple[columns.Column, Places]] = []
    known_names = ID_NAMES if options.id is None or is_column_number(options.id) else [str(options.id)]
    with open_table(data, reading, settings, progress, known_names=known_names) as table:
        for labels, records, places in _encoded_batches(table, options, settings):
            cancellable.check()
            keys = labels.cast(columns.TEXT).cast(pa.large_binary()).to_pylist()
            batch_size = sum(map(len, records))
            runs.extend(keys, records, batch_size)
            digest.update(b"".join(itertools.chain.from_iterable(zip(keys, records, strict=True))))
            # A copy of the places, which would otherwise keep their whole block of the file in memory.
            parts.append((labels, places.take(np.arange(len(labels)))))
            size += batch_size
        notes = list(table.notes)
    if not parts and not options.allow_empty:
        raise InvalidFileError(
            "the table has no rows, as after an export that failed, and nothing was changed. "
            "If that is meant, pass allow_empty=true."
        )
    return RecordTable(_distinct_labels(parts), runs, size, digest.digest(), notes)


def _encoded_batches(
    table: PlainTable, options: RecordsOptions, settings: Settings
) -> Iterator[tuple[columns.Column, list[bytes], Places]]:
    if not table.names:
        return
    id_column = _id_column(table, options.id)
    fields = [column for column in table.columns if column != id_column]
    names = [table.names[column] or f"#{column + 1}" for column in fields]
    if len(set(names)) < len(names):
        repeated = next(name for name in names if names.count(name) > 1)
        raise InvalidFileError(f"two columns of the table are named {show(repeated)}. Rename one.")
    for batch in table.batches([id_column, *fields]):
        labels = _labels(batch, id_column, options.side, settings.max_label_bytes)
        records = _encoded(names, [batch.values(column) for column in fields], len(batch))
        if max(map(len, records)) > (most := settings.max_record_bytes):
            at = next(at for at, record in enumerate(records) if len(record) > most)
            raise TooLargeError(
                f"the record in {batch.places.name(at)} takes {len(records[at]):,} bytes as JSON, and the limit is "
                f"{most:,} (LCA_MAX_RECORD_BYTES). Leave out its long columns."
            )
        yield labels, records, batch.places


def _id_column(table: PlainTable, asked: int | str | None) -> int:
    if asked is not None:
        return table.column("id", asked)
    for name in ID_NAMES:
        if (found := table.find(name)) is not None:
            return found
    names = [show(name) for name in table.names if name]
    has = f" It has {listed(names)}." if names else ""
    raise InvalidRequestError(f"the table has no column id or unique_id.{has} Name that of the labels with id=COLUMN.")


def _labels(batch: PlainBatch, column: int, side: str | None, most_bytes: int) -> columns.Column:
    if side is None:
        return batch.labels(column)
    labels = with_side(f"{side}:", batch.labels(column))
    if (at := first_true(columns.text_lengths(labels) > most_bytes)) is not None:
        raise TooLargeError(
            f"with its side, the label in {batch.places.name(at)} is longer than {most_bytes:,} bytes "
            "(LCA_MAX_LABEL_BYTES)."
        )
    return labels


def _encoded(names: list[str], fields: list[list[Any]], count: int) -> list[bytes]:
    rows = zip(*fields, strict=True) if fields else itertools.repeat((), count)
    records = [dict(zip(names, row, strict=False)) for row in rows]
    try:
        return list(map(_dumps, records))
    except orjson.JSONEncodeError:
        return [_dumps(_writable(record)) for record in records]


def _dumps(record: object) -> bytes:
    # orjson's own result keeps a kilobyte of spare room, which a run of short records cannot afford.
    return bytes(memoryview(orjson.dumps(record, option=orjson.OPT_STRICT_INTEGER)))


def _writable(value: Any) -> Any:
    """An integer that a reader of JSON would round becomes text, and half a surrogate pair becomes its escape."""
    if isinstance(value, dict):
        return {_writable(name): _writable(item) for name, item in value.items()}
    if isinstance(value, list):
        return list(map(_writable, value))
    if isinstance(value, str):
        return value.encode(errors="backslashreplace").decode()
    return str(value) if isinstance(value, int) and abs(value) >= JSON_INTEGER_LIMIT else value


def _distinct_labels(parts: list[tuple[columns.Column, Places]]) -> columns.Column:
    labels = columns.concatenate(part for part, _ in parts)
    keys = np.sort(columns.keys(labels)[0])
    if not (keys[1:] == keys[:-1]).any():
        return labels
    numbers = labels.dictionary_encode().indices.to_numpy()
    # Labels are numbered as they first appear, so until the first repeat each row has its own number.
    if (again := first_true(numbers != np.arange(len(numbers)))) is None:
        return labels
    starts = np.cumsum([0, *(len(part) for part, _ in parts)])

    def place(row: int) -> tuple[Places, int]:
        part = int(starts.searchsorted(row, "right")) - 1
        return parts[part][1], row - int(starts[part])

    (first_places, first), (places, row) = place(int(numbers[again])), place(again)
    (v,) = columns.to_labels(labels[again : again + 1])
    raise places.refusal(row, f"repeats the id {show(v)} of {first_places.name(first)}. A vertex has one record.")
