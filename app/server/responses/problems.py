"""Every error as a problem document (RFC 9457)."""

import logging
from collections.abc import Mapping
from http import HTTPStatus

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from lca.engine.catalog import out_of_memory
from lca.errors import BY_CODE, Error, InvalidRequestError, TooLargeError
from lca.kernel.deadline import CancelledError
from lca.labels import show
from lca.models import describe

PROBLEM = "application/problem+json"
logger = logging.getLogger("lca.server")

# Python 3.13 words these anew. A title stays as it was released, whichever Python serves it.
RENAMED_STATUSES = {413: "Request Entity Too Large", 414: "Request-URI Too Long", 422: "Unprocessable Entity"}


class RouteNotFoundError(Error):
    code, status = "not-found", 404


class MethodNotAllowedError(Error):
    code, status = "method-not-allowed", 405


class RequestTimeoutError(Error):
    code, status = "request-timeout", 408


class MalformedRequestError(InvalidRequestError):
    status = 400


class HeadTooLargeError(TooLargeError):
    status = 431


CODES = (*BY_CODE, RouteNotFoundError.code, MethodNotAllowedError.code, RequestTimeoutError.code, Error.code)
_HEADERS: dict[int, Mapping[str, str]] = {
    401: {"WWW-Authenticate": "Bearer"},
    408: {"Connection": "close"},
    503: {"Retry-After": "1"},
}


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    code: str = Field(examples=["edge-not-found"])
    detail: str = Field(description="The cause, and what to do.")
    line: int | None = Field(None, description="The line of the file, from 1.")


def problem_json(error: Error) -> bytes:
    # A message may quote text that is not valid Unicode.
    detail = error.detail.encode(errors="backslashreplace").decode()
    title = RENAMED_STATUSES.get(error.status) or HTTPStatus(error.status).phrase
    problem = Problem(title=title, status=error.status, code=error.code, detail=detail, line=error.line)
    return problem.model_dump_json(exclude_none=True).encode()


def problem_response(request: Request, exception: Exception) -> Response:
    """The answer to a request that failed. The error stays in the scope, to be counted and logged."""
    error = request.scope["lca.error"] = as_error(request, exception)
    response = Response(problem_json(error), error.status, _HEADERS.get(error.status), PROBLEM)
    # A browser would keep a 410 for ever, though the graph may be loaded anew.
    response.headers["Cache-Control"] = "no-store"
    if isinstance(error, MethodNotAllowedError):
        response.headers["Allow"] = _allowed_methods(request)
    return response


def as_error(request: Request, exception: Exception) -> Error:
    match exception:
        case Error():
            return exception
        case RequestValidationError() if (first := exception.errors()[0])["type"] == "missing":
            return InvalidRequestError(f"this route needs the {first['loc'][0]} parameter {show(first['loc'][-1])}.")
        case RequestValidationError():
            return InvalidRequestError(describe([{**e, "loc": e["loc"][1:]} for e in exception.errors()]))
        case HTTPException(status_code=404):
            return RouteNotFoundError(f"there is nothing at {show(request.scope['path'])}. See /docs for the routes.")
        case HTTPException(status_code=405):
            return MethodNotAllowedError(f"this route takes {_allowed_methods(request)}, not {request.method}.")
        case HTTPException():
            return InvalidRequestError(f"the request was refused: {exception.detail}.")
        case ClientDisconnect():
            return InvalidRequestError("the connection closed before the body ended. Nothing was done.")
        case MemoryError():
            return out_of_memory()
        case CancelledError():
            return RequestTimeoutError("the connection closed before the answer was ready, so the work was stopped.")
    logger.error("Unexpected failure", exc_info=exception)
    return Error("the service failed unexpectedly. Its log has the cause.")


def _allowed_methods(request: Request) -> str:
    """The router names the methods of the first route that fits the path; several routes may."""
    path = getattr(request.scope.get("route"), "path", None)
    methods = {method for route in request.app.state.routes if route.path == path for method in route.methods}
    methods = methods or {"GET"}
    return ", ".join(sorted(methods | {"HEAD"} if "GET" in methods else methods))
