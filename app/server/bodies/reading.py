"""Request bodies, read within their limits: into memory, or into a temporary file."""

import asyncio
import contextlib
import tempfile
import time
from collections.abc import AsyncIterator, Iterator
from pathlib import Path

from fastapi import Request
from starlette.requests import ClientDisconnect

from lca.errors import InvalidRequestError, StoreUnavailableError, TooLargeError

from ..pools import Place
from ..responses.problems import RequestTimeoutError
from ..settings import ServerSettings

SMALL_BODY_BYTES = 2**16


def declared_length(request: Request) -> int | None:
    """None for a chunked body."""
    return None if "transfer-encoding" in request.headers else int(request.headers.get("content-length", 0))


class Body:
    """A body that has not been read yet. One that declares itself too long is refused at once."""

    def __init__(self, request: Request, settings: ServerSettings, *, is_file: bool = False) -> None:
        self._request = request
        self._settings = settings
        self._data: bytes | None = None
        self._limit = settings.max_file_bytes if is_file else settings.max_body_bytes
        self._setting = "LCA_MAX_FILE_BYTES" if is_file else "LCA_MAX_BODY_BYTES"
        length = declared_length(request)
        self._check(length or 0)
        self.is_small = length is not None and length <= SMALL_BODY_BYTES
        """The connection's own buffer would hold it, so it can be read before the request has a place."""

    async def read(self) -> bytes:
        if self._request.headers.get("content-encoding", "identity").lower() != "identity":
            raise InvalidRequestError("only a graph's file may be compressed. Send this body with no Content-Encoding.")
        if self._data is None:
            self._data = b"".join([chunk async for chunk in self._chunks()])
        return self._data

    @contextlib.asynccontextmanager
    async def spooled(self, place: Place) -> AsyncIterator[Path]:
        """The body as a temporary file. Every call to the disk is made in the place's threads."""
        with _room_on_disk():
            file = await place.run(lambda: tempfile.NamedTemporaryFile(prefix="lca-upload-"))  # noqa: SIM115
        try:
            with _room_on_disk():
                async for chunk in self._chunks():
                    await place.run(file.write, chunk)
                await place.run(file.flush)
            yield Path(file.name)
        finally:
            # On a full disk, closing fails as the write did.
            with contextlib.suppress(OSError):
                await place.run(file.close)

    async def _chunks(self) -> AsyncIterator[bytes]:
        """The sender may fall behind the least rate by the stall time, and gains no credit by being ahead of it."""
        stall_time, rate = self._settings.stall_time, self._settings.min_body_rate
        size, patience, more = 0, stall_time, True
        while more:
            began = time.monotonic()
            chunk, more = await self._receive(patience, size)
            earned = len(chunk) / rate if rate else stall_time
            patience = min(stall_time, patience - (time.monotonic() - began) + earned)
            size += len(chunk)
            self._check(size)
            if chunk:
                yield chunk

    async def _receive(self, seconds: float, size: int) -> tuple[bytes, bool]:
        """The piece that follows the first `size` bytes, and whether more will."""
        try:
            async with asyncio.timeout(seconds):
                message = await self._request.receive()
        except TimeoutError:
            raise RequestTimeoutError(
                f"the body stopped for {self._settings.stall_time:g} seconds (LCA_STALL_TIME), or fell that far behind "
                f"{self._settings.min_body_rate:,} bytes a second (LCA_MIN_BODY_RATE), after {size:,} bytes. "
                "Nothing was done."
            ) from None
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        return message.get("body", b""), message.get("more_body", False)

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
