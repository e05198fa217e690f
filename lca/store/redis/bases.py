"""The life of a base or a staged collection in Redis: leased while written, named by a commit, condemned, and freed.

Each is listed before its first key is written and until its last is gone, so no key is ever lost track of.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from lca.errors import StoreUnavailableError
from lca.graphs.adjacency import Adjacency
from lca.store.encoding import BadValueError
from lca.store.items import in_steps
from lca.store.manifest import new_id
from lca.store.protocol import BaseGoneError
from lca.store.redis.cache import RedisBase, RowCache
from lca.store.redis.commit_plan import item_arguments
from lca.store.redis.heartbeat import Heartbeat
from lca.store.redis.keys import Keys
from lca.store.redis.link import Link
from lca.store.redis.pages import Layout, Pages

LEASE_MILLISECONDS, HOLD_MILLISECONDS = 60_000, 10_000


def _after_steps(count: int) -> str:
    """What a collection is listed with, in the place of a layout. A Redis that restarts may lose its last writes."""
    return f"items {count}"


class Bases:
    def __init__(self, link: Link, keys: Keys, heartbeat: Heartbeat, cache_bytes: int) -> None:
        self._link, self._keys, self._heartbeat = link, keys, heartbeat
        self._lists = [keys.bases, keys.leases]
        self.cache = RowCache(cache_bytes)
        self.staged_collections: dict[str, str] = {}
        """How each that this process is writing must be listed, if Redis has lost none of its steps."""

    def open(self, base_id: str) -> RedisBase:
        if (sealed := self._link.call("HGET", self._keys.bases, base_id)) is None:
            raise BaseGoneError(f"base {base_id} is missing from the {self._link.address}")
        try:
            return RedisBase(Pages(self._link, self._keys, base_id, Layout.decode(base_id, sealed)), self.cache)
        except BadValueError as error:
            raise self._link.damaged(error) from None

    @contextmanager
    def stage(self, adjacency: Adjacency) -> Iterator[str]:
        self.sweep()
        base_id = new_id()
        pages = Pages(self._link, self._keys, base_id, Layout.choose(adjacency))
        lease = partial(self._link.run, "lease", self._lists, base_id, LEASE_MILLISECONDS)
        try:
            lease(pages.layout.encode(base_id))
            with self._heartbeat.repeating(lease):
                pages.write(adjacency)
                if not pages.complete():
                    raise self.interrupted()
                yield base_id
        finally:
            with suppress(StoreUnavailableError):
                self.sweep(base_id)
                # If this process stalled and lost its lease, it wrote on after another had freed the base.
                if not self._link.call("HEXISTS", self._keys.bases, base_id):
                    pages.free()

    @contextmanager
    def stage_items(self, items: Iterable[tuple[bytes, bytes | None]]) -> Iterator[str]:
        self.sweep()
        collection_id = new_id()
        keys = [*self._lists, *self._keys.collection(collection_id)]
        lease = partial(self._link.run, "lease", self._lists, collection_id, LEASE_MILLISECONDS)
        listed = self.staged_collections
        listed[collection_id] = _after_steps(0)
        try:
            lease(listed[collection_id])
            with self._heartbeat.repeating(lease):
                for done, step in enumerate(in_steps(items)):
                    listed[collection_id] = _after_steps(done + 1)
                    listings = _after_steps(done), listed[collection_id]
                    if not self._link.run(
                        "stage", keys, collection_id, *listings, *item_arguments(collection_id, step)
                    ):
                        raise self.interrupted()
                yield collection_id
        finally:
            del listed[collection_id]
            with suppress(StoreUnavailableError):
                self.sweep(collection_id)

    @contextmanager
    def holding(self, base_ids: Iterable[str]) -> Iterator[None]:
        """Where Redis refuses the hold, the block runs without one."""
        hold = " ".join([*base_ids, new_id()])
        renew = partial(self._link.run, "hold", [self._keys.holds], hold, HOLD_MILLISECONDS)
        with suppress(StoreUnavailableError):
            renew()
        try:
            with self._heartbeat.repeating(renew):
                yield
        finally:
            with suppress(StoreUnavailableError):
                self._link.call("ZREM", self._keys.holds, hold)
                self.sweep()

    def interrupted(self) -> StoreUnavailableError:
        return StoreUnavailableError(
            f"the {self._link.address} lost rows of the graph while they were being written. "
            "Nothing was changed. Try again."
        )

    def sweep(self, *given_up: str) -> None:
        """Free what commits have dropped, what dead processes left, and those of `given_up` that no commit named."""
        for raw_id, sealed in self._link.run("condemn", [*self._lists, self._keys.holds], *given_up):
            base_id = raw_id.decode(errors="replace")
            with suppress(BadValueError):
                Pages(self._link, self._keys, base_id, Layout.decode(base_id, sealed)).free()
            self._link.call("UNLINK", *self._keys.collection(base_id))
            self.cache.forget(base_id)
            self._link.call("HDEL", self._keys.bases, raw_id)
            self._link.call("ZREM", self._keys.leases, raw_id)
