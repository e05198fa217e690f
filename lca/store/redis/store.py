"""A store in Redis or Redis Cluster, which workers on any number of machines can share."""

import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from itertools import chain

from lca.errors import StoreUnavailableError
from lca.graphs.adjacency import Adjacency
from lca.graphs.workspace import Workspace
from lca.settings import Settings
from lca.store import encoding
from lca.store.commits import Commit, Committing
from lca.store.encoding import DamageError
from lca.store.protocol import TURN_SECONDS, Counts, LogEntry, Manifest, Receipt, StoredBase, new_id
from lca.store.redis.address import parse_address
from lca.store.redis.bases import Bases
from lca.store.redis.cache import RedisBase
from lca.store.redis.commit_plan import plan_commit
from lca.store.redis.counts import first_second, from_fields, to_fields
from lca.store.redis.fitness import check_servers
from lca.store.redis.heartbeat import Heartbeat
from lca.store.redis.keys import Keys
from lca.store.redis.link import Argument, Link
from lca.store.turns import Turns, turn_never_came
from lca.store.usage import stored_bases

# A field of the hash of graphs that no graph can be named.
FORMAT_FIELD = b"#format"
ENTRIES_PER_TRIP = 1000
TURN_MILLISECONDS = 3000
LONGEST_POLL_SECONDS = 0.02


class _Writer:
    """One that waits in a graph's queue, or is first in it."""

    def __init__(self, link: Link, queue: str) -> None:
        self._link, self.queue, self.id = link, queue, new_id()
        self.thread = threading.get_ident()
        self.may_be_queued = False

    def is_first(self) -> bool:
        """Joins the queue, or stays in it."""
        try:
            return bool(self._link.run("turn", [self.queue], self.id, TURN_MILLISECONDS))
        finally:
            self.may_be_queued = True


class RedisStore(Committing):
    rows_in_process = False

    def __init__(self, url: str, settings: Settings) -> None:
        address, self.workspace = parse_address(url), Workspace(settings.work_bytes)
        self._keys, self._heartbeat = Keys(address.prefix), Heartbeat()
        self._turns = Turns(self._turn_among_processes)
        self._writers: dict[str, _Writer] = {}
        self._link = Link(address)
        self._bases = Bases(self._link, self._keys, self._heartbeat, settings.cache_bytes)
        with ExitStack() as on_failure:
            on_failure.callback(self.close)
            self.check()
            with suppress(StoreUnavailableError):
                self._bases.sweep()
            on_failure.pop_all()

    @contextmanager
    def _decoding(self) -> Iterator[None]:
        try:
            yield
        except DamageError as error:
            raise self._link.damaged(error) from None

    def _check_format(self, found: bytes | None) -> None:
        if found is not None:
            if not found.isdigit() or not int(found[:18]):
                raise self._link.damaged(DamageError("its format version cannot be read"))
            encoding.check_format(int(found[:18]), f"the store in the {self._link.address}")

    def revision(self) -> None:
        return None

    def revision_at(self, manifest: Manifest) -> None:
        return None

    def names(self) -> list[str]:
        self._check_format(self._link.call("HGET", self._keys.graphs, FORMAT_FIELD))
        fields = self._link.call("HKEYS", self._keys.graphs)
        return sorted(field.decode(errors="replace") for field in fields if field != FORMAT_FIELD)

    def manifest(self, name: str, known: Manifest | None = None) -> Manifest | None:
        found, stored = self._link.call("HMGET", self._keys.graphs, FORMAT_FIELD, name)
        self._check_format(found)
        return self._decode_manifest(name, stored, known)

    def _decode_manifest(self, name: str, stored: bytes | None, known: Manifest | None) -> Manifest | None:
        if stored is None:
            return None
        stamp, _, sealed = stored.partition(b"\n")
        if known is not None and known.stamp.encode() == stamp:
            return known
        with self._decoding():
            manifest = encoding.decode_manifest(name, sealed)
            if manifest.stamp.encode() != stamp:
                raise DamageError(f"the manifest of {name} has the wrong stamp")
            return manifest

    def log(self, graph: Manifest, after: int, until: int) -> list[LogEntry]:
        keys = [self._keys.graphs, self._keys.history(graph.id).log]
        entries: list[LogEntry] = []
        now = graph
        while after < until:
            stored, *found = self._link.run("log", keys, graph.name, after + 1, min(until - after, ENTRIES_PER_TRIP))
            current = self._decode_manifest(graph.name, stored, now)
            if current is None or current.id != graph.id:
                return []
            now, until, first = current, min(until, current.version), current.bases[0].version
            with self._decoding():
                entries += [
                    encoding.decode_entry(graph, version, sealed)
                    for version, sealed in enumerate(found, after + 1)
                    if first < version <= until
                ]
            after = max(after + len(found), first)
        return [entry for entry in entries if now.bases[0].version < entry.version <= until]

    def find_receipts(self, graph: Manifest, keys: Sequence[str]) -> dict[str, Receipt]:
        if not keys:
            return {}
        stored = self._link.call("HMGET", self._keys.history(graph.id).receipts, *map(encoding.encode_key, keys))
        with self._decoding():
            return {
                key: encoding.decode_receipt(graph, key, sealed)
                for key, sealed in zip(keys, stored, strict=True)
                if sealed is not None
            }

    def receipts(self, graph: Manifest, version: int | None = None) -> list[Receipt]:
        first, last = (0, 2**63 - 1) if version is None else (version, version)
        return self._listed_receipts(graph, self._keys.history(graph.id).receipt_versions, first, last)

    def pending_receipts(self, graph: Manifest, until: int) -> list[Receipt]:
        return [
            each
            for each in self._listed_receipts(graph, self._keys.history(graph.id).pending, 0, until)
            if each.pending
        ]

    def _listed_receipts(self, graph: Manifest, sorted_set: str, first: int, last: int) -> list[Receipt]:
        keys = [encoding.decode_key(key) for key in self._link.call("ZRANGEBYSCORE", sorted_set, first, last)]
        slices = (keys[start : start + ENTRIES_PER_TRIP] for start in range(0, len(keys), ENTRIES_PER_TRIP))
        return [receipt for some in slices for receipt in self.find_receipts(graph, some).values()]

    def complete_receipts(self, graph: Manifest, receipts: Sequence[Receipt]) -> None:
        history = self._keys.history(graph.id)
        rows: list[tuple[Argument, ...]] = [
            (encoding.encode_key(each.key), each.version, encoding.encode_receipt(graph, each)) for each in receipts
        ]
        self._link.run("complete", [history.receipts, history.pending], *chain.from_iterable(rows))

    def writing(self, name: str, seconds: float = TURN_SECONDS) -> AbstractContextManager[object]:
        return self._turns.take(name, seconds)

    @contextmanager
    def _turn_among_processes(self, name: str, seconds: float) -> Iterator[None]:
        writer = self._writers[name] = _Writer(self._link, self._keys.turn(name))
        with ExitStack() as held:
            held.callback(self._leave, name)
            # A full Redis has no room for the queue, and must still let a graph be deleted.
            with suppress(StoreUnavailableError):
                start = time.monotonic()
                while not writer.is_first():
                    if (waited := time.monotonic() - start) >= seconds:
                        raise turn_never_came(name)
                    time.sleep(min(waited / 4, LONGEST_POLL_SECONDS))
                held.enter_context(self._heartbeat.repeating(writer.is_first))
            yield

    def _leave(self, name: str) -> None:
        if (writer := self._writers.pop(name)).may_be_queued:
            with suppress(StoreUnavailableError):
                self._link.call("HDEL", writer.queue, writer.id)

    def _send(self, commit: Commit) -> object:
        """New versions are the last thing that a turn commits. Leaving with them saves a round trip and a sync."""
        writer = self._writers.get(commit.graph.name)
        if writer is None or writer.thread != threading.get_ident() or commit.new_history or not commit.entries:
            keys, arguments = plan_commit(self._keys, commit)
            return self._link.run("commit", keys, *arguments)
        keys, arguments = plan_commit(self._keys, commit, leaving=writer.id)
        # Noted beforehand, since a heartbeat that crosses the commit joins the queue again.
        writer.may_be_queued, outcome = False, None
        try:
            outcome = self._link.run("commit", keys, *arguments)
        finally:
            if outcome != b"done":
                writer.may_be_queued = True
        return outcome

    def _apply(self, commit: Commit) -> bool:
        outcome = self._send(commit)
        if outcome == b"lease":
            raise self._bases.interrupted()
        if outcome == b"format":
            self._check_format(self._link.call("HGET", self._keys.graphs, FORMAT_FIELD))
        if outcome == b"done" and stored_bases(commit.old) - stored_bases(commit.new):
            # The commit stands, and the next sweep frees what this one cannot.
            with suppress(StoreUnavailableError):
                self._bases.sweep()
        return bool(outcome == b"done")

    def erase(self) -> None:
        """Redis's own files hold what was freed until Redis rewrites them, which is for its operator to ask."""
        self.check()
        self._bases.sweep()

    def stage(self, name: str, adjacency: Adjacency) -> AbstractContextManager[str]:
        self.check()
        return self._bases.stage(adjacency)

    def open_base(self, name: str, base: StoredBase) -> RedisBase:
        source = self._bases.open(base.id)
        source.workspace = self.workspace
        return source

    def holding(self, bases: Sequence[StoredBase]) -> AbstractContextManager[object]:
        return self._bases.holding(base.id for base in bases)

    def add_counts(self, name: str, view_id: str, counts: Counts) -> None:
        keys = [self._keys.counts(name, view_id), self._keys.writes]
        self._link.run("count", keys, new_id(), int(counts.max_probes), first_second(), *to_fields(counts))

    def counts(self, name: str, view_id: str) -> Counts:
        return from_fields(self._link.call("HGETALL", self._keys.counts(name, view_id)))

    def size_bytes(self) -> int:
        return sum(int(server.get("used_memory", 0)) for server in self._link.describe_primaries())

    def check(self) -> None:
        check_servers(self._link)
        self._check_format(self._link.call("HGET", self._keys.graphs, FORMAT_FIELD))

    def close(self) -> None:
        self._link.close()
        self._bases.cache.forget()
