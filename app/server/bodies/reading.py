"""Request bodies, read within their limits: into memory, or into a temporary file."""

import asyncio
import contextlib
import tempfile
import time
from collections.abc import AsyncIterator, Iterator
from typing import IO

from fastapi import Request
from starlette.requests import ClientDisconnect
from starlette.types import Message

from lca.errors import InvalidRequestError, StoreUnavailableError, TooLargeError
from lca.formats.sniff import is_export

from ..responses.problems import RequestTimeoutError
from ..scheduling.pools import Place
from ..settings import ServerSettings

SMALL_BODY_BYTES = 2**16
# JSON that is too long for anything but an export has this many bytes, and seconds, to show that it is one.
EXPORT_START_BYTES, EXPORT_START_SECONDS = 256, 5


class _Stream:
    """The pieces of a body. Its sender may fall behind the least rate by the stall time, and earns no more credit."""

    def __init__(self, request: Request, settings: ServerSettings) -> None:
        self._receive = request.receive
        self._stall_time, self._rate = settings.stall_time, settings.min_body_rate
        self._patience = self._stall_time
        self._scope = request.scope
        headers = dict(request.scope["headers"])
        self.declared = None if b"transfer-encoding" in headers else int(headers.get(b"content-length", 0))
        self.is_encoded = headers.get(b"content-encoding", b"identity").lower() != b"identity"
        self.size, self.ended = 0, False

    async def next_piece(self) -> bytes:
        began = time.monotonic()
        # Most bodies come with their head, and a timer would take as long as parsing them.
        message = await (self._receive() if "lca.body_is_whole" in self._scope else self._receive_in_time())
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        piece: bytes = message.get("body", b"")
        self.size, self.ended = self.size + len(piece), not message.get("more_body", False)
        earned = len(piece) / self._rate if self._rate else self._stall_time
        self._patience = min(self._stall_time, self._patience - (time.monotonic() - began) + earned)
        return piece

    async def _receive_in_time(self) -> Message:
        try:
            async with asyncio.timeout(self._patience):
                return await self._receive()
        except TimeoutError:
            raise RequestTimeoutError(
                f"the body stopped for {self._stall_time:g} seconds (LCA_STALL_TIME), or fell that far behind "
                f"{self._rate:,} bytes a second (LCA_MIN_BODY_RATE). Nothing was done."
            ) from None

    def is_longer_than(self, limit: int) -> bool:
        return max(self.declared or 0, self.size) > limit

    def check_length(self, limit: int, setting: str) -> None:
        if self.is_longer_than(limit):
            raise TooLargeError(f"the body is longer than the limit of {limit:,} bytes ({setting}).")


class Body:
    """A body to be read into memory. One that declares itself too long is refused at once.

    One that `is_small` fits in the connection's own buffer, so it can be read before the request has a place.
    """

    def __init__(self, request: Request, settings: ServerSettings) -> None:
        self._stream = _Stream(request, settings)
        self._limit = settings.max_body_bytes, "LCA_MAX_BODY_BYTES"
        self._pieces: list[bytes] = []
        self._stream.check_length(*self._limit)
        self.is_small = self._stream.declared is not None and self._stream.declared <= SMALL_BODY_BYTES

    async def read(self) -> bytes:
        if self._stream.is_encoded:
            raise InvalidRequestError("only a graph's file may be compressed. Send this body with no Content-Encoding.")
        while not self._stream.ended:
            self._pieces.append(await self._stream.next_piece())
            self._stream.check_length(*self._limit)
        self._pieces = [b"".join(self._pieces)]
        return self._pieces[0]


class FileBody:
    """A graph's data, to be written to a temporary file. JSON has the limit on bodies, unless it is an export."""

    def __init__(self, request: Request, settings: ServerSettings, is_json: bool) -> None:
        self._stream = _Stream(request, settings)
        self._settings = settings
        self._is_json = is_json
        self._start = b""
        if not is_json:
            self._check_length()

    @contextlib.asynccontextmanager
    async def spooled(self, place: Place) -> AsyncIterator[IO[bytes]]:
        """The file has no name, so a kill leaves nothing. Every call to the disk is made in the place's threads."""
        with _room_on_disk():
            file = await place.run(lambda: tempfile.TemporaryFile(prefix="lca-upload-"))  # noqa: SIM115
        try:
            with _room_on_disk():
                async for piece in self._pieces():
                    await place.run(file.write, piece)
                await place.run(file.seek, 0)
            yield file
        finally:
            # On a full disk, closing fails as the write did.
            with contextlib.suppress(OSError):
                await place.run(file.close)

    async def _pieces(self) -> AsyncIterator[bytes]:
        if self._is_json:
            await self._read_start()
            self._check_length()
            yield self._start
        while not self._stream.ended:
            piece = await self._stream.next_piece()
            self._check_length()
            yield piece

    async def _read_start(self) -> None:
        is_long = self._stream.is_longer_than(self._settings.max_body_bytes)
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(EXPORT_START_SECONDS if is_long else None):
                while len(self._start) < EXPORT_START_BYTES and not self._stream.ended and not is_export(self._start):
                    self._start += await self._stream.next_piece()

    def _check_length(self) -> None:
        # Compressed JSON hides its start. The reader applies the right limit to what it unpacks.
        if self._is_json and not self._stream.is_encoded and not is_export(self._start):
            self._stream.check_length(self._settings.max_body_bytes, "LCA_MAX_BODY_BYTES")
        else:
            self._stream.check_length(self._settings.max_file_bytes, "LCA_MAX_FILE_BYTES")


@contextlib.contextmanager
def _room_on_disk() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreUnavailableError(
            f"the upload cannot be written to the service's temporary folder: {error.strerror}. "
            "Make room there, or point TMPDIR at a larger disk."
        ) from None
