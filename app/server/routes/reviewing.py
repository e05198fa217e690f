"""A view's closest calls, and its score against labelled data."""

from typing import Annotated

from fastapi import Query, Request, Response
from pydantic import ConfigDict, Field

from lca.models import LoadOptions
from lca.models.reviews import MOST_THRESHOLDS, REVIEW_PAIRS, Evaluation, EvaluationRequest, Review

from ..openapi import request_body
from ..responses.answers import respond
from ..responses.downloads import ANSWER_FORMATS, accepted_format
from ..schemas import ListedGraph, NamedTable
from .listings import FILES, ChosenFormat, ListingReply
from .parameters import VIEW, Held, RequestedView, Version, v1_router
from .uploaded_data import with_uploaded_data

router = v1_router("reviewing")


class EvaluationQuery(LoadOptions, EvaluationRequest):
    model_config = ConfigDict(defer_build=False)

    thresholds: list[float] | None = Field(
        None,
        description=f"Repeat it for each one to try, up to {MOST_THRESHOLDS}. Default: about 20 across the weights.",
    )
    version: int | None = Field(None, description="Answer as of this version. Default: the latest.")


@router.get(VIEW + "/review", response_model=Review, responses=FILES)
async def review(
    request: Request,
    view: RequestedView,
    held: Held,
    limit: Annotated[int, Query(description="The most pairs to list.")] = REVIEW_PAIRS,
    version: Version = None,
    format: ChosenFormat = None,
) -> Response:
    """The answers that are nearest to flipping, the smallest margin first. It reads the whole graph."""
    reply = ListingReply(request, held, format or accepted_format(request, ANSWER_FORMATS), limit)
    return await reply.send("review", lambda limit, after: view.review(limit, version=version), heavy=True)


@router.post(
    VIEW + "/evaluate",
    response_model=Evaluation,
    openapi_extra=request_body(ListedGraph, NamedTable, also=["application/octet-stream"]),
)
async def evaluate(
    request: Request, view: RequestedView, query: Annotated[EvaluationQuery, Query()], held: Held
) -> Response:
    """Score the view against labelled data, at its own threshold and at others. The body is that of a load."""
    terms = query.model_dump(include={"truth", "thresholds", "version"})

    def score(data: object, reading: LoadOptions) -> Evaluation:
        return view.evaluate(data, **terms, **reading.model_dump(exclude_none=True))

    evaluation, _ = await with_uploaded_data(request, held, query, score, writes=False)
    return respond(evaluation)
