"""Attached graphs, whose rows stay where a user keeps them.

A table in a database that the operator named is in the store's catalog, like any graph. A function, or a table that was
given by its URL, belongs to this process alone, because no store could write it down.
"""

import dataclasses
from contextlib import suppress

from lca.algorithms.table import define
from lca.engine.catalog import Catalog
from lca.engine.state import GraphState
from lca.engine.writes.loading import first_manifest, name_in_use, replaced_manifest
from lca.errors import GraphNotFoundError, UnsupportedError
from lca.graphs.source import GraphSource
from lca.labels import show
from lca.models import LoadOptions, LoadReport
from lca.models.loading import noting_ignored_weights
from lca.models.tables import Table
from lca.settings import Settings
from lca.store.embedded.memory import MemoryStore
from lca.store.manifest import StoredBase, StoredTable, new_id
from lca.store.protocol import Commit


def _live_base(base_id: str, version: int = 0, table: StoredTable | None = None) -> StoredBase:
    return StoredBase(id=base_id, version=version, token=new_id(), vertices=0, edges=0, live=True, table=table)


class Attachments(Catalog):
    """A catalog in memory, in which each graph's base is the source that was attached."""

    def __init__(self, settings: Settings) -> None:
        self._memory = MemoryStore()
        super().__init__(self._memory, settings)
        self.in_use: set[str] = set()
        """The names of its graphs. Every query looks here first, so it must not cost a read of the store."""

    def attach(self, name: str, source: GraphSource, report: LoadReport | None = None) -> None:
        with self._memory.stage_source(source) as base_id, self.store.writing(name):
            manifest = first_manifest(name, _live_base(base_id), report or LoadReport(format="attached", rows=0))
            if not self.store.commit(Commit(None, manifest)):
                raise name_in_use(name, replaceable=False)
            self.in_use.add(name)

    def delete(self, name: str) -> None:
        with self.store.writing(name):
            super().delete(name)
            self.in_use.remove(name)


def attach_table(
    stored: Catalog, attached: Attachments, name: str, table: Table, options: LoadOptions, replace: bool
) -> None:
    """With `replace`, a table that has a name takes the place of a stored graph's edges, and the views stay."""
    from lca.formats.readers.sql_table import inspect_table
    from lca.graphs.sql.source import TableSource

    replaceable = name not in attached.in_use and not table.has_url
    if (name in attached.in_use or stored.find(name) is not None) and not (replace and replaceable):
        raise name_in_use(name, replaceable=replaceable)
    table, report = inspect_table(table, options, stored.settings)
    report = noting_ignored_weights(report)
    if table.has_url:
        attached.attach(name, TableSource(table, stored.settings), report)
        return
    stored_table = StoredTable(**dataclasses.asdict(table))
    while not _create(stored, name, stored_table, report):
        if not replace:
            raise name_in_use(name, replaceable=True)
        # Another process may delete the graph meanwhile.
        with suppress(GraphNotFoundError):
            stored.write(name, lambda state: _replace(stored, state, stored_table, report))
            break


def _create(catalog: Catalog, name: str, table: StoredTable, report: LoadReport) -> bool:
    with catalog.store.writing(name, catalog.settings.write_wait):
        return catalog.store.commit(Commit(None, first_manifest(name, _live_base(new_id(), 0, table), report)))


def _replace(catalog: Catalog, state: GraphState, table: StoredTable, report: LoadReport) -> None:
    old = state.manifest
    for name, view in old.views.items():
        if view.index or not define(view.algorithm, view.parameters).algorithm.local:
            raise UnsupportedError(
                f"an attached table takes only local views without an index, and {show(name)} is not one. "
                "Delete that view first."
            )
    if not old.bases[-1].live and (old.collections or _has_decisions(state)):
        raise UnsupportedError(
            "the graph may have marks, capacities, records or ids, which an attached table cannot keep. "
            "Delete the graph first."
        )
    catalog.commit(old, replaced_manifest(old, _live_base(new_id(), old.version + 1, table), report, catalog.settings))


def _has_decisions(state: GraphState) -> bool:
    graph = state.snapshot(state.manifest.version).oracle()
    return graph.has_marks or graph.has_capacities
