"""Request bodies, read within their limits: into memory, or into a temporary file."""

import asyncio
import contextlib
import tempfile
from collections.abc import AsyncIterator, Iterator
from pathlib import Path

from fastapi import Request

from lca.errors import InvalidRequestError, StoreUnavailableError, TooLargeError

from ..pools import WorkerPool
from ..responses.problems import RequestTimeoutError
from ..settings import ServerSettings


def declared_length(request: Request) -> int | None:
    """None for a chunked body."""
    return None if "transfer-encoding" in request.headers else int(request.headers.get("content-length", 0))


class Body:
    """A body that has not been read yet. One that declares itself too long is refused at once."""

    def __init__(self, request: Request, settings: ServerSettings, *, is_file: bool = False) -> None:
        self._request = request
        self._stall_time = settings.stall_time
        self._limit = settings.max_file_bytes if is_file else settings.max_body_bytes
        self._setting = "LCA_MAX_FILE_BYTES" if is_file else "LCA_MAX_BODY_BYTES"
        self._check(declared_length(request) or 0)

    async def read(self) -> bytes:
        if self._request.headers.get("content-encoding", "identity").lower() != "identity":
            raise InvalidRequestError("only a graph's file may be compressed. Send this body with no Content-Encoding.")
        return b"".join([chunk async for chunk in self._chunks()])

    @contextlib.asynccontextmanager
    async def spooled(self, pool: WorkerPool) -> AsyncIterator[Path]:
        """The body as a temporary file. Every call to the disk is made in the pool's threads."""
        with _room_on_disk():
            file = await pool.run(lambda: tempfile.NamedTemporaryFile(prefix="lca-upload-"))  # noqa: SIM115
        try:
            with _room_on_disk():
                async for chunk in self._chunks():
                    await pool.run(file.write, chunk)
                await pool.run(file.flush)
            yield Path(file.name)
        finally:
            # On a full disk, closing fails as the write did.
            with contextlib.suppress(OSError):
                await pool.run(file.close)

    async def _chunks(self) -> AsyncIterator[bytes]:
        stream, size = self._request.stream(), 0
        while True:
            try:
                async with asyncio.timeout(self._stall_time):
                    chunk = await anext(stream, None)
            except TimeoutError:
                raise RequestTimeoutError(
                    f"no part of the body came for {self._stall_time:g} seconds (LCA_STALL_TIME). Nothing was done."
                ) from None
            if chunk is None:
                return
            size += len(chunk)
            self._check(size)
            if chunk:
                yield chunk

    def _check(self, size: int) -> None:
        if size > self._limit:
            raise TooLargeError(f"the body is longer than the limit of {self._limit:,} bytes ({self._setting}).")


@contextlib.contextmanager
def _room_on_disk() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreUnavailableError(
            f"the upload cannot be written to the service's temporary folder: {error.strerror}. "
            "Make room there, or point TMPDIR at a larger disk."
        ) from None
