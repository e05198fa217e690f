"""What a sender asks of a transport."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, Protocol

import httpx

from lca.client.uploads import Upload

CONNECT_SECONDS = 5.0
# An older connection is not used again, since the other end may be closing it at that very moment.
IDLE_SECONDS = 5.0
# A body is written in pieces of this size, each of which must leave within the request's longest silence.
PIECE_BYTES = 2**16


class Request(NamedTuple):
    method: str
    target: str
    """The path and the query, as they are sent."""
    headers: Mapping[str, str]
    body: bytes | Upload | None
    silence_seconds: float
    """The longest wait for the service to take more of the body, or to send more of its answer."""

    @property
    def connect_seconds(self) -> float:
        return min(self.silence_seconds, CONNECT_SECONDS)


class UploadError(Exception):
    """Carries what the user's file or progress function raised past the code that would take it for the wire's."""

    def __init__(self, error: Exception) -> None:
        self.error = error


class Transport(Protocol):
    """Safe to share between threads. The caller closes each response."""

    def send(self, request: Request) -> httpx.Response: ...

    def close(self) -> None: ...


class AsyncTransport(Protocol):
    """Belongs to one event loop. The caller closes each response."""

    async def send(self, request: Request) -> httpx.Response: ...

    async def close(self) -> None: ...


def pieces(chunk: bytes) -> Iterator[bytes]:
    return (chunk[start : start + PIECE_BYTES] for start in range(0, len(chunk), PIECE_BYTES))
