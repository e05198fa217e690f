"""Requests through the proxy that the environment names, which httpx makes: it knows HTTP, HTTPS and SOCKS proxies."""

import ipaddress
import urllib.request
from typing import TypeVar

import httpx

from lca.client.endpoint import Endpoint
from lca.client.transports.protocol import IDLE_SECONDS, Request
from lca.client.uploads import Upload
from lca.errors import InvalidRequestError

HttpxClient = TypeVar("HttpxClient", httpx.Client, httpx.AsyncClient)

# With no cap on connections, followers cannot starve queries.
LIMITS = httpx.Limits(max_connections=None, max_keepalive_connections=None, keepalive_expiry=IDLE_SECONDS)


def may_use_proxy(origin: httpx.URL) -> bool:
    """Loopback never does. Of `NO_PROXY`, this knows `*` and plain names, and httpx then applies the other forms."""
    proxies = urllib.request.getproxies()
    if _is_loopback(origin.host) or not (proxies.get(origin.scheme) or proxies.get("all")):
        return False
    exempt = [name.strip().lower() for name in proxies.get("no", "").split(",") if name.strip()]
    return not any(name in ("*", origin.host) or origin.host.endswith(f".{name.removeprefix('.')}") for name in exempt)


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def through_proxy(kind: type[HttpxClient], endpoint: Endpoint) -> HttpxClient:
    certificates = endpoint.certificates()
    try:
        return kind(base_url=endpoint.origin, limits=LIMITS, verify=certificates or False)
    except (ImportError, ValueError, httpx.InvalidURL) as error:
        raise InvalidRequestError(
            "the proxy in HTTP_PROXY, HTTPS_PROXY or ALL_PROXY cannot be used. Give an http:// or https:// "
            "proxy, or install httpx[socks] for a SOCKS one."
        ) from error


def _build(client: httpx.Client | httpx.AsyncClient, request: Request) -> httpx.Request:
    body = request.body
    return client.build_request(
        request.method,
        request.target,
        headers=[(name.encode(), value.encode()) for name, value in request.headers.items()],
        content=(body.chunks() if isinstance(client, httpx.Client) else body.async_chunks())
        if isinstance(body, Upload)
        else body,
        timeout=httpx.Timeout(request.silence_seconds, connect=request.connect_seconds),
    )


class ProxiedTransport:
    def __init__(self, client: httpx.Client) -> None:
        self._client = client

    def send(self, request: Request) -> httpx.Response:
        return self._client.send(_build(self._client, request), stream=True)

    def close(self) -> None:
        self._client.close()


class AsyncProxiedTransport:
    def __init__(self, client: httpx.AsyncClient) -> None:
        self._client = client

    async def send(self, request: Request) -> httpx.Response:
        return await self._client.send(_build(self._client, request), stream=True)

    async def close(self) -> None:
        await self._client.aclose()
