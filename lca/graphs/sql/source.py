"""The graph source of an attached table."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from lca.errors import InvalidRequestError, StoreUnavailableError, UnsupportedError
from lca.graphs.adjacency import Adjacency
from lca.graphs.build.builder import Builder
from lca.graphs.oracle import GraphOracle
from lca.graphs.ranking import Ranking
from lca.graphs.sides import LEFT, RIGHT, SIDES, with_side
from lca.graphs.source import Capability, GraphSource, Numbering
from lca.graphs.sql.cells import checked_row
from lca.graphs.sql.copying import Edges
from lca.graphs.sql.databases import Database, database_of
from lca.graphs.sql.reading import Reading
from lca.graphs.sql.rows import Needs, TableGraph
from lca.graphs.sql.statements import Statements
from lca.graphs.sql.survey import Survey
from lca.graphs.workspace import Workspace
from lca.models.tables import Table
from lca.settings import Settings

# The slices of a batch share their rows up to this size. Their labels take several times as much.
SHARED_BYTES = 2**24


@dataclass
class _Request:
    reading: Reading
    needs: Needs
    graph: TableGraph | None = None
    survey: Survey | None = None


_request: ContextVar[_Request] = ContextVar("the request that is reading a table")


class TableSource(GraphSource):
    """Is read only inside `request`. `table` names its columns in full."""

    rows_in_process = False
    fetches_in_bulk = True

    def __init__(self, table: Table, settings: Settings) -> None:
        self._table, self._settings = table, settings
        self.workspace = Workspace(settings.work_bytes)
        self._database: Database | None = None
        self._statements: Statements | None = None

    def _connect(self) -> Database:
        if self._database is None:
            try:
                self._database = database_of(self._table, self._settings)
            except InvalidRequestError as error:
                raise StoreUnavailableError(f"the table cannot be read from this process: {error.detail}") from None
        return self._database

    @contextmanager
    def request(self) -> Iterator[None]:
        reading = Reading(self._connect, self._table, self._settings.time_limit, self._statements)
        token = _request.set(_Request(reading, Needs()))
        try:
            yield
        except Exception:
            reading.check()
            raise
        finally:
            _request.reset(token)
            self._statements = reading.known_statements
            reading.close()

    def expect_queries(self, budget: int, reads_degrees: bool) -> None:
        request, needs = _request.get(), Needs(min(budget, Needs().longest_row), reads_degrees)
        if needs != request.needs:
            request.needs, request.graph = needs, None

    def oracle(self, ranking: Ranking | None = None) -> GraphOracle:
        request = _request.get()
        if request.graph is None or request.graph.size > SHARED_BYTES:
            request.graph = TableGraph(request.reading, request.needs)
        return request.graph

    def adjacency(self) -> Adjacency:
        builder = Builder(self._table.repeats or "min", self.workspace)

        def add(parts: Iterator[Edges]) -> None:
            for sources, targets, weights in parts:
                if self._table.bipartite:
                    builder.add_edges(with_side(LEFT, sources), with_side(RIGHT, targets), weights)
                else:
                    builder.add_edges(sources, targets, weights)

        _request.get().reading.read_whole(add)
        return builder.finish().adjacency

    def survey(self, seed: int, expected: int, of_edges: bool) -> Numbering:
        request = _request.get()
        request.survey = Survey(request.reading, self.oracle(), seed, expected, of_edges)
        return request.survey

    def numbering(self) -> Numbering:
        survey = _request.get().survey
        assert survey is not None
        return survey

    def first_weights(self, count: int) -> NDArray[np.float64]:
        reading = _request.get().reading
        rows = reading.rows(f"{reading.statements.all_rows} LIMIT {count}")
        return np.array([checked_row(u, v, weight[0] if weight else 1)[2] for u, v, *weight in rows], np.float64)

    def may_have_side(self, side: str) -> bool:
        if self._table.bipartite:
            return f"{side}:" in SIDES
        reading = _request.get().reading
        if reading.statements.has_only_integers or "\0" in side or not reading.connection.can_hold(side):
            return False
        return bool(reading.rows(reading.statements.some_row_with_prefix(), [f"{side}:"]))

    def require(self, capability: Capability, purpose: str | None = None) -> None:
        if capability not in (Capability.WHOLE_READ, Capability.SAMPLING):
            raise UnsupportedError(
                f"an attached table is read where others keep writing it, so it has no {purpose or capability.value}. "
                "Load the table with create_graph for that, and keep it current with sync."
            )
