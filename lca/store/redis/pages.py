"""How a base's rows lie in Redis. Part of the store's format.

A vertex's key gives its page, a few hundred bytes of rows. Every page is written, even an empty one, so a lost page
can be told from a label that is not a vertex. A shard is one Redis hash of consecutive pages.
Since format 2, the pages of a directory follow those of the rows.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import orjson
from numpy.typing import NDArray

from lca.errors import TooLargeError
from lca.graphs.adjacency import Adjacency
from lca.graphs.sources.packed import RowPacker, unpack_rows
from lca.graphs.workspace import Spill, Workspace
from lca.store import encoding
from lca.store.protocol import BaseGoneError
from lca.store.redis import directory
from lca.store.redis.keys import Keys
from lca.store.redis.link import Command, Link

PAGE_BYTES = 512
# Redis's default proto-max-bulk-len.
LARGEST_PAGE_BYTES = 512 * 2**20
PAGES_PER_TRIP = 4096
# A page holds at least a whole row, so the pages of a dense graph are large, and fewer go in one round trip.
BYTES_PER_TRIP, PAGES_IN_FIRST_TRIP = 4 * 2**20, 64
SAMPLE_PAGES = 16
# What a cache takes to find a row by its key.
CACHE_BYTES_PER_ROW = 64


class Layout(NamedTuple):
    pages: int
    shard_pages: int
    vertices: int
    has_text: bool
    directory_pages: int = 0
    has_marks: bool = False
    has_capacities: bool = False
    has_arrivals: bool = False
    has_holds: bool = False

    @classmethod
    def choose(cls, adjacency: Adjacency) -> "Layout":
        pages = max(1, min(int(RowPacker(adjacency).sizes.sum()) // PAGE_BYTES, adjacency.vertices))
        # More shards spread better over a cluster, and fewer take fewer commands for a frontier.
        shards = math.ceil(math.sqrt(pages / 128))
        directory_pages = directory.page_count(adjacency.vertices)
        return cls(
            pages,
            math.ceil((pages + directory_pages) / shards),
            adjacency.vertices,
            has_text=adjacency.integers < adjacency.vertices,
            directory_pages=directory_pages,
            has_marks=len(adjacency.mark_owners) > 0,
            has_capacities=len(adjacency.capacities) > 0,
            has_arrivals=len(adjacency.arrivals) > 0,
            has_holds=len(adjacency.held_neighbors) > 0,
        )

    @property
    def all_pages(self) -> int:
        return self.pages + self.directory_pages

    def fits(self, size: int) -> bool:
        """Whether a cache holds all its rows in about this many bytes. With a page for each row, that is not known."""
        return self.pages < self.vertices and self.pages * PAGE_BYTES + self.vertices * CACHE_BYTES_PER_ROW <= size

    @classmethod
    def decode(cls, base_id: str, sealed: object) -> "Layout":
        return cls(**orjson.loads(encoding.unseal(f"the layout of base {base_id}", sealed)))

    def encode(self, base_id: str) -> bytes:
        return encoding.seal(f"the layout of base {base_id}", orjson.dumps(self._asdict()))

    def pages_of(self, keys: NDArray[np.uint64]) -> NDArray[np.uint64]:
        return (keys >> np.uint64(32)) * np.uint64(self.pages) >> np.uint64(32)


class Pages:
    """The rows of one base."""

    def __init__(self, link: Link, keys: Keys, base_id: str, layout: Layout) -> None:
        self._link, self.base_id, self.layout = link, base_id, layout
        shards = math.ceil(layout.all_pages / layout.shard_pages)
        self._shards = [keys.shard(base_id, number) for number in range(shards)]

    def _place(self, page: int) -> str:
        return f"page {page} of base {self.base_id}"

    def _by_shard(self, pages: Sequence[int]) -> Iterator[tuple[str, Iterator[int]]]:
        for number, group in itertools.groupby(pages, lambda page: page // self.layout.shard_pages):
            yield self._shards[number], group

    def write(self, adjacency: Adjacency) -> None:
        by_key, packer = np.argsort(adjacency.keys), RowPacker(adjacency)
        first_rows = np.searchsorted(
            self.layout.pages_of(adjacency.keys[by_key]), np.arange(self.layout.pages + 1, dtype=np.uint64)
        )
        starts = np.concatenate([[0], np.cumsum(packer.sizes[by_key])])[first_rows]
        if np.diff(starts).max() + encoding.SEAL_BYTES > LARGEST_PAGE_BYTES:
            raise TooLargeError("a vertex has more neighbours than fit in the 512 MiB of one Redis value.")
        first = 0
        while first < self.layout.pages:
            end = min(
                first + PAGES_PER_TRIP, self.layout.pages, int(starts.searchsorted(starts[first] + BYTES_PER_TRIP))
            )
            bounds = (starts[first : end + 1] - starts[first]).tolist()
            rows = packer.pack(by_key[first_rows[first] : first_rows[end]]).data
            self._write_pages(range(first, end), [rows[a:b] for a, b in itertools.pairwise(bounds)])
            first = end
        encoded = directory.encode_pages(adjacency)
        for first in range(self.layout.pages, self.layout.all_pages, PAGES_PER_TRIP):
            bodies = list(itertools.islice(encoded, PAGES_PER_TRIP))
            self._write_pages(range(first, first + len(bodies)), bodies)

    def _write_pages(self, pages: range, bodies: Sequence[memoryview | bytes]) -> None:
        commands: list[Command] = []
        for shard, group in self._by_shard(pages):
            pairs = ((b"%d" % page, encoding.seal(self._place(page), bodies[page - pages.start])) for page in group)
            commands.append(["HSET", shard, *itertools.chain.from_iterable(pairs)])
        self._link.call_all(commands)

    def complete(self) -> bool:
        """A node that restarted, or was flushed, may have lost pages that it had taken."""
        return bool(sum(self._link.call_all([("HLEN", shard) for shard in self._shards])) == self.layout.all_pages)

    def free(self) -> None:
        self._link.call_all([("UNLINK", shard) for shard in self._shards])

    def _read(self, pages: Sequence[int]) -> Iterator[bytes]:
        """`pages` are in order. Gives their rows, a round trip at a time."""
        return map(b"".join, self._trips(pages))

    def _read_all(self, pages: range) -> Iterator[bytes]:
        """As `_read`, in bounded memory. Each round trip is sized by the pages that came before."""
        done, size, count = 0, 0, PAGES_IN_FIRST_TRIP
        while done < len(pages):
            rows = b"".join(self._read(pages[done : done + count]))
            yield rows
            done, size = done + count, size + len(rows)
            count = min(PAGES_PER_TRIP, 1 + BYTES_PER_TRIP * done // (size + 1))

    def _trips(self, pages: Sequence[int]) -> Iterator[list[bytes]]:
        for at in range(0, len(pages), PAGES_PER_TRIP):
            some = pages[at : at + PAGES_PER_TRIP]
            # redis-py takes several times as long to encode a number.
            replies = self._link.call_all(
                [("HMGET", shard, *[b"%d" % page for page in group]) for shard, group in self._by_shard(some)]
            )
            found = list(itertools.chain.from_iterable(replies))
            if None in found:
                raise BaseGoneError(f"{self._place(some[found.index(None)])} is missing from the {self._link.address}")
            try:
                yield list(map(encoding.unseal, map(self._place, some), found))
            except encoding.BadValueError as error:
                raise self._link.damaged(error) from None

    def rows(self, keys: NDArray[np.uint64]) -> Iterator[bytes]:
        return self._read(sorted(set(self.layout.pages_of(keys).tolist())))

    def rows_from(self, first: int, count: int) -> bytes:
        """Of this many pages, or of all that are left."""
        return b"".join(self._read(range(first, min(first + count, self.layout.pages))))

    def some_rows(self, random: np.random.Generator) -> bytes:
        pages = random.choice(self.layout.pages, min(SAMPLE_PAGES, self.layout.pages), replace=False)
        return b"".join(self._read(sorted(pages.tolist())))

    def rows_by_key(self, first: int, last: int) -> Iterator[bytes]:
        """Includes the rows whose key's upper 32 bits are from `first` to `last`."""
        return self._read_all(range(first * self.layout.pages >> 32, (last * self.layout.pages >> 32) + 1))

    def directory_root(self) -> directory.Root:
        return directory.Root(next(self._read([self.layout.pages])))

    def directory_leaves(self, leaves: Sequence[int]) -> Iterator[bytes]:
        return itertools.chain.from_iterable(self._trips([self.layout.pages + 1 + leaf for leaf in leaves]))

    def adjacency(self, workspace: Workspace) -> Adjacency:
        held, spill = bytearray(), None
        for rows in self._read_all(range(self.layout.pages)):
            held += rows
            if spill or not workspace.fits(len(held)):
                spill = spill or Spill(np.uint8)
                spill.append(np.frombuffer(held, np.uint8))
                held = bytearray()
        return unpack_rows(spill.array() if spill else np.frombuffer(held, np.uint8), self.layout.vertices, workspace)
