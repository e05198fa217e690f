"""Commits any number of changes to a graph's collections, all or nothing."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from itertools import chain, islice

from lca.engine.catalog import Catalog
from lca.store.items import every_item
from lca.store.manifest import Manifest
from lca.store.protocol import LogEntry, Receipt

# A step holds up the store's other writers, and in Redis its readers too, but staging copies the whole collection.
# In process, a step takes the decisions of the largest edit, so that a series of those does not take quadratic time.
MOST_IN_PROCESS, MOST_ELSEWHERE = 600_001, 100_000
# Work of a collection's size is done before the graph's turn. After losing to so many rivals, it is done in the turn.
TRIES_OUTSIDE_TURN = 3

Changes = Iterable[tuple[bytes, bytes | None]]
"""Keys with their new values, or with None to remove them. A key's last value counts."""


def commit_with_items(
    catalog: Catalog,
    old: Manifest,
    new: Manifest,
    changes: Mapping[str, Changes],
    entries: Sequence[LogEntry] = (),
    receipts: Sequence[Receipt] = (),
) -> None:
    """In the graph's turn. `changes` are by collection. One that has too many is staged anew, in bounded memory."""
    most = MOST_IN_PROCESS if catalog.store.rows_in_process else MOST_ELSEWHERE
    small: dict[str, dict[bytes, bytes | None]] = {}
    large: dict[str, Iterator[tuple[bytes, bytes | None]]] = {}
    for name, some in changes.items():
        rest = iter(some)
        if len(first := list(islice(rest, most + 1))) > most:
            large[name] = chain(every_item(catalog.store, old, name), first, rest)
        elif first:
            small[name] = dict(first)
    if not large:
        catalog.commit(old, new, entries, receipts, small)
        return
    with ExitStack() as stack:
        staged = {name: stack.enter_context(catalog.store.stage_items(items)) for name, items in large.items()}
        catalog.commit(old, new.revised(collections=new.collections | staged), entries, receipts, small)
