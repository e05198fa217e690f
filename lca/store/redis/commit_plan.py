"""Works out what a commit must write and free, as the keys and arguments of its script."""

import time
from collections.abc import Mapping

import orjson

from lca.errors import TooLargeError
from lca.store import encoding
from lca.store.manifest import Manifest, new_id
from lca.store.protocol import Commit
from lca.store.redis.keys import Keys, head_field
from lca.store.redis.link import Argument
from lca.store.usage import collection_ids, stored_bases, view_ids

# Half of Redis's default client-query-buffer-limit, past which it hangs up without a word.
LARGEST_COMMIT_BYTES = 512 * 2**20


def plan_commit(
    keys: Keys, commit: Commit, staged: Mapping[str, str], leaving: str = ""
) -> tuple[list[str], list[Argument]]:
    """`staged` has the listing of each collection that this process leases. `leaving` is a writer whose turn ends."""
    old, new, kept, graph = commit.old, commit.new, commit.continued, commit.graph
    new_views, old_views = view_ids(new) - view_ids(kept), view_ids(old) - (view_ids(new) if kept else set())
    entries = [entry for entry in commit.entries if entry.version >= graph.oldest_entry]
    adds = entries or commit.receipts or commit.items or new_views
    newly_staged = {each: staged[each] for each in collection_ids(new) - collection_ids(old) if each in staged}
    plan = {
        "id": new_id(),
        "name": graph.name,
        "head_field": head_field(graph.name),
        "format": encoding.FORMAT,
        "stamp": old.stamp if old else "",
        "named": sorted((stored_bases(new) - stored_bases(old)).union(newly_staged)),
        "staged": newly_staged,
        "dropped": sorted(dropped_by(commit)),
        "new_views": len(new_views),
        "entries": len(entries),
        "receipts": len(commit.receipts),
        "items": [len(changes) for changes in commit.items.values()],
        "free_from": (kept or graph).oldest_entry,
        "free_until": graph.oldest_entry - 1,
        "expired": str(graph.oldest_receipt - 1),
        "most_freed": commit.most_receipts_freed,
        "second": str(int(time.time())),
        "leaving": leaving,
        "frees": new is None or (kept is not None and not adds),
    }
    names = [keys.graphs, keys.writes, keys.bases, keys.leases, *keys.history(graph.id), keys.turn(graph.name)]
    names += [key for collection in commit.items for key in keys.collection(graph.collections[collection])]
    names += [keys.counts(graph.name, view_id) for view_id in (*new_views, *old_views)]
    if old is not None and kept is None:
        names += keys.history(old.id)
    if old is not None and old.edition is None:
        names.append(keys.pending_receipts(old.id))

    arguments: list[Argument] = [orjson.dumps(plan), *_head_and_manifest(commit, new)]
    for entry in entries:
        key = b"" if entry.receipt is None else encoding.encode_key(entry.receipt.key)
        arguments += (entry.version, key, encoding.encode_entry(graph, entry))
    for receipt in commit.receipts:
        arguments += (encoding.encode_key(receipt.key), receipt.version, encoding.encode_receipt(graph, receipt))
        arguments.append(receipt.expires or 0)
    for collection, changes in commit.items.items():
        arguments += item_arguments(graph.collections[collection], changes)
    if sum(len(each) for each in arguments if isinstance(each, bytes)) > LARGEST_COMMIT_BYTES:
        raise TooLargeError(
            f"the edits of {graph.name} are more than the 512 MiB that Redis takes in one write. "
            "Split the edit, or compact the graph before copying it."
        )
    return names, arguments


def dropped_by(commit: Commit) -> set[str]:
    """The ids of the bases and collections that it leaves behind."""
    old, new = commit.old, commit.new
    return (stored_bases(old) | collection_ids(old)) - stored_bases(new) - collection_ids(new)


def _head_and_manifest(commit: Commit, new: Manifest | None) -> tuple[bytes, bytes]:
    """Each after a line with its id. No head deletes the graph, and no manifest leaves the stored one."""
    if new is None:
        return b"", b""
    head = f"{new.stamp}\n".encode() + encoding.encode_head(new)
    return head, b"" if commit.moves_head_only else f"{new.edition}\n".encode() + encoding.encode_manifest(new)


def item_arguments(collection_id: str, changes: Mapping[bytes, bytes | None]) -> list[Argument]:
    """Each key, and then its sealed value, which is empty to remove the key."""
    seal = encoding.ItemSeals(collection_id).seal
    return [part for key, value in changes.items() for part in (key, b"" if value is None else seal(key, value))]
