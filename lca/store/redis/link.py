"""The connection to Redis: what is retried, for how long, and what each failure means."""

import time
from collections.abc import Callable, Sequence
from functools import cache
from importlib.resources import files
from typing import Any, TypeVar

import redis
from redis import exceptions
from redis.backoff import NoBackoff
from redis.retry import Retry

from lca.errors import DamagedError, StoreUnavailableError
from lca.store.encoding import BadValueError
from lca.store.redis.address import Address
from lca.store.redis.cluster_client import GrowingCluster

T = TypeVar("T")
Argument = str | bytes | int
Command = Sequence[Argument]

# The waits before each new attempt. None starts after RETRY_SECONDS, well within the minute for which the scripts
# remember a write.
RETRY_PAUSES = (0, 0.05, 0.25)
RETRY_SECONDS = 3
# For this long after a call has failed, others do not wait to retry, and after a timeout they are not sent. Otherwise
# each of the requests that are queued behind it would add its own wait.
COOLDOWN_SECONDS = 0.5
# redis-py's default is 100, past which it raises. The number of threads is the real bound.
MAX_CONNECTIONS = 2**16

# Redis answers these while its writes are paused, as in a failover, so a write that timed out says nothing of them.
_READS = frozenset({"EXISTS", "HEXISTS", "HGET", "HGETALL", "HKEYS", "HLEN", "HMGET", "ZRANGEBYSCORE", "ZSCORE"})
_FAILURES = (exceptions.RedisError, exceptions.RedisClusterException, OSError)
_TRANSIENT = (
    exceptions.ConnectionError,
    exceptions.ClusterError,
    exceptions.TryAgainError,
    exceptions.ReadOnlyError,
    exceptions.RedisClusterException,
)
_ADVICE: dict[type[Exception], str] = {
    exceptions.AuthenticationError: "refused the user or the password. Put them in the URL: user:password@host.",
    exceptions.NoPermissionError: "refused a command ({}). Allow the user these keys, scripts and INFO.",
    exceptions.OutOfMemoryError: "is full. Delete a graph, or raise its maxmemory.",
    exceptions.ReadOnlyError: "is a read-only replica. Give the address of the primary.",
    exceptions.BusyLoadingError: "is loading its data. Try again shortly.",
    exceptions.TimeoutError: "did not answer in time. A write may or may not have been made.",
    exceptions.ClusterError: "is down, or is moving its slots ({}). Try again shortly.",
    exceptions.ConnectionError: "cannot be reached ({}). Check that it is running.",
    exceptions.ResponseError: "refused a command ({}).",
}


@cache
def _script(name: str) -> bytes:
    folder = files("lca.store.redis") / "scripts"
    return (folder / "prelude.lua").read_bytes() + (folder / f"{name}.lua").read_bytes()


class Link:
    """Any command may be sent twice, so each must be safe to repeat."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self._closed = False
        self._refusing_reads_until = self._refusing_writes_until = self._not_waiting_until = 0.0
        self._client: Any = None
        self._client = self._attempt(self._connect, reads=True)

    def _connect(self) -> Any:
        # redis-py's own retries nest, and would turn one timeout into a minute.
        options: dict[str, Any] = {"retry": Retry(NoBackoff(), 0), "protocol": 2, "max_connections": MAX_CONNECTIONS}
        options |= self.address.options
        if not self.address.cluster:
            return redis.Redis(*self.address.nodes[0], **options)
        return GrowingCluster(self.address.nodes, **options)

    def call(self, *command: Argument) -> Any:
        return self._attempt(lambda: self._client.execute_command(*command), reads=command[0] in _READS)

    def call_all(self, commands: Sequence[Command]) -> list[Any]:
        """One round trip to each node."""
        if len(commands) == 1:
            return [self.call(*commands[0])]

        return self._attempt(lambda: self._send_all(commands), reads=all(each[0] in _READS for each in commands))

    def _send_all(self, commands: Sequence[Command]) -> list[Any]:
        try:
            with self._client.pipeline(transaction=False) as pipeline:
                for command in commands:
                    pipeline.execute_command(*command)
                # redis-py would copy the failed command, with its data, into the message.
                replies: list[Any] = pipeline.execute(raise_on_error=False)
        except AttributeError:
            # A pipeline follows redirections with a client of its own, which cannot find a node that has just joined.
            return [self._client.execute_command(*command) for command in commands]
        for reply in replies:
            if isinstance(reply, Exception):
                raise reply
        return replies

    def run(self, script: str, keys: Sequence[str], *arguments: Argument) -> Any:
        """The text is sent each time: it is short, and a restart or a failover empties Redis's cache of scripts."""
        return self.call("EVAL", _script(script), len(keys), *keys, *arguments)

    def describe_primaries(self) -> list[dict[str, Any]]:
        def ask() -> list[dict[str, Any]]:
            if not self.address.cluster:
                return [self._client.info()]
            # Only a command with a key makes every release of redis-py look for a node that has taken over.
            nodes = self._client.get_primaries()
            try:
                return [self._client.info(target_nodes=node) for node in nodes]
            except _FAILURES:
                self._client.nodes_manager.initialize()
                raise

        return self._attempt(ask, reads=True)

    def _attempt(self, action: Callable[[], T], *, reads: bool) -> T:
        """`action` calls redis-py and nothing else, so whatever it raises is a failure of the store."""
        if self._closed:
            raise StoreUnavailableError("the store is closed. Open it again.")
        start = time.monotonic()
        if start < (self._refusing_reads_until if reads else self._refusing_writes_until):
            raise self._explain(exceptions.TimeoutError())
        pauses = iter(RETRY_PAUSES[:1] if start < self._not_waiting_until else RETRY_PAUSES)
        while True:
            try:
                return action()
            except MemoryError:
                raise
            except Exception as error:
                self._recover(error, reads)
                # redis-py raises errors of Python's own when another thread changes the map of slots under it.
                if isinstance(error, _FAILURES) and not isinstance(error, _TRANSIENT):
                    raise self._explain(error) from None
                if (pause := next(pauses, None)) is None or time.monotonic() > start + RETRY_SECONDS:
                    self._not_waiting_until = time.monotonic() + COOLDOWN_SECONDS
                    raise self._explain(error) from None
                time.sleep(pause)

    def _recover(self, error: Exception, reads: bool) -> None:
        if isinstance(_root(error), exceptions.TimeoutError):
            self._refusing_writes_until = time.monotonic() + COOLDOWN_SECONDS
            if reads:
                self._refusing_reads_until = self._refusing_writes_until
        if isinstance(error, exceptions.ReadOnlyError) and not self.address.cluster:
            # After a failover, the host's name leads to the new primary, and open connections to the old.
            self._client.connection_pool.disconnect(inuse_connections=False)

    def _explain(self, error: BaseException) -> StoreUnavailableError:
        error = _root(error)
        said = str(error).partition(" script: ")[0].strip().rstrip(".")
        if "OOM command" in said or "when used memory" in said:
            error = exceptions.OutOfMemoryError()
        if "cannot be connected" in said:
            error = exceptions.ConnectionError()
        if "Cluster mode is not enabled" in said:
            return StoreUnavailableError(f"the {self.address} is not a cluster. Start its URL with redis://.")
        if isinstance(error, exceptions.AskError):
            return StoreUnavailableError(f"the {self.address} is part of a cluster. Use redis+cluster:// in its URL.")
        advice = next((text for kind, text in _ADVICE.items() if isinstance(error, kind)), "cannot be used ({}).")
        return StoreUnavailableError(f"the {self.address} {advice.format(said)}")

    def damaged(self, error: BadValueError) -> DamagedError:
        return DamagedError(
            f"the store in the {self.address} is damaged: {error}. Restore it from a backup, or load the graph again."
        )

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self._client.close()


def _root(error: BaseException) -> BaseException:
    """The cluster client wraps what a node said while it looked for the others."""
    return error.__cause__ or error if isinstance(error, exceptions.RedisClusterException) else error
