"""One exception for each error code of the interface."""

from typing import ClassVar


class Error(Exception):
    """The base of every error that lca raises.

    Attributes:
        detail: Names the cause, and often the cure.
        line: The line of a file that is at fault, from 1, or None.
        code: The kind of error, as the HTTP interface spells it.
        status: The HTTP status that goes with that code.
    """

    code: ClassVar[str] = "internal-error"
    status: ClassVar[int] = 500

    def __init__(self, detail: str, line: int | None = None) -> None:
        super().__init__(detail)
        self.detail = detail
        self.line = line


class UnauthorizedError(Error):
    """The request has no key, or one that the service does not know."""

    code, status = "unauthorized", 401


class ForbiddenError(Error):
    """The key, or the page that sent the request, may not do this."""

    code, status = "forbidden", 403


class GraphNotFoundError(Error):
    """No graph has this name."""

    code, status = "graph-not-found", 404


class ViewNotFoundError(Error):
    """The graph has no view of this name."""

    code, status = "view-not-found", 404


class VertexNotFoundError(Error):
    """The graph has no vertex with this label."""

    code, status = "vertex-not-found", 404


class EdgeNotFoundError(Error):
    """The pair is not an edge of the graph."""

    code, status = "edge-not-found", 404


class EntityNotFoundError(Error):
    """The last issue of ids has no entity with this vertex or this id."""

    code, status = "entity-not-found", 404


class VersionNotFoundError(Error):
    """The graph has not reached this version."""

    code, status = "version-not-found", 404


class AlreadyExistsError(Error):
    """The name is in use."""

    code, status = "already-exists", 409


class VersionConflictError(Error):
    """The graph has moved on, or the cursor belongs to another history."""

    code, status = "version-conflict", 409


class VersionExpiredError(Error):
    """The version is no longer kept."""

    code, status = "version-expired", 410


class TooLargeError(Error):
    """A limit on size was passed."""

    code, status = "too-large", 413


class InvalidRequestError(Error):
    """An argument is wrong."""

    code, status = "invalid-request", 422


class InvalidFileError(Error):
    """A file cannot be read as a graph."""

    code, status = "invalid-file", 422


class UnsupportedError(Error):
    """The algorithm or the graph cannot answer this kind of question."""

    code, status = "unsupported", 422


class BudgetExceededError(Error):
    """The work passed its budget of probes or its time limit."""

    code, status = "budget-exceeded", 422


class StoreUnavailableError(Error):
    """The store, or the service, cannot be read or written."""

    code, status = "store-unavailable", 503


class DamagedError(StoreUnavailableError):
    """What is stored was read, and is not as it was written. Unlike the other causes, waiting does not mend this."""


class OverloadedError(Error):
    """The service has too much heavy work in hand. Nothing was done; try again shortly."""

    code, status = "overloaded", 503


BY_CODE: dict[str, type[Error]] = {error.code: error for error in Error.__subclasses__()}
