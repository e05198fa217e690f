"""The workloads of a scored matching."""

from functools import partial
from typing import Annotated

from fastapi import Query, Response

from lca.models.workloads import Workloads

from .listings import FILES, Reply
from .parameters import VIEW, RequestedView, Version, v1_router

router = v1_router("reading back")


@router.get(VIEW + "/workloads", response_model=Workloads, responses=FILES)
async def workloads(
    view: RequestedView,
    reply: Reply,
    side: Annotated[str | None, Query(description="Only the vertices on this side, such as `left`.")] = None,
    short: Annotated[bool, Query(description="Only the vertices that have fewer partners than their minimum.")] = False,
    version: Version = None,
) -> Response:
    """How many partners each vertex has in a scored matching, beside its minimum and its capacity."""
    return await reply.send("workloads", partial(view.workloads, side, short=short, version=version), heavy=True)
