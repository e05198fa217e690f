"""Makes a graph, or replaces one's edges: the base is written first, and then named in one commit."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from lca.algorithms.table import define
from lca.engine.catalog import Catalog, revised
from lca.engine.writes.definitions import view_record
from lca.errors import AlreadyExistsError
from lca.graphs.adjacency import Adjacency
from lca.labels import show
from lca.models import LoadOptions, LoadReport, Progress, Torus
from lca.store.protocol import BaseRecord, GraphRecord, Store, new_id
from lca.store.usage import index_rankings


def name_in_use(name: str, *, replaceable: bool) -> AlreadyExistsError:
    advice = "pass replace=true" if replaceable else "delete it first"
    return AlreadyExistsError(f"a graph named {show(name)} exists. Choose another name, or {advice}.")


def first_record(name: str, base: BaseRecord, report: LoadReport) -> GraphRecord:
    views = {"matching": view_record(define("greedy-matching", {}))}
    return GraphRecord(id=new_id(), name=name, stamp=new_id(), views=views, **_starting_from(base, report))


def _starting_from(base: BaseRecord, report: LoadReport) -> dict[str, Any]:
    sizes = {"vertices": base.vertices, "edges": base.edges}
    return {
        "version": base.version,
        "token": base.token,
        "oldest": base.version,
        "bases": [base],
        "load": report,
    } | sizes


@contextmanager
def staged(
    store: Store, name: str, graph: Adjacency | Torus, version: int, token: str, serves: GraphRecord | None
) -> Iterator[BaseRecord]:
    """A base that a commit may name, with the indexes that the views of `serves` need."""
    fields: dict[str, Any] = {"version": version, "token": token, "vertices": graph.vertices, "edges": graph.edges}
    if isinstance(graph, Torus):
        yield BaseRecord(id=new_id(), shape=list(graph.shape), **fields)
        return
    with store.stage(name, graph) as base_id:
        base = BaseRecord(id=base_id, **fields)
        for ranking in index_rankings(serves):
            store.open_base(name, base).oracle(ranking)
        yield base


def load(
    catalog: Catalog, name: str, data: Any, options: LoadOptions, replace: bool, progress: Progress | None
) -> None:
    from lca.formats.read import read_graph

    store = catalog.store

    def present() -> GraphRecord | None:
        if (record := store.record(name)) is not None and not replace:
            raise name_in_use(name, replaceable=True)
        return record

    present()
    graph, report = read_graph(data, options, catalog.settings, progress)
    if progress:
        progress("storing", 0, None)
    with staged(store, name, graph, 0, new_id(), present()) as base, store.writing(name):
        while not store.commit(old := present(), _loaded(name, old, base, report)):
            continue
    catalog.find(name)


def _loaded(name: str, old: GraphRecord | None, base: BaseRecord, report: LoadReport) -> GraphRecord:
    if old is None:
        return first_record(name, base, report)
    base = base.model_copy(update={"version": old.version + 1})
    return revised(old, replaced=base.version, **_starting_from(base, report))
