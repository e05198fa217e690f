"""A Parquet file, or a folder of its parts, read a batch at a time. Only the columns that are needed are decoded."""

import contextlib
import os
import urllib.parse
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import pyarrow as pa

from lca.errors import InvalidFileError
from lca.formats import files
from lca.formats.load import Load
from lca.formats.messages import NoEdgesError
from lca.formats.readers.arrow import ROW_BYTES, BatchChecks, refusing_damage
from lca.formats.tables import typed
from lca.formats.tables.reading.typed_rows import read_typed
from lca.formats.tables.sample import SAMPLE_ROWS
from lca.formats.tables.typed_columns import as_text
from lca.labels import show

# Each batch copies the dictionary so far, so there should be few of them.
_PACKED_BATCH = 2**20
_PLAIN_BATCH = 2**12
_BLOCK = 2**20
# Through a buffer, pyarrow takes all the memory that a damaged page claims, up to 2 GB. So a small file has none.
_MOST_UNBUFFERED = 2**24
# The end of one file's footer, and the first page of the next file.
_JOINT = b"\0PAR1PAR1\x15"
_HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"


def read_parquet(file: BinaryIO, load: Load) -> None:
    with refusing_damage("Parquet"):
        read_typed(parquet_table(file, load), load)


def parquet_table(file: BinaryIO, load: Load) -> typed.TypedTable:
    """To be read within `refusing_damage`."""
    part, checks = _Part(file), BatchChecks(load)
    files.check_size(part.size, load)
    return typed.of_schema(part.schema, part.first_rows, lambda which: part.batches(which, checks))


def folder_table(folder: Path, load: Load) -> typed.TypedTable:
    """As Spark, Dask, DuckDB and polars write one. A subfolder named `key=value` gives its parts a column."""
    load.format = "parquet"
    if load.given.format not in (None, "parquet", "matrix"):
        raise InvalidFileError(f"{show(str(folder))} is a folder, and only a folder of Parquet parts can be read.")
    paths, checks = _part_paths(folder), BatchChecks(load)
    sizes = []
    for path in paths:
        with _opened(path, folder, load) as part:
            sizes.append((part.size, part.rows))
    files.check_size(sum(size for size, _ in sizes), load)
    filled = [path for path, (_, rows) in zip(paths, sizes, strict=True) if rows] or paths[:1]

    def first_rows(column: int) -> list[str]:
        cells: list[str] = []
        for path in filled[:SAMPLE_ROWS]:
            with _opened(path, folder, load) as part:
                if (name := schema.names[column]) in part.schema.names:
                    cells += as_text(part.first_rows(part.schema.names.index(name)))
            if len(cells) >= SAMPLE_ROWS:
                break
        return cells[:SAMPLE_ROWS]

    def batches(which: list[int]) -> Iterator[typed.Batch]:
        for path in filled:
            with _opened(path, folder, load) as part:
                if sorted(part.schema.names) != sorted(schema.names):
                    raise InvalidFileError(f"its columns are not those of {show(filled[0].name)}.")
                yield from part.batches([part.schema.names.index(schema.names[i]) for i in which], checks)

    with _opened(filled[0], folder, load) as part:
        schema = part.schema
    return typed.of_schema(schema, first_rows, batches)


def _part_paths(folder: Path) -> list[Path]:
    """Writers keep their own files, such as `_SUCCESS`, under names that start with _ or a dot."""
    if (folder / "_delta_log").is_dir():
        raise InvalidFileError("the folder is a Delta table, whose parts may be out of date. Export it as Parquet.")

    def refuse(error: OSError) -> None:
        raise InvalidFileError(f"cannot read {show(error.filename)}: {error.strerror}.")

    paths = []
    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if "=" in name or not name.startswith(("_", ".")))
        paths += [Path(parent, name) for name in sorted(names) if not name.startswith(("_", "."))]
    if not paths:
        raise NoEdgesError(f"the folder {show(str(folder))} has no Parquet parts.")
    return paths


@contextlib.contextmanager
def _opened(path: Path, folder: Path, load: Load) -> Iterator["_Part"]:
    """A refusal names the part."""
    place = path.relative_to(folder)
    keys = dict(name.split("=", 1) for name in place.parts[:-1] if "=" in name)
    try:
        with files.opened(path, load) as file, refusing_damage("Parquet"):
            if not files.start_of(file).startswith(b"PAR1"):
                raise InvalidFileError("it is not Parquet. A folder is read only if it holds Parquet parts alone.")
            yield _Part(file, {key: urllib.parse.unquote(value) for key, value in keys.items()})
    except InvalidFileError as error:
        raise InvalidFileError(f"in {show(str(place))} of the folder, {error.detail}") from None


def _is_nested(kind: pa.DataType) -> bool:
    return bool(pa.types.is_nested(getattr(kind, "storage_type", kind)))


class _Part:
    """One file. `keys` are further columns, each with one value for all the rows."""

    def __init__(self, file: BinaryIO, keys: dict[str, str] | None = None) -> None:
        import pyarrow.parquet as pq

        is_large = files.size_of(file) > _MOST_UNBUFFERED
        self._file, self._metadata = file, (metadata := pq.read_metadata(file))
        self._buffer_size = _BLOCK if is_large else 0
        self.rows: int = metadata.num_rows
        unpacked = [metadata.row_group(i).total_byte_size for i in range(metadata.num_row_groups)]
        if min(self.rows, *unpacked, 0) < 0:
            raise pa.ArrowInvalid("its footer gives a negative size")
        self.size: int = max(ROW_BYTES * self.rows, sum(unpacked))
        self.schema = metadata.schema.to_arrow_schema()
        self._keys = {key: value for key, value in (keys or {}).items() if key not in self.schema.names}
        for key in self._keys:
            self.schema = self.schema.append(pa.field(key, pa.string()))
        self._leaves = {metadata.schema.column(i).path for i in range(metadata.num_columns)}

    def first_rows(self, column: int) -> pa.Array:
        """A column that cannot be read is refused only if it is needed."""
        name = self.schema.names[column]
        if name in self._keys:
            return self._key_column(name, min(self.rows, SAMPLE_ROWS))
        with contextlib.suppress(pa.ArrowException, OSError, StopIteration):
            if name in self._leaves and not _is_nested(self.schema.field(column).type):
                return next(self._read([name], SAMPLE_ROWS, SAMPLE_ROWS)).column(0)
        return pa.nulls(min(self.rows, SAMPLE_ROWS))

    def batches(self, which: list[int], checks: BatchChecks) -> Iterator[typed.Batch]:
        names = [self.schema.field(i).name for i in which]
        counts = Counter(self.schema.names)
        if any(counts[name] > 1 for name in names):
            raise InvalidFileError("two columns of the Parquet file have the same name. Rename one.")
        # One cell can hold a list of any length in a few bytes, so such a column is never decoded.
        if nested := [field for field in map(self.schema.field, which) if _is_nested(field.type)]:
            raise InvalidFileError(
                f"the column {show(nested[0].name)} holds {str(nested[0].type)[:40]} values, and a cell must be one "
                "number or text. Convert it, or read other columns."
            )
        stored, rows = [name for name in names if name not in self._keys], 0
        for batch in self._read(stored or self._any_plain_column(), _PACKED_BATCH, _PLAIN_BATCH):
            rows += checks(batch).num_rows
            yield typed.Batch(
                [batch[name] if name not in self._keys else self._key_column(name, len(batch)) for name in names]
            )
        if rows != self.rows:
            raise InvalidFileError(f"the Parquet file declares {self.rows:,} rows, and has {rows:,}.")
        self._refuse_joined_files()

    def _any_plain_column(self) -> list[str]:
        """To count the rows by."""
        stored = (field for field in self.schema if field.name not in self._keys)
        return [field.name for field in stored if not _is_nested(field.type)][:1]

    def _key_column(self, name: str, rows: int) -> pa.Array:
        value = self._keys[name]
        return pa.repeat(pa.scalar(None if value == _HIVE_NULL else value, pa.string()), rows)

    def _read(self, names: list[str], packed_rows: int, plain_rows: int) -> Iterator[pa.RecordBatch]:
        """One long value can stand in every row, so text stays in its dictionary until it has been measured.

        pyarrow cannot read delta-encoded text that way. Only trying tells: asking a damaged file for a column's
        encoding aborts the process.
        """
        given = 0
        try:
            for batch in self._open([name for name in names if name in self._leaves], names, packed_rows):
                given += batch.num_rows
                yield batch
        except (pa.ArrowException, OSError):
            for batch in self._open([], names, plain_rows):
                yield batch.slice(min(given, batch.num_rows))
                given = max(given - batch.num_rows, 0)

    def _open(self, packed: list[str], names: list[str], rows: int) -> Any:
        import pyarrow.parquet as pq

        parquet = pq.ParquetFile(
            self._file,
            metadata=self._metadata,
            read_dictionary=packed,
            buffer_size=self._buffer_size,
            pre_buffer=False,
            page_checksum_verification=True,
        )
        return parquet.iter_batches(rows, columns=names, use_threads=False)

    def _refuse_joined_files(self) -> None:
        """The footer of the last file can fit the pages of the first, which would then pass for the whole.

        Both are at least as long as what has just been read, so the joint is no nearer than that to either end.
        """
        position = self._file.tell() if self.rows else 0
        end, tail = files.size_of(self._file) - position + len(_JOINT), b""
        self._file.seek(position)
        while position < end and (block := self._file.read(min(_BLOCK, end - position))):
            if _JOINT in block or _JOINT in tail + block[: len(_JOINT)]:
                raise InvalidFileError("the file is several Parquet files, joined. Load them as a folder of parts.")
            position, tail = position + len(block), block[-len(_JOINT) :]
