"""Following a view's changes as server-sent events."""

from collections.abc import Iterator

import httpx

from lca.client.endpoint import Endpoint
from lca.client.failures import Failure, Retries, problem_error, refusal, unreadable
from lca.client.transports import Request
from lca.errors import OverloadedError, StoreUnavailableError
from lca.models import Change

EVENT_STREAM = "text/event-stream"
# The service sends a comment several times in this long, so a longer silence is a dead connection.
SILENCE_SECONDS = 45.0


class EventParser:
    """Works on bytes, because `httpx.Response.iter_lines` also breaks lines at characters that a label may hold."""

    def __init__(self) -> None:
        self._unfinished = bytearray()
        self._fields: dict[bytes, bytes] = {}

    def feed(self, chunk: bytes) -> Iterator[dict[bytes, bytes]]:
        """The fields of each event that this chunk completes. A comment is a field with an empty name."""
        self._unfinished += chunk
        if b"\n" not in chunk:
            return
        *lines, self._unfinished = self._unfinished.split(b"\n")
        for line in lines:
            name, colon, value = bytes(line).removesuffix(b"\r").partition(b":")
            value = value.removeprefix(b" ")
            if not name and not colon:
                event, self._fields = self._fields, {}
                yield event
            elif name == b"data" and name in self._fields:
                self._fields[name] += b"\n" + value
            else:
                self._fields[name] = value


class Follower:
    """Where a reader of the feed has got to, across any number of connections."""

    def __init__(self, endpoint: Endpoint, path: str, since: int | str) -> None:
        self._endpoint = endpoint
        self._path = path
        self._since = since
        self._parser = EventParser()
        self.retries = Retries(endpoint.patience)

    def request(self) -> Request:
        endpoint = self._endpoint
        target, headers = endpoint.target(self._path, {"since": self._since}), {"Accept": EVENT_STREAM}
        return Request("GET", target, endpoint.headers | headers, None, endpoint.silence(SILENCE_SECONDS))

    def begin(self, response: httpx.Response) -> None:
        """Check a new connection. A response that is not a success must have been read."""
        if not response.is_success:
            raise refusal(response, self._endpoint.address, self._path)
        if not response.headers.get("Content-Type", "").startswith(EVENT_STREAM):
            raise unreadable(self._endpoint.address)
        self._parser = EventParser()

    def read(self, chunk: bytes) -> Iterator[Change]:
        for event in self._parser.feed(chunk):
            if event.get(b"event") == b"error":
                error = problem_error(event.get(b"data", b"")) or unreadable(self._endpoint.address)
                raise Failure(error, transient=isinstance(error, StoreUnavailableError | OverloadedError))
            # The service is there, so it is worth waiting for if it restarts.
            self.retries = Retries(self._endpoint.patience, persistent=True)
            try:
                change = Change.model_validate_json(event[b"data"]) if event.get(b"data") else None
                self._since = event.get(b"id", b"").decode() or self._since
            except ValueError as error:
                raise unreadable(self._endpoint.address) from error
            if change is not None:
                yield change

    def ended(self) -> Failure:
        return Failure(StoreUnavailableError(f"{self._endpoint.address} keeps ending the feed."), transient=True)
