"""Writes a folder and a Redis with their answers, or checks those that another processor wrote. `make arm` runs both.

python -m tests.kernel.portable_stores write FOLDER
python -m tests.kernel.portable_stores read FOLDER
"""

import json
import platform
import sys
import tempfile
from pathlib import Path

import numpy as np

import lca
from lca.kernel import ranks
from tests.redis_servers import running_redis
from tests.releases.answers import GRAPHS, NEED_TWO_SIDES, VIEWS
from tests.releases.stores import contents

# Keys in a row crowd the stored table of labels, which is then salted.
CROWDING = ranks.key_integers(np.arange(1100, dtype=np.uint64)).reshape(-1, 2)


def fill(db):
    """Bases with indexes and marks, and a log of edits after them."""
    for title, rows in GRAPHS.items():
        graph = db.create_graph(title.replace(" ", "-"), rows)
        for name, (algorithm, parameters) in VIEWS.items():
            if algorithm != "st-cut" and (algorithm not in NEED_TWO_SIDES or title == "two sides"):
                graph.create_view(name, algorithm, **parameters)
        graph.edit(pin=[rows[0][:2]], forbid=[rows[1][:2]], capacities={rows[2][1]: 2})
        graph.compact(keep=1)
        graph.edit(add=[(rows[3][0], "größe", 0.1)], remove=[rows[4][:2]])
    db.create_graph("torus", lca.Torus([4, 5])).edit(remove=[(0, 1)], add=[(0, "a")])
    db.create_graph("crowding", CROWDING)


def answers(location):
    with lca.open(location) as db:
        found = db.graph("crowding").view().edges(*CROWDING.T).member
        return {"graphs": contents.graphs(db), "versions": contents.versions(db), "found": int(found.sum())}


def write(folder, redis):
    folder.mkdir(parents=True)
    saved = {}
    for kind, location in ("folder", folder / "store"), ("redis", redis.url):
        with lca.open(location) as db:
            fill(db)
        saved[kind] = answers(location)
    with redis.client() as client:
        saved["keys"] = {key.hex(): dump.hex() for key in client.scan_iter() if (dump := client.dump(key))}
    (folder / "saved.json").write_text(json.dumps(saved | {"processor": platform.machine()}))


def read(folder, redis):
    saved = json.loads((folder / "saved.json").read_text())
    with redis.client() as client:
        for key, dump in saved["keys"].items():
            client.restore(bytes.fromhex(key), 0, bytes.fromhex(dump))
    for kind, location in ("folder", folder / "store"), ("redis", redis.url):
        assert answers(location) == saved[kind], kind
        count = len(saved[kind]["versions"])
        print(f"{kind}: written on {saved['processor']}, it gives the same {count} answers on {platform.machine()}.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, running_redis(Path(scratch)) as server:
        {"write": write, "read": read}[sys.argv[1]](Path(sys.argv[2]), server)
