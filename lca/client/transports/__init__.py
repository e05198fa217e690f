"""The ways to put a request on the wire. None of them retries, follows a redirect or caps its connections.

Whatever is underneath, the answer is an `httpx.Response` whose body is still to be read, and a failure is one of
httpx's errors. httpx itself carries only what goes through a proxy: it takes several times the processor time of
`http.client` or aiohttp for each request, and its pool slows down as it grows.
"""

import httpx

from lca.client.endpoint import Endpoint
from lca.client.transports.blocking import BlockingTransport
from lca.client.transports.protocol import AsyncTransport, Request, Transport
from lca.client.transports.proxied import AsyncProxiedTransport, ProxiedTransport, may_use_proxy, through_proxy

__all__ = ["AsyncTransport", "Request", "Transport", "open_async_transport", "open_transport"]


def open_transport(endpoint: Endpoint) -> Transport:
    if may_use_proxy(endpoint.origin):
        return ProxiedTransport(through_proxy(httpx.Client, endpoint))
    return BlockingTransport(endpoint)


def open_async_transport(endpoint: Endpoint) -> AsyncTransport:
    """For the running event loop."""
    if may_use_proxy(endpoint.origin):
        return AsyncProxiedTransport(through_proxy(httpx.AsyncClient, endpoint))
    # aiohttp is slow to import, and a blocking program has no use for it.
    from lca.client.transports.asynchronous import AiohttpTransport

    return AiohttpTransport(endpoint)
