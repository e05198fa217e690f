"""Graphs that are a user's own functions. Their records and views are kept in this process's memory."""

from lca.engine.catalog import Catalog
from lca.engine.writes.loading import first_record, name_in_use
from lca.errors import InvalidRequestError, UnsupportedError
from lca.graphs.sources.callback import CallbackSource, Neighbors
from lca.labels import show
from lca.models import LoadReport
from lca.settings import Settings
from lca.store.embedded.memory import MemoryStore
from lca.store.protocol import Base, BaseGoneError, BaseRecord, new_id


def refusal(what: str) -> UnsupportedError:
    return UnsupportedError(
        f"an attached graph is read one vertex at a time, so it has no {what}. Load it with create_graph for that."
    )


class _Functions(MemoryStore):
    rows_in_process = False

    def __init__(self) -> None:
        super().__init__()
        self.by_name: dict[str, Neighbors] = {}

    def open_base(self, name: str, base: BaseRecord) -> Base:
        if (neighbors := self.by_name.get(name)) is None:
            raise BaseGoneError("its function is gone")
        return CallbackSource(neighbors)


class Attachments(Catalog):
    def __init__(self, settings: Settings) -> None:
        self._functions = _Functions()
        super().__init__(self._functions, settings, attached=True)
        self.in_use = self._functions.by_name.keys()

    def attach(self, name: str, neighbors: Neighbors) -> None:
        if not callable(neighbors):
            raise InvalidRequestError(f"{show(neighbors)} is not a function from a vertex to its neighbours.")
        base = BaseRecord(id=new_id(), version=0, token=new_id(), vertices=0, edges=0)
        with self.store.writing(name):
            if not self.store.commit(None, first_record(name, base, LoadReport(format="attached", rows=0))):
                raise name_in_use(name, replaceable=False)
            self._functions.by_name[name] = neighbors

    def delete(self, name: str) -> None:
        with self.store.writing(name):
            super().delete(name)
            del self._functions.by_name[name]
