"""What every store does alike with the items of a collection, and reading a collection of any size."""

from collections.abc import Iterable, Iterator

from lca.store.manifest import Manifest
from lca.store.protocol import BaseGoneError, Item, Store

# One step of a large write or read. It holds the store's other users up for some milliseconds.
ITEMS_PER_STEP, BYTES_PER_STEP = 5000, 2**21


def in_steps(changes: Iterable[tuple[bytes, bytes | None]]) -> Iterator[dict[bytes, bytes | None]]:
    step: dict[bytes, bytes | None] = {}
    size = 0
    for key, value in changes:
        step[key] = value
        size += len(key) + len(value or b"")
        if len(step) >= ITEMS_PER_STEP or size >= BYTES_PER_STEP:
            yield step
            step, size = {}, 0
    if step:
        yield step


def require_named(graph: Manifest, collection: str, now: Manifest | None) -> None:
    """`now` is the graph's manifest, read no earlier than the items."""
    if now is None or now.collections.get(collection) != graph.collections[collection]:
        raise BaseGoneError(f"its collection {collection} has been replaced")


def every_item(
    store: Store, graph: Manifest, collection: str, start: bytes = b"", end: bytes | None = None
) -> Iterator[Item]:
    """Those with `start <= key < end`, read a step at a time. Each step sees the latest commit."""
    limit = 64
    while True:
        step = store.scan_items(graph, collection, start, end, limit)
        yield from step
        if len(step) < limit:
            return
        start, size = step[-1][0] + b"\0", sum(len(key) + len(value) for key, value in step)
        limit = max(1, min(4 * limit, ITEMS_PER_STEP, limit * BYTES_PER_STEP // (size + 1)))
