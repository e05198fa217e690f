"""What is known about the sender of a request."""

from starlette.requests import HTTPConnection
from starlette.types import Scope

from lca.errors import ForbiddenError
from lca.kernel.deadline import Cancellation


def cancellation_of(scope: Scope) -> Cancellation:
    """Cancelled when the client's connection closes. Under a server other than `lca serve`, it never is."""
    return scope.get("lca.cancellation") or Cancellation()


def may_write(request: HTTPConnection) -> bool:
    return bool(request.scope["lca.may_write"])


def key_name(request: HTTPConnection) -> str | None:
    """Under which its decisions are recorded. None unless it has an `LCA_WRITE_KEY_<NAME>`."""
    name: str | None = request.scope["lca.key_name"]
    return name


def check_may_write(request: HTTPConnection) -> None:
    if not may_write(request):
        raise ForbiddenError("a read key cannot change anything. Use one of LCA_WRITE_KEYS.")
