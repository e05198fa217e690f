"""A store in Redis or Redis Cluster, which workers on any number of machines can share."""

import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress

from lca.errors import StoreUnavailableError
from lca.graphs.adjacency import Adjacency
from lca.graphs.workspace import Workspace
from lca.settings import Settings
from lca.store import encoding
from lca.store.encoding import BadValueError
from lca.store.items import require_named
from lca.store.manifest import Manifest, StoredBase, new_id
from lca.store.protocol import TURN_SECONDS, Commit, Counts, Item, LogEntry, Receipt
from lca.store.redis.address import parse_address
from lca.store.redis.bases import Bases
from lca.store.redis.cache import RedisBase
from lca.store.redis.commit_plan import dropped_by, plan_commit
from lca.store.redis.counts import first_second, from_fields, to_fields
from lca.store.redis.fitness import check_servers
from lca.store.redis.heartbeat import Heartbeat
from lca.store.redis.keys import FORMAT_FIELD, Keys, head_field
from lca.store.redis.link import Argument, Link
from lca.store.turns import Turns, turn_never_came

ENTRIES_PER_TRIP = 1000
TURN_MILLISECONDS = 3000
LONGEST_POLL_SECONDS = 0.02


def _first_line(stored: bytes) -> tuple[str, bytes]:
    """The id that a manifest or a head starts with, and the rest."""
    line, _, rest = stored.partition(b"\n")
    return line.decode(errors="replace"), rest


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


class RedisStore:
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
        except BadValueError as error:
            raise self._link.damaged(error) from None

    def _check_format(self, found: bytes | None) -> None:
        if found is not None:
            if not found.isdigit() or not int(found[:18]):
                raise self._link.damaged(BadValueError("its format version cannot be read"))
            encoding.check_format(int(found[:18]), f"the store in the {self._link.address}")

    def revision(self, name: str) -> None:
        return None

    def revision_at(self, manifest: Manifest) -> None:
        return None

    def names(self) -> list[str]:
        self._check_format(self._link.call("HGET", self._keys.graphs, FORMAT_FIELD))
        fields = self._link.call("HKEYS", self._keys.graphs)
        return sorted(field.decode(errors="replace") for field in fields if not field.startswith(b"#"))

    def manifest(self, name: str, known: Manifest | None = None) -> Manifest | None:
        found, stored, head = self._link.call("HMGET", self._keys.graphs, FORMAT_FIELD, name, head_field(name))
        self._check_format(found)
        return self._decode_manifest(name, stored, head, known)

    def _decode_manifest(
        self, name: str, stored: bytes | None, head: bytes | None, known: Manifest | None
    ) -> Manifest | None:
        if stored is None:
            if head is not None:
                raise self._link.damaged(BadValueError(f"the manifest of {name} is missing"))
            return None
        edition, sealed = _first_line(stored)
        stamp, sealed_head = (None, None) if head is None else _first_line(head)
        with self._decoding():
            return encoding.decode_manifest(name, encoding.StoredManifest(edition, sealed, stamp, sealed_head), known)

    def log(self, graph: Manifest, after: int, until: int) -> list[LogEntry]:
        keys = [self._keys.graphs, self._keys.history(graph.id).log]
        entries: list[LogEntry] = []
        now = graph
        while after < until:
            count = min(until - after, ENTRIES_PER_TRIP)
            stored, head, *found = self._link.run("log", keys, graph.name, head_field(graph.name), after + 1, count)
            current = self._decode_manifest(graph.name, stored, head, now)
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
        history, rows = self._keys.history(graph.id), []
        for start in range(0, len(keys), ENTRIES_PER_TRIP):
            rows += self._link.run(
                "receipts", history, *map(encoding.encode_key, keys[start : start + ENTRIES_PER_TRIP])
            )
        with self._decoding():
            return encoding.latest_receipts(
                (encoding.decode_entry(graph, int(version), entry) for _, _, version, entry in rows if version),
                (
                    encoding.decode_receipt(graph, encoding.decode_key(key), apart)
                    for key, apart, _, _ in rows
                    if apart is not None
                ),
            )

    def receipts(self, graph: Manifest, first: int, last: int) -> list[Receipt]:
        history = self._keys.history(graph.id)
        listed = [
            self._link.call("ZRANGEBYSCORE", keys, first, last) for keys in (history.log_keys, history.receipt_versions)
        ]
        found = self.find_receipts(graph, list({encoding.decode_key(key) for keys in listed for key in keys}))
        return [receipt for receipt in found.values() if first <= receipt.version <= last]

    def amend_receipt(self, graph: Manifest, receipt: Receipt) -> None:
        key, sealed = encoding.encode_key(receipt.key), encoding.encode_receipt(graph, receipt)
        self._link.run("amend", self._keys.history(graph.id), key, receipt.version, sealed)

    def find_items(self, graph: Manifest, collection: str, keys: Sequence[bytes]) -> list[bytes | None]:
        found = dict(self._read_items(graph, collection, "keys", *keys))
        return [found.get(key) for key in keys]

    def scan_items(self, graph: Manifest, collection: str, start: bytes, end: bytes | None, limit: int) -> list[Item]:
        return self._read_items(graph, collection, "range", b"[" + start, b"+" if end is None else b"(" + end, limit)

    def _read_items(self, graph: Manifest, collection: str, how: str, *which: Argument) -> list[Item]:
        if (collection_id := graph.collections.get(collection)) is None:
            return []
        keys = [self._keys.graphs, *self._keys.collection(collection_id)]
        edition, *found = self._link.run("items", keys, graph.name, how, *which)
        if edition.decode(errors="replace") != graph.edition:
            require_named(graph, collection, self.manifest(graph.name, graph))
        unseal, items = encoding.ItemSeals(collection_id).unseal, zip(found[::2], found[1::2], strict=True)
        with self._decoding():
            # A key that the range lists must have a value.
            return [(key, unseal(key, sealed)) for key, sealed in items if sealed is not None or how == "range"]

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
        if writer is None or writer.thread != threading.get_ident() or not commit.continued or not commit.entries:
            keys, arguments = plan_commit(self._keys, commit, self._bases.staged_collections)
            return self._link.run("commit", keys, *arguments)
        keys, arguments = plan_commit(self._keys, commit, self._bases.staged_collections, leaving=writer.id)
        # Noted beforehand, since a heartbeat that crosses the commit joins the queue again.
        writer.may_be_queued, outcome = False, None
        try:
            outcome = self._link.run("commit", keys, *arguments)
        finally:
            if outcome != b"done":
                writer.may_be_queued = True
        return outcome

    def commit(self, commit: Commit) -> bool:
        outcome = self._send(commit)
        if outcome == b"lease":
            raise self._bases.interrupted()
        if outcome == b"format":
            self._check_format(self._link.call("HGET", self._keys.graphs, FORMAT_FIELD))
        if outcome == b"done" and dropped_by(commit):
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

    def stage_items(self, items: Iterable[tuple[bytes, bytes | None]], /) -> AbstractContextManager[str]:
        self.check()
        return self._bases.stage_items(items)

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
