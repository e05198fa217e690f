"""The stores in `formats/`, which every later release must open, and how they were made.

`python -m tests.store.released` adds those of a new format version. It never overwrites one.
"""

import base64
import json
import tarfile
import tempfile
from contextlib import closing
from pathlib import Path

import networkx as nx

import lca
from lca.settings import Settings
from lca.store import encoding, open_store
from lca.store.copy import copy_graphs
from tests.redis_servers import running_redis
from tests.store import released_2, released_3

FORMATS = Path(__file__).parent / "formats"
LOADED = nx.circulant_graph(40, [1, 5])
LOADED.add_weighted_edges_from([(0, "größe", 0.25), ("007", 7, 3), (-(2**63), 2**63 - 1, -1), ("007", "größe", 1)])
LOADED.add_node("lone")
EDITS = [
    {"add": [(1, 20)]},
    {"remove": [(0, 1)], "add": [(0, "new", 0.5), (2, 3, 9)], "idempotency_key": "second"},
    {"remove_vertices": [9, "lone"], "add_vertices": ["other"], "idempotency_key": "third"},
]
VIEWS = {
    "indexed": {"algorithm": "greedy-matching", "seed": 2**64 - 1, "index": True},
    "better": {"algorithm": "augmenting-matching", "phases": 3, "degree_threshold": 5},
    "clusters": {"algorithm": "pivot-clustering", "seed": 5, "index": True},
    "forest": {"algorithm": "spanning-forest"},
}
ASKED = [0, 1, 2, 3, 4]
SHAPE, TORUS_EDITS = (4, 5), [{"remove": [(0, 1)], "add": [(0, "a")]}, {"add": [(2, 8)]}]


def fill(folder):
    """Version 0 expires, a base is at version 1, and the log has the rest. Gives the cursor of version 2."""
    with lca.open(folder) as db:
        graph, torus = db.create_graph("g", LOADED), db.create_graph("torus", lca.Torus(SHAPE))
        for name, view in VIEWS.items():
            graph.create_view(name, **view)
        cursors = [graph.edit(**edit).cursor for edit in EDITS]
        graph.compact(keep=3)
        graph.view().vertices(ASKED)
        for edit in TORUS_EDITS:
            torus.edit(**edit)
        torus.compact(keep=2)
        return cursors[1]


def _text(name):
    """JSON has no bytes, and the name of a field or a member need not be UTF-8."""
    return name.decode(errors="surrogateescape")


def _bytes(name):
    return name.encode(errors="surrogateescape")


def dump_redis(client):
    """Hashes and sorted sets. The last minute's writes are left out."""
    lasting = [key for key in sorted(client.keys("*")) if not key.endswith(b":writes")]
    return {
        key.decode(): {_text(field): base64.b64encode(value).decode() for field, value in client.hgetall(key).items()}
        if client.type(key) == b"hash"
        else [[_text(member), score] for member, score in client.zrange(key, 0, -1, withscores=True)]
        for key in lasting
    }


def restore_redis(client, dump):
    for key, held in dump.items():
        if isinstance(held, dict):
            client.hset(key, mapping={_bytes(field): base64.b64decode(value) for field, value in held.items()})
        else:
            client.zadd(key, {_bytes(member): score for member, score in held})


def anonymous(member):
    return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


def main():
    (target := FORMATS / str(encoding.FORMAT)).mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch, running_redis(scratch) as server, server.client() as client:
        (target / "cursor.txt").write_text(fill(folder := Path(scratch, "store")) + "\n")
        released_2.fill(folder, Path(scratch, "shop.sqlite"))
        released_3.fill(folder)
        with closing(open_store(folder, Settings())) as old, closing(open_store(server.url, Settings())) as new:
            copy_graphs(old, new)
        (target / "redis.json").write_text(json.dumps(dump_redis(client), indent=1) + "\n")
        with tarfile.open(target / "folder.tar.xz", "w:xz") as archive:
            archive.add(folder, "store", filter=anonymous)


if __name__ == "__main__":
    main()
