"""Handles that travel to other processes. A pickle holds where the store is, and the copy opens it on first use."""

import os
import uuid
import weakref
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from lca.engine.core import Engine
from lca.errors import StoreUnavailableError, UnsupportedError
from lca.labels import show
from lca.settings import Settings
from lca.store import is_absent, open_store


@dataclass(frozen=True)
class StoreAddress:
    """What another process needs to open the same store. `id` is that of one call of `lca.open`."""

    location: str
    settings: Settings
    id: str = field(default_factory=lambda: uuid.uuid4().hex)

    def open(self) -> Engine:
        if is_absent(self.location):
            raise StoreUnavailableError(
                f"there is no store in {show(self.location)} on this machine. Every process needs that folder at the "
                "same path. Across machines, keep the graphs in Redis, or use a client."
            )
        engine = Engine(open_store(self.location, self.settings), self.settings)
        _addresses[engine] = self
        return engine


_addresses: weakref.WeakKeyDictionary[Engine, StoreAddress] = weakref.WeakKeyDictionary()
# The copies in one process share an engine, and so its open files and cached rows, for as long as any of them lives.
_shared: weakref.WeakValueDictionary[str, Engine] = weakref.WeakValueDictionary()
os.register_at_fork(after_in_child=_shared.clear)


def remember_address(engine: Engine, location: str | os.PathLike[str]) -> None:
    """Makes the engine's handles picklable, if other processes can reach its store."""
    if (place := os.fspath(location)) != ":memory:":
        # Of all stores, only a folder has its rows in process. Another process may start in another directory.
        place = str(Path(place).expanduser().absolute()) if engine.store.rows_in_process else place
        _addresses[engine] = StoreAddress(place, engine.settings)


class EngineHandle:
    """What `Database`, `Graph` and `View` are. The original is given its `_engine`, and a copy finds one."""

    _address: StoreAddress

    @cached_property
    def _engine(self) -> Engine:
        # Not while unpickling: a scheduler that only passes the handle on may have no way to the store.
        return self._reopen()

    def _reopen(self) -> Engine:
        return _shared.get(self._address.id) or _shared.setdefault(self._address.id, self._address.open())

    def _graph_name(self) -> str | None:
        return None

    def __getstate__(self) -> dict[str, Any]:
        state = vars(self).copy()
        if (engine := state.pop("_engine", None)) is None:
            return state
        if engine not in _addresses:
            raise UnsupportedError(
                "a store in memory belongs to this process, so its handles cannot be pickled. Open a folder or Redis."
            )
        if (graph := self._graph_name()) is not None and engine.is_attached(graph):
            raise UnsupportedError(
                f"the graph {show(graph)} is attached to this process alone, so it cannot be pickled. "
                "Attach it in each process, or load it with create_graph."
            )
        return state | {"_address": _addresses[engine]}

    def __copy__(self) -> Self:
        copy = object.__new__(type(self))
        vars(copy).update(vars(self))
        return copy
