"""A saved store is one archive: a folder or the keys of a Redis, and what the release answered from it."""

import json
from pathlib import Path

from tests.archives import extract
from tests.store.released import restore_redis

HERE = Path(__file__).parent


def unpack(kind, folder, redis_server=None):
    """Gives the store's location, and the saved answers."""
    extract(HERE / f"0.2.0-{kind}.tar.xz", folder)
    answers = json.loads((folder / "answers.json").read_text())
    _correct(answers)
    if kind == "folder":
        return folder / "store", answers
    with redis_server.client() as client:
        restore_redis(client, json.loads((folder / "redis.json").read_text()))
    return redis_server.url, answers


def _correct(answers):
    """The release exported a torus's vertex that had been removed and added again as edgeless, with a capacity."""
    export = answers["versions"]["folded-torus, version 3: export"]
    export |= {"vertices": ["lone"], "capacities": [[12, 3], ["a", 0]]}
