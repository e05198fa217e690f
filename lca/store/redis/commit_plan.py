"""Works out what a commit must write and free, as the keys and arguments of its script."""

import time
from collections.abc import Sequence

import orjson

from lca.errors import TooLargeError
from lca.store import encoding
from lca.store.commits import Commit
from lca.store.protocol import LogEntry, Manifest, Receipt, new_id
from lca.store.redis.keys import Keys
from lca.store.redis.link import Argument
from lca.store.usage import stored_bases, view_ids

# Half of Redis's default client-query-buffer-limit, past which it hangs up without a word.
LARGEST_COMMIT_BYTES = 512 * 2**20


def plan_commit(keys: Keys, commit: Commit, leaving: str = "") -> tuple[list[str], list[Argument]]:
    """`leaving` is a writer whose turn ends with the commit."""
    (old, new, entries, receipts, new_history), graph = commit, commit.graph
    kept = None if new_history else old
    new_views, old_views = view_ids(new) - view_ids(kept), view_ids(old) - (set() if new_history else view_ids(new))
    first = graph.bases[0].version
    entries = [entry for entry in entries if entry.version > first]
    plan = {
        "id": new_id(),
        "name": graph.name,
        "format": encoding.FORMAT,
        "upgrades": not commit.only_frees,
        "stamp": old.stamp if old else "",
        "named_bases": sorted(stored_bases(new) - stored_bases(old)),
        "dropped_bases": sorted(stored_bases(old) - stored_bases(new)),
        "new_views": len(new_views),
        "entries": len(entries),
        "trim_after": kept.bases[0].version if kept else first,
        "trim_until": first,
        "expired": str(graph.receipts_from - 1),
        "most_freed": commit.most_receipts_freed,
        "second": str(int(time.time())),
        "leaving": leaving,
        "frees": new is None or not (new_history or entries or receipts or new_views),
    }
    names = [keys.graphs, keys.writes, keys.leases, *keys.history(graph.id), keys.turn(graph.name)]
    names += [keys.counts(graph.name, view_id) for view_id in (*new_views, *old_views)]
    names += keys.history(old.id) if old and new_history else []
    manifest = new.stamp.encode() + b"\n" + encoding.encode_manifest(new) if new else b""
    return names, [orjson.dumps(plan), manifest, *_history(graph, entries, receipts)]


def _history(graph: Manifest, entries: Sequence[LogEntry], receipts: Sequence[Receipt]) -> list[Argument]:
    if sum(len(entry.delta) for entry in entries) + sum(len(each.answer) for each in receipts) > LARGEST_COMMIT_BYTES:
        raise TooLargeError(
            f"the edits of {graph.name} are more than the 512 MiB that Redis takes in one write. "
            "Split the edit, or compact the graph before copying it."
        )
    arguments: list[Argument] = []
    for entry in entries:
        arguments += (entry.version, encoding.encode_entry(graph, entry))
    for receipt in receipts:
        arguments += (encoding.encode_key(receipt.key), receipt.version, encoding.encode_receipt(graph, receipt))
        arguments += (int(receipt.pending), receipt.expires or 0)
    return arguments
