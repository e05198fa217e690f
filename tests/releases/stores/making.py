"""How the stores here were made. It reaches into release 0.2.0, so it runs only with that release installed:

python -m tests.releases.stores.making
"""

import json
import shutil
import tarfile
import tempfile
from pathlib import Path
from unittest import mock

import lca
from tests.redis_servers import running_redis
from tests.releases.stores import contents
from tests.releases.stores.contents import ROWS, write
from tests.store.released import FORMATS, anonymous, dump_redis, restore_redis

VIEWS = {
    "high": {"algorithm": "weighted-matching", "index": True, "capacity": 2},
    "entities": {"algorithm": "average-clustering", "threshold": 0.4},
    "components": {"algorithm": "components", "min_weight": 0.6},
}
PATH = [(1, 2, 0.5), (2, 3, 0.75), (3, 7, 1.0)]
CENTURY = 100 * 365 * 24 * 3600


def _create(db, name, data, **options):
    graph = db.create_graph(name, data, **options)
    for view, definition in VIEWS.items():
        graph.create_view(view, **definition)
    return graph


def _write(db, *keys):
    for key in keys:
        write(db, key)


def _every_kind_of_version(location):
    with lca.open(location) as db:
        graph = _create(db, "versions", ROWS, bipartite=True)
        graph.create_view("best", "optimal-assignment", capacity={"left": 1, "right": 2})
        graph.create_view("deleted", "vertex-cover")
        _write(db, "marks", "no-views", "noted")
        graph.delete_view("deleted")
    with lca.open(location, compact_after=1) as db:
        _write(db, "new-base")
    with lca.open(location) as db:
        _write(db, "logged-sync")
    with lca.open(location, max_edit_edges=5) as db:
        _write(db, "abridged-sync")
        # As if the process died each time between the commit and the differences.
        with mock.patch("lca.engine.writes.completions.Completions.add"):
            _write(db, "pending-edit", "pending-abridged-revert")
            # Otherwise this key would be gone a day after the store was saved.
            with mock.patch("lca.engine.writes.receipts.IDLE_KEY_SECONDS", CENTURY):
                _write(db, "no-version")
            _write(db, "before-revert", "pending-logged-revert")


def _toruses(location):
    with lca.open(location) as db:
        _write(db, "over-first-patch")
        _create(db, "patched-torus", PATH)
        _write(db, "before-torus")
        db.create_graph("patched-torus", lca.Torus([4, 5]), replace=True)
        _write(db, "over-patch")
        _create(db, "folded-torus", lca.Torus([4, 5]))
        huge = db.create_graph("huge-torus", lca.Torus([1_000_000, 500_000]))
        _write(db, "into-huge-arrays")
        huge.compact()
        _write(db, "over-huge-arrays")
    for key in "into-arrays", "into-more-arrays":
        with lca.open(location, compact_after=1) as db:
            _write(db, key)
    with lca.open(location) as db:
        _write(db, "over-arrays")


def _keys_that_outlast_versions(location):
    with lca.open(location) as db:
        _create(db, "replaced", PATH)
        _write(db, "before-replace")
        db.create_graph("replaced", [(1, 3, 0.5), (3, 4, 0.25), (2, 4, 1.0)], replace=True)
        _write(db, "after-replace")
        graph = _create(db, "erased", [*PATH, ("secret", 1, 2.0)])
        _write(db, "erased")
        graph.compact()
    with lca.open(location, keep_versions=1) as db:
        _create(db, "short", PATH)
        _write(db, "version-expired", "version-expired-too", "version-kept")


def _fill(location):
    with lca.open(location) as db:
        _write(db, "after-upgrade")
    _every_kind_of_version(location)
    _toruses(location)
    _keys_that_outlast_versions(location)


def _save(kind, folder, location):
    """`folder` has a copy of the store already, so asking leaves no trace in what is saved."""
    with lca.open(location) as db:
        answers = {"graphs": contents.graphs(db), "versions": contents.versions(db), "retries": contents.retries(db)}
        assert contents.graphs(db) == answers["graphs"], "a retry was taken for a new write"
    (folder / "answers.json").write_text(json.dumps(answers))
    with tarfile.open(Path(__file__).with_name(f"0.2.0-{kind}.tar.xz"), "x:xz") as archive:
        for path in sorted(folder.iterdir()):
            archive.add(path, path.name, filter=anonymous)


def save_folder(scratch):
    with tarfile.open(FORMATS / "1" / "folder.tar.xz") as archive:
        archive.extractall(scratch, filter="data")
    _fill(scratch / "store")
    shutil.copytree(scratch / "store", scratch / "saved" / "store")
    _save("folder", scratch / "saved", scratch / "store")


def save_redis(scratch):
    with running_redis(scratch) as server, server.client() as client:
        restore_redis(client, json.loads((FORMATS / "1" / "redis.json").read_text()))
        _fill(server.url)
        (scratch / "saved").mkdir()
        (scratch / "saved" / "redis.json").write_text(json.dumps(dump_redis(client), indent=1))
        _save("redis", scratch / "saved", server.url)


if __name__ == "__main__":
    assert lca.__version__ == "0.2.0"
    for save in save_folder, save_redis:
        with tempfile.TemporaryDirectory() as scratch:
            save(Path(scratch))
