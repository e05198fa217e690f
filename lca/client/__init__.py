"""The engine's methods over HTTP."""

from lca.client.asynchronous import AsyncClient, AsyncGraph, AsyncView
from lca.client.blocking import Client, RemoteGraph, RemoteView

__all__ = ["AsyncClient", "AsyncGraph", "AsyncView", "Client", "RemoteGraph", "RemoteView"]
