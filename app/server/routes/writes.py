"""What the routes of heavy writes share: reading terms that come as JSON, and answering as an edit does."""

from contextlib import AsyncExitStack
from typing import TypeVar

from fastapi import Request, Response

from lca.models import EditResult, parse
from lca.models.history import Hold, Revert
from lca.models.ids import IssueRequest

from ..bodies.json_bodies import read_fields
from ..bodies.reading import Body
from ..callers import check_may_write, may_write
from ..responses.answers import respond
from ..scheduling.pools import Place
from .parameters import heavy_place, service_of

Terms = TypeVar("Terms", Revert, Hold, IssueRequest)


async def read_write_terms(
    request: Request, body: Body, held: AsyncExitStack, kind: type[Terms]
) -> tuple[Terms, Place]:
    """The terms, and the heavy place in which to make the write. A read key may ask only for a dry run."""
    place = await heavy_place(request, request.path_params["graph"], held, writes=may_write(request))
    fields = await place.run(read_fields, await body.read(), service_of(request).settings)
    # A read key is refused for what it is, before it is told of any mistake in a write.
    if "dry_run" not in fields or not parse(kind, fields).dry_run:
        check_may_write(request)
    return parse(kind, fields), place


async def respond_to_write(request: Request, result: EditResult, place: Place, *, dry_run: bool) -> Response:
    """Counts it among the edits. Its differences may be long, so it is encoded in the place's threads."""
    service_of(request).metrics.count_edit(result, dry_run)
    return await place.run(respond, result)
