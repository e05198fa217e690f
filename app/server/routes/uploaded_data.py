"""How a route reads data for a graph that exists: a sync, records, ids to adopt, or labelled pairs."""

from collections.abc import Callable
from contextlib import AsyncExitStack
from typing import IO, TypeVar

from fastapi import Request

from lca.errors import InvalidRequestError
from lca.models import LoadOptions
from lca.models.tables import Table

from ..bodies.uploads import Upload
from ..scheduling.pools import Place
from .parameters import heavy_place, service_of

T = TypeVar("T")


async def with_uploaded_data(
    request: Request,
    held: AsyncExitStack,
    query: LoadOptions,
    use: Callable[[IO[bytes] | Table, LoadOptions], T],
    *,
    writes: bool,
) -> tuple[T, Place]:
    """What `use` gives for the body and the options to read it with, and the heavy place in which it ran."""
    service, names = service_of(request), request.path_params
    place = await heavy_place(request, names["graph"], held, writes=writes)
    upload = Upload(request, query, service.settings)

    def check_names() -> None:
        graph = service.backend.db.graph(names["graph"])
        if "view" in names:
            graph.view(names["view"])

    await place.run(check_names)  # Before the body is read, which may take long.
    async with upload.data(place) as data:
        if upload.attaches:
            raise InvalidRequestError("this request copies its table, and cannot attach it. Leave out `attach`.")
        return await place.run(use, data, upload.options), place
