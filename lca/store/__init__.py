"""Where graphs are kept: one protocol, with a folder, memory and Redis behind it."""

import os
import re
from pathlib import Path

from lca.errors import InvalidRequestError
from lca.graphs.workspace import Workspace
from lca.labels import show
from lca.settings import Settings
from lca.store.protocol import Store

REDIS_SCHEMES = ("redis", "rediss", "redis+cluster", "rediss+cluster")
# A Redis URL that lacks its slashes, such as redis:6379, must not become a folder.
_URL = re.compile(r"\s*([a-z][a-z0-9+.-]*(?=://)|rediss?(?:\+cluster)?(?=:))", re.IGNORECASE)
_CHOICES = "A store is a folder, ':memory:', or a URL that starts with redis://, rediss:// or redis+cluster://."


def open_store(location: str | os.PathLike[str], settings: Settings) -> Store:
    """The store at `location`, which is created if it is not there."""
    place = os.fspath(location) if isinstance(location, os.PathLike) else location
    if not isinstance(place, str) or not place or "\0" in place:
        raise InvalidRequestError(f"{show(place)} is not a store. {_CHOICES}")
    if place == ":memory:":
        from lca.store.embedded.memory import MemoryStore

        return MemoryStore(Workspace(settings.work_bytes))
    if url := _URL.match(place):
        if url[1].lower() not in REDIS_SCHEMES:
            raise InvalidRequestError(f"there is no store of the kind {url[1]}://. {_CHOICES}")
        from lca.store.redis.store import RedisStore

        return RedisStore(place.strip(), settings)
    from lca.store.embedded.folder import FolderStore

    return FolderStore(Path(place), Workspace(settings.work_bytes))


def is_absent(location: str) -> bool:
    """Whether opening this store would lay out a new one in a folder."""
    if location in ("", ":memory:") or _URL.match(location):
        return False
    from lca.store.embedded.folder import is_blank

    return is_blank(Path(location))
