"""Failed requests: the error that each one is, and whether and when to send it again."""

import contextlib
import random
import time
from collections.abc import Iterator
from dataclasses import dataclass
from email.utils import parsedate_to_datetime

import httpx
import orjson

from lca import errors

RETRIES = 3
FIRST_PAUSE = 0.1
LONGEST_PAUSE = 2.0

# What a gateway in front of the service means by an answer that is not a problem document.
_GATEWAY: dict[int, type[errors.Error]] = {
    401: errors.UnauthorizedError,
    403: errors.ForbiddenError,
    413: errors.TooLargeError,
    414: errors.TooLargeError,
    429: errors.OverloadedError,
    431: errors.TooLargeError,
}
_TRANSIENT_STATUSES = (429, 502, 503, 504)
_NEVER_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError)


@dataclass(eq=False)
class Failure(Exception):
    """An error that may be `transient`. The request is `unsent` if it is certain that the service did not act on it."""

    error: errors.Error
    transient: bool
    unsent: bool = False
    retry_after: float = 0


def problem_error(document: bytes) -> errors.Error | None:
    """The error that a problem document stands for. A code from a later release gives the base class."""
    with contextlib.suppress(ValueError):
        match problem := orjson.loads(document):
            case {"code": str(code), "detail": str(detail)}:
                return errors.BY_CODE.get(code, errors.Error)(detail, problem.get("line"))
    return None


def refusal(response: httpx.Response, address: str, path: str) -> Failure:
    error = problem_error(response.content) or _GATEWAY.get(response.status_code, errors.StoreUnavailableError)(
        f"{address} answered {response.status_code} {httpx.codes.get_reason_phrase(response.status_code)}, "
        "and not as an lca service does. Check the address, and any gateway on the way."
    )
    if type(error) is errors.Error and response.status_code == httpx.codes.NOT_FOUND:
        error = errors.InvalidRequestError(
            f"the service at {address} has no route {path}. Give its address alone, without /v1 or /docs."
        )
    return Failure(
        error,
        transient=response.status_code in _TRANSIENT_STATUSES,
        unsent=isinstance(error, errors.OverloadedError),
        retry_after=_seconds_until(response.headers.get("Retry-After", "0")),
    )


def unreadable(address: str) -> errors.Error:
    return errors.StoreUnavailableError(f"{address} did not answer as an lca service does. Check the address.")


@contextlib.contextmanager
def translating_errors(address: str, *, silence_is_transient: bool = False) -> Iterator[None]:
    """Raise what httpx raises as a `Failure`. Work that outlasted the timeout would do so again, so that is final."""
    try:
        yield
    except _NEVER_SENT as error:
        cause = str(error).rstrip(".") or "timed out"
        detail = f"cannot reach {address} ({cause}). Check the address, and that `lca serve` is running."
        raise Failure(errors.StoreUnavailableError(detail), transient=True, unsent=True) from error
    except httpx.TimeoutException as error:
        detail = f"{address} did not answer within the client's timeout. It may still finish the work."
        raise Failure(errors.StoreUnavailableError(detail), transient=silence_is_transient) from error
    except httpx.RequestError as error:
        detail = f"the connection to {address} broke before the answer was whole. The work may have been done."
        raise Failure(errors.StoreUnavailableError(detail), transient=True) from error


def _seconds_until(retry_after: str) -> float:
    """The header holds whole seconds or a date."""
    if retry_after.isascii() and retry_after.isdigit():
        return float(retry_after)
    try:
        return parsedate_to_datetime(retry_after).timestamp() - time.time()
    except (ValueError, OverflowError):
        return 0


class Retries:
    """The pauses between the attempts at one request. They end `patience` seconds after its first failure.

    Only an overloaded service gets all of that time, unless `persistent`: a mistyped address should fail quickly.
    """

    def __init__(self, patience: float, *, persistent: bool = False) -> None:
        self._patience = patience
        self._persistent = persistent
        self._failures = 0
        self._backoff = FIRST_PAUSE
        self._since: float | None = None

    def pause_after(self, failure: Failure, *, safe: bool = True) -> float:
        """The seconds to wait before the next attempt. Raises the failure's error if there is to be none."""
        now = time.monotonic()
        self._since = self._since or now
        if not self._persistent and not isinstance(failure.error, errors.OverloadedError):
            self._failures += 1
        # Jitter keeps the clients that were refused together from coming back together.
        pause = max(failure.retry_after, self._backoff / 2) + _jitter.uniform(0, self._backoff / 2)
        self._backoff = min(2 * self._backoff, LONGEST_PAUSE)
        if not (failure.transient and safe) or self._failures > RETRIES or now + pause > self._since + self._patience:
            raise failure.error from failure.__cause__
        return pause


# Not the module's shared generator, which users seed for their own experiments.
_jitter = random.SystemRandom()
