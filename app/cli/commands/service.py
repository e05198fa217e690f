"""`lca serve`."""

from typing import Annotated

import typer

from ..output import print_json
from ..session import AsJson, Store, store_location

Port = Annotated[int, typer.Option("--port", metavar="PORT", help="The port to listen on. 0 takes a free one.")]


def serve(
    host: Annotated[str, typer.Option("--host", metavar="HOST", help="The address to listen on.")] = "127.0.0.1",
    port: Port = 8000,
    workers: Annotated[int, typer.Option(metavar="N", help="The processes that answer.")] = 1,
    allow_open: Annotated[bool, typer.Option("--allow-open", help="Listen beyond loopback without keys.")] = False,
    store: Store = None,
    as_json: AsJson = False,
) -> None:
    """Serve the HTTP interface and the dashboard."""
    from ...server.serve import serve as run_service

    print_url = (lambda db, url: print_json({"url": url})) if as_json else None
    run_service(store_location(store), host, port, workers, allow_open, print_url)
