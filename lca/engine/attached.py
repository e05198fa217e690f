"""The graphs that belong to this process alone, because no store could write their source down."""

from lca.engine.catalog import Catalog
from lca.engine.writes.loading import first_record, name_in_use
from lca.graphs.source import GraphSource
from lca.models import LoadReport
from lca.settings import Settings
from lca.store.embedded.memory import MemoryStore
from lca.store.protocol import BaseRecord, new_id


class Attachments(Catalog):
    """A catalog in memory, in which each graph's base is the source that was attached."""

    def __init__(self, settings: Settings) -> None:
        self._memory = MemoryStore()
        super().__init__(self._memory, settings)
        self.in_use: set[str] = set()
        """The names of its graphs. Every query looks here first, so it must not cost a read of the store."""

    def attach(self, name: str, source: GraphSource) -> None:
        with self._memory.stage_source(source) as base_id, self.store.writing(name):
            base = BaseRecord(id=base_id, version=0, token=new_id(), vertices=0, edges=0, live=True)
            if not self.store.commit(None, first_record(name, base, LoadReport(format="attached", rows=0))):
                raise name_in_use(name, replaceable=False)
            self.in_use.add(name)

    def delete(self, name: str) -> None:
        with self.store.writing(name):
            super().delete(name)
            self.in_use.remove(name)
