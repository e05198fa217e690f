"""A graph on its way to the service, a chunk at a time."""

import asyncio
import contextlib
import io
import os
from collections.abc import AsyncIterator, Generator
from pathlib import Path
from typing import IO, Any

from lca.client import wire
from lca.engine.queries.reading_back.exporting import as_loadable
from lca.errors import InvalidFileError, InvalidRequestError
from lca.labels import show
from lca.models import LoadOptions, LoadReport, Progress, Table

CHUNK_BYTES = 2**20


class Upload:
    """The bytes of a file. It can be sent again, unless it comes from a pipe: then it is `consumed` once begun."""

    def __init__(
        self, source: Path | IO[bytes], progress: Progress | None, media_type: str = "application/octet-stream"
    ) -> None:
        self._source, self._media_type = source, media_type
        self._progress = progress or (lambda stage, done, total: None)
        self._start = 0
        self.consumed = False
        with self._reading():
            self._size = self._measure()

    @property
    def headers(self) -> dict[str, str]:
        # A known length lets the service refuse a file that is too large before it has taken it in.
        length = {} if self._size is None else {"Content-Length": str(self._size)}
        return {"Content-Type": self._media_type} | length

    def chunks(self) -> Generator[bytes, None, None]:
        sent, size = 0, self._size
        self.consumed = size is None
        with contextlib.ExitStack() as stack:
            with self._reading():
                file = stack.enter_context(self._source.open("rb")) if isinstance(self._source, Path) else self._source
                if size is not None:
                    file.seek(self._start)
            while chunk := self._read(file, CHUNK_BYTES if size is None else min(CHUNK_BYTES, size - sent)):
                yield chunk
                sent += len(chunk)
                self._progress("uploading", sent, size)
        if size is not None and sent < size:
            raise InvalidFileError("the file shrank while it was being sent. Load it again once it is whole.")
        self._progress("loading", 0, None)

    async def async_chunks(self) -> AsyncIterator[bytes]:
        chunks = self.chunks()
        while chunk := await asyncio.to_thread(next, chunks, b""):
            yield chunk

    def _measure(self) -> int | None:
        if isinstance(self._source, Path):
            size = self._source.stat().st_size
            return size if size and self._source.is_file() else None
        if not self._source.seekable():
            return None
        self._start = self._source.tell()
        return self._source.seek(0, os.SEEK_END) - self._start

    def _read(self, file: IO[bytes], count: int) -> bytes:
        with self._reading():
            return file.read(count)

    @contextlib.contextmanager
    def _reading(self) -> Generator[None, None, None]:
        try:
            yield
        except (OSError, ValueError) as error:
            name = show(str(self._source)) if isinstance(self._source, Path) else "the file"
            raise InvalidFileError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}.") from error


def table_upload(table: Table, progress: Progress | None, *, attach: bool = False) -> Upload:
    """Only names travel: the service reads the table itself."""
    if table.has_url:
        raise InvalidRequestError(
            "a service takes no URL of a database. Give the name that its operator chose, as in LCA_DATABASE_SHOP."
        )
    fields = {"database": table.database, "table": table.table, **table.options()} | (
        {"attach": True} if attach else {}
    )
    return Upload(io.BytesIO(wire.write_fields(fields)), progress, "application/json")


def is_sent_as_it_is(data: Any) -> bool:
    """Whether the data is one file of bytes, or a table, which the service reads."""
    if isinstance(data, str | os.PathLike):
        # Unlike Path.is_dir, this never raises.
        return not os.path.isdir(data)  # noqa: PTH112
    return isinstance(data, Table | io.IOBase) and not isinstance(data, io.TextIOBase)


def prepare_upload(
    data: Any, options: LoadOptions, progress: Progress | None, last: LoadReport | None = None, *, is_sync: bool = True
) -> tuple[Upload, LoadOptions]:
    """A file is streamed, and all else first written as one, in memory. A sync gives the `last` load's report."""
    if isinstance(data, Table):
        return table_upload(data, progress), options
    data = as_loadable(data)
    if not is_sent_as_it_is(data):
        from lca.formats.upload import encode_upload

        content, options = encode_upload(data, options, last, is_sync=is_sync)
        return Upload(io.BytesIO(content), progress), options
    if isinstance(data, str | os.PathLike):
        path = Path(os.fsdecode(data))
        # Only the suffix is of use to the service, and a URL cannot hold a name that is not Unicode.
        filename = options.filename or path.name.encode(errors="replace").decode()
        return Upload(path, progress), options.model_copy(update={"filename": filename})
    return Upload(data, progress), options


def prepare_table_upload(data: Any, options: LoadOptions, progress: Progress | None) -> tuple[Upload, LoadOptions]:
    """As `prepare_upload`, for a table that the service reads with `open_table`, such as one of records."""
    from lca.formats import files
    from lca.formats.plain_tables import encode_table

    if isinstance(data, Table) or (files.is_file(data) and not files.folder_of(data)):
        return prepare_upload(data, options, progress)
    content, options = encode_table(data, options)
    return Upload(io.BytesIO(content), progress), options
