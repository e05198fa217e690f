"""Requests through aiohttp."""

import asyncio
import weakref
from collections.abc import AsyncIterator

import aiohttp
import httpx
import yarl

from lca.client.endpoint import Endpoint
from lca.client.transports.protocol import IDLE_SECONDS, PIECE_BYTES, Request, UploadError, pieces
from lca.client.uploads import Upload

# As in `http.client`. aiohttp's own 8 KiB is too few for an `LCA-Next` that holds two long labels.
MOST_HEADER_BYTES = 2**16

_WIRE_ERRORS = (aiohttp.ClientError, aiohttp.http.HttpProcessingError, OSError)


def _as_httpx_error(error: Exception) -> httpx.TransportError:
    if isinstance(error, aiohttp.ConnectionTimeoutError):
        return httpx.ConnectTimeout("")
    if isinstance(error, aiohttp.ClientConnectorCertificateError):
        return httpx.ConnectError(str(error.certificate_error))
    if isinstance(error, aiohttp.ClientConnectorError):
        return httpx.ConnectError(str(error.os_error))
    return (httpx.ReadTimeout if isinstance(error, TimeoutError) else httpx.ReadError)(str(error))


async def _never_repeating(request: aiohttp.ClientRequest, send: aiohttp.ClientHandlerType) -> aiohttp.ClientResponse:
    """aiohttp would send a PUT or a DELETE again if it saw the connection break, though it may have been made."""
    try:
        return await send(request)
    except _WIRE_ERRORS as error:
        raise _as_httpx_error(error) from error


class _Connector(aiohttp.TCPConnector):
    def __del__(self, *_: object) -> None:
        """A client need not be closed, and cannot be once its loop has ended. aiohttp would log an error for that."""


class AiohttpTransport:
    def __init__(self, endpoint: Endpoint) -> None:
        self._origin = str(endpoint.origin)
        self._session = aiohttp.ClientSession(
            # With no cap on connections, followers cannot starve queries.
            connector=_Connector(
                limit=0, keepalive_timeout=IDLE_SECONDS, use_dns_cache=False, ssl=endpoint.certificates() or True
            ),
            cookie_jar=aiohttp.DummyCookieJar(),
            auto_decompress=False,
            max_field_size=MOST_HEADER_BYTES,
            middlewares=[_never_repeating],
        )
        # Or the session would log the same error as the connector.
        weakref.finalize(self, self._session.detach)

    async def send(self, request: Request) -> httpx.Response:
        try:
            if isinstance(request.body, Upload) or len(request.body or b"") > PIECE_BYTES:
                answer = await self._ask_in_pieces(request)
            else:
                answer = await self._ask(request, request.body)
        except UploadError as failure:
            raise failure.error from failure.error.__cause__
        except _WIRE_ERRORS as error:
            raise _as_httpx_error(error) from error
        return httpx.Response(answer.status, headers=answer.raw_headers, stream=_Body(answer))

    async def _ask(self, request: Request, body: bytes | AsyncIterator[bytes] | None) -> aiohttp.ClientResponse:
        return await self._session.request(
            request.method,
            yarl.URL(self._origin + request.target, encoded=True),
            headers=request.headers,
            data=body,
            allow_redirects=False,
            timeout=aiohttp.ClientTimeout(connect=request.connect_seconds, sock_read=request.silence_seconds),
        )

    async def _ask_in_pieces(self, request: Request) -> aiohttp.ClientResponse:
        """aiohttp has no limit on the wait for a service to take a body, so each piece gets one here."""
        upload_error: Exception | None = None
        is_waiting = True

        def allow(seconds: float | None) -> None:
            if is_waiting and not silence.expired():
                silence.reschedule(None if seconds is None else asyncio.get_running_loop().time() + seconds)

        async def body() -> AsyncIterator[bytes]:
            nonlocal upload_error
            try:
                async for chunk in _chunks(request.body):
                    for piece in pieces(chunk):
                        allow(request.silence_seconds)
                        yield piece
                    allow(None)
            except Exception as error:
                upload_error = error
                raise

        if isinstance(request.body, bytes):
            request = request._replace(headers={**request.headers, "Content-Length": str(len(request.body))})
        try:
            async with asyncio.timeout(None) as silence:
                return await self._ask(request, body())
        except Exception:
            if upload_error is not None:
                raise UploadError(upload_error) from None
            raise
        finally:
            is_waiting = False

    async def close(self) -> None:
        await self._session.close()


async def _chunks(body: bytes | Upload | None) -> AsyncIterator[bytes]:
    if isinstance(body, Upload):
        async for chunk in body.async_chunks():
            yield chunk
    elif body:
        yield body


class _Body(httpx.AsyncByteStream):
    def __init__(self, answer: aiohttp.ClientResponse) -> None:
        self._answer = answer

    async def __aiter__(self) -> AsyncIterator[bytes]:
        try:
            while chunk := await self._answer.content.readany():
                yield chunk
        except _WIRE_ERRORS as error:
            raise _as_httpx_error(error) from error

    async def aclose(self) -> None:
        """The connection is kept only if the body was read to its end."""
        self._answer.release()
