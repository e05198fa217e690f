"""How a route answers with a listing: a page of JSON, or all of it in the format that the request chose."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Query, Request, Response

from lca.formats.destinations import AnswerFormat
from lca.models import PAGE_ITEMS
from lca.models.listing import Listing

from ..media import ARROW, CSV, PARQUET, XLSX
from ..openapi import other_media_types
from ..responses.answers import respond
from ..responses.downloads import ANSWER_FORMATS, accepted_format, file_response
from .parameters import Held, service_of

After = Annotated[str | None, Query(description="The `next` of the page before. The page is then of that version.")]
ChosenFormat = Annotated[AnswerFormat | None, Query(description="Stands in for `Accept`.")]
PageLimit = Annotated[int, Query(description="The most items of one page. With `format`, the default is all of them.")]
FILES = other_media_types(CSV, ARROW, PARQUET, XLSX)
"""The `responses` of a route that gives a solution or a listing."""


@dataclass(frozen=True)
class ListingReply:
    request: Request
    held: Held
    format: AnswerFormat
    limit: int | None
    """None for the whole listing."""
    after: str | None = None

    async def send(self, name: str, read: Callable[..., Listing[Any]], *, heavy: bool = False) -> Response:
        """`read` takes `limit` and `after`, and runs in a thread. `name` is for the file.

        It is `heavy` if even one page may need the whole graph.
        """
        service = service_of(self.request)
        is_small = not heavy and self.limit is not None and self.format == "json"
        pool = service.pools.small if is_small else service.pools.heavy
        taking = service.readers_place(pool, self.request.path_params["graph"], self.request.scope)
        place = await self.held.enter_async_context(taking)
        if self.format == "json":
            response = await place.run(lambda: respond(read(limit=self.limit, after=self.after)))
            response.headers["Vary"] = "Accept"
            return response
        listing = await place.run(lambda: read(limit=self.limit, after=self.after))
        return await file_response(self.request, listing, name, self.format, place)


async def _reply(
    request: Request, held: Held, limit: PageLimit = PAGE_ITEMS, after: After = None, format: ChosenFormat = None
) -> ListingReply:
    chosen = format or accepted_format(request, ANSWER_FORMATS)
    is_whole = (format is not None or chosen != "json") and "limit" not in request.query_params
    return ListingReply(request, held, chosen, None if is_whole else limit, after)


Reply = Annotated[ListingReply, Depends(_reply)]
"""Gives a route the query parameters `limit`, `after` and `format`."""
