"""Requests through Python's own `http.client`, on connections that are kept for the next."""

import contextlib
import http.client
import os
import select
import socket
import time
from collections import deque
from collections.abc import Iterator

import httpx

from lca.client.endpoint import Endpoint
from lca.client.transports.protocol import IDLE_SECONDS, Request, UploadError, pieces
from lca.client.uploads import Upload

READ_BYTES = 2**18

_WIRE_ERRORS = (OSError, http.client.HTTPException)


def _as_httpx_error(error: Exception) -> httpx.TransportError:
    return (httpx.ReadTimeout if isinstance(error, TimeoutError) else httpx.ReadError)(str(error))


class _Connection:
    def __init__(self, connected: http.client.HTTPConnection) -> None:
        self.http = connected
        # http.client lets go of its socket when an answer says that it is the last, while the body is still coming.
        self.socket: socket.socket = connected.sock
        self.idle_since, self.is_broken = 0.0, False

    def has_expired(self) -> bool:
        return time.monotonic() > self.idle_since + IDLE_SECONDS

    def was_closed(self) -> bool:
        """The other end has nothing else to say on an idle connection."""
        poll = select.poll()
        poll.register(self.socket, select.POLLIN)
        return bool(poll.poll(0))

    def ask(self, request: Request) -> http.client.HTTPResponse:
        self.socket.settimeout(request.silence_seconds)
        headers = {name: value.encode() for name, value in request.headers.items()}
        body: Iterator[bytes] | None = None
        if isinstance(request.body, Upload):
            body = _uploaded(request.body)
        elif request.body is not None:
            body, headers["Content-Length"] = pieces(request.body), b"%d" % len(request.body)
        try:
            self.http.request(request.method, request.target, body, headers)
        except TimeoutError:
            raise
        except OSError:
            # A service that refuses a body may stop reading it. Its answer says why.
            self.is_broken = True
        return self.http.getresponse()


def _uploaded(upload: Upload) -> Iterator[bytes]:
    try:
        for chunk in upload.chunks():
            yield from pieces(chunk)
    except Exception as error:
        raise UploadError(error) from None


class BlockingTransport:
    """Threads share it without a lock: each step on its deque and its set is atomic."""

    def __init__(self, endpoint: Endpoint) -> None:
        self._host = endpoint.origin.raw_host.decode()
        self._port = endpoint.origin.port
        self._certificates = endpoint.certificates()
        self._idle: deque[_Connection] = deque()
        """The one that was used last is on the right."""
        self._busy: set[_Connection] = set()
        self._process, self._is_closed = os.getpid(), False

    def send(self, request: Request) -> httpx.Response:
        connection = self._idle_connection() or self._connect(request.connect_seconds)
        self._busy.add(connection)
        try:
            answer = connection.ask(request)
        except BaseException as error:
            self.release(connection, reusable=False)
            if isinstance(error, UploadError):
                raise error.error from error.error.__cause__
            if isinstance(error, _WIRE_ERRORS):
                raise _as_httpx_error(error) from error
            raise
        headers = [(name.encode("latin-1"), value.encode("latin-1")) for name, value in answer.headers.raw_items()]
        return httpx.Response(answer.status, headers=headers, stream=_Body(self, connection, answer))

    def _idle_connection(self) -> _Connection | None:
        while True:
            try:
                connection = self._idle.pop()
            except IndexError:
                return None
            if not connection.has_expired() and not connection.was_closed():
                return connection
            connection.http.close()

    def _connect(self, seconds: float) -> _Connection:
        if self._certificates is None:
            new = http.client.HTTPConnection(self._host, self._port or http.client.HTTP_PORT, seconds)
        else:
            port = self._port or http.client.HTTPS_PORT
            new = http.client.HTTPSConnection(self._host, port, timeout=seconds, context=self._certificates)
        try:
            new.connect()
        except OSError as error:
            new.close()
            raise httpx.ConnectError(str(error)) from error
        return _Connection(new)

    def release(self, connection: _Connection, *, reusable: bool) -> None:
        self._busy.discard(connection)
        if reusable and not self._is_closed:
            connection.idle_since = time.monotonic()
            self._idle.append(connection)
            self._close_expired()
        else:
            connection.http.close()

    def _close_expired(self) -> None:
        """Those that a burst left would never come up again. If threads race here, one too many is closed."""
        with contextlib.suppress(IndexError):
            while self._idle[0].has_expired():
                self._idle.popleft().http.close()

    def close(self) -> None:
        self._is_closed = True
        with contextlib.suppress(IndexError):
            while True:
                self._idle.pop().http.close()
        # This wakes the threads that wait for an answer. In a forked process, it would cut the parent's connections.
        if self._process == os.getpid():
            for connection in self._busy.copy():
                with contextlib.suppress(OSError):
                    socket.socket.shutdown(connection.socket, socket.SHUT_RDWR)


class _Body(httpx.SyncByteStream):
    def __init__(self, transport: BlockingTransport, connection: _Connection, answer: http.client.HTTPResponse) -> None:
        self._transport, self._connection, self._answer = transport, connection, answer
        self._is_whole = False

    def __iter__(self) -> Iterator[bytes]:
        try:
            while chunk := self._answer.read1(READ_BYTES):
                yield chunk
        except _WIRE_ERRORS as error:
            raise _as_httpx_error(error) from error
        if self._answer.length:
            raise httpx.ReadError("the answer ended early")
        self._is_whole = True

    def close(self) -> None:
        self._answer.close()
        reusable = self._is_whole and not self._answer.will_close and not self._connection.is_broken
        self._transport.release(self._connection, reusable=reusable)
