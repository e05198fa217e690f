"""The graph oracle of an attached table, which fetches a frontier of rows with each statement."""

import math
from collections.abc import Callable, Iterable, Iterator
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from lca.errors import BudgetExceededError
from lca.graphs.sides import SIDES, on_sides
from lca.graphs.sources.by_label import LabelledGraph, LabelledRows
from lca.graphs.sources.packed import pack_long_row, pack_row
from lca.graphs.sql.cells import checked_row, gather_rows
from lca.graphs.sql.reading import Reading
from lca.graphs.sql.records import pack_records
from lca.kernel import ranks
from lca.labels import Label, label, show

MOST_ASKED_AT_ONCE = 8192
# The rows of the table that a statement about several vertices may give, whatever the budget.
MOST_ROWS_AT_ONCE = 500_000
# A vertex to show as an example is picked from the table's first rows.
EXAMPLE_ROWS = 1000

_MERGES: dict[str, Callable[[list[float]], float]] = {"min": min, "max": max, "sum": math.fsum}


class Needs(NamedTuple):
    """What the queries of one request may read."""

    longest_row: int = 10_000_000
    all_degrees: bool = False
    """Whether they use the degree of a row that is too long to read."""


class TableRows(LabelledRows):
    def __init__(self, reading: Reading, needs: Needs) -> None:
        super().__init__()
        self._reading, self._needs = reading, needs
        self._bipartite, self._merge = bool(reading.table.bipartite), _MERGES[reading.table.repeats or "min"]

    def read(self, labels: list[Label]) -> Iterable[bytes]:
        return [self._read_one(labels[0])] if len(labels) == 1 else self._read_frontier(labels)

    def _read_frontier(self, labels: list[Label]) -> Iterator[bytes]:
        # In a list, SQLite cuts text short at a NUL.
        alone = [v for v in labels if isinstance(v, str) and "\0" in v]
        together = [v for v in labels if v not in alone] if alone else labels
        yield from map(self._read_one, alone)
        for start in range(0, len(together), MOST_ASKED_AT_ONCE):
            yield from self._read_several(together[start : start + MOST_ASKED_AT_ONCE])

    def _read_several(self, labels: list[Label]) -> Iterator[bytes]:
        """If they have too many rows, the vertex with the most is read alone, and the others in two halves."""
        if len(labels) < 2:
            yield from map(self._read_one, labels)
            return
        reading, statements = self._reading, self._reading.statements
        limit = min(len(labels) * (self._needs.longest_row + 2), MOST_ROWS_AT_ONCE)
        asked = [
            reading.connection.several(column, self._as_in_table(labels, end))
            for end, column in enumerate((statements.layout.source, statements.layout.target))
        ]
        reading.send_ahead(statements.records_at_several or statements.rows_at_several, [*asked, limit])
        yield b""  # `start_fetch` returns here, so that other queries run while the database works.
        count, packed, hub, _ = self._fetch(labels, asked, limit)
        if count < limit:
            yield packed
            return
        hub = labels[0] if hub is None else hub
        others = [v for v in labels if v != hub]
        del packed
        yield self._read_one(hub)
        yield from self._read_several(others[: len(others) // 2])
        yield from self._read_several(others[len(others) // 2 :])

    def _read_one(self, v: Label) -> bytes:
        """Stops once the row is known to be too long. Repeats may hide that at first, so the limit can grow."""
        layout, longest = self._reading.statements.layout, self._needs.longest_row
        one, sources, targets = self._reading.connection.one, self._as_in_table([v], 0), self._as_in_table([v], 1)
        asked = [
            one(layout.source, sources[0]) if sources else None,
            one(layout.target, targets[0]) if targets else None,
        ]
        limit = longest + 2
        while True:
            count, packed, _, degree = self._fetch([v], asked, limit)
            if count < limit:
                return packed
            if degree > longest:
                return self._too_long(v, asked, degree)
            limit *= 2

    def _fetch(self, labels: list[Label], asked: list[Any], limit: int) -> tuple[int, bytes, Label | None, int]:
        """How many of the table's rows came, and the packed rows of the labels, which hold only if that is below
        `limit`. Otherwise, the label with the most neighbours so far, and how many.
        """
        reading, statements, is_one = self._reading, self._reading.statements, len(labels) == 1
        parameters = [*asked, limit]
        if statement := statements.records_at_one if is_one else statements.records_at_several:
            ((records,),) = reading.rows(statement, parameters, often=is_one)
            if fetched := pack_records(records, statements.layout.weight is not None, self._merge):
                return fetched
            # A weight is wrong. Reading cell by cell names its row.
        found = reading.rows(statements.rows_at_one if is_one else statements.rows_at_several, parameters, often=is_one)
        rows = gather_rows(found, labels, self._bipartite, self._merge)
        if len(found) < limit:
            return len(found), b"".join([pack_row(v, row, self.labels) for v, row in rows.items()]), None, 0
        degree, hub = max(((len(row), v) for v, row in rows.items()), key=itemgetter(0), default=(0, None))
        return len(found), b"", hub, degree

    def _too_long(self, v: Label, asked: list[Any], degree: int) -> bytes:
        self.fault = BudgetExceededError(
            f"{show(v)} has more than the {self._needs.longest_row:,} neighbours that this request may read."
        )
        if self._needs.all_degrees:
            spelled = str(v).partition(":")[2] if self._bipartite else str(v)
            ((degree,),) = self._reading.rows(self._reading.statements.degree(), [*asked, spelled])
        return pack_long_row(v, degree)

    def _as_in_table(self, labels: list[Label], end: int) -> list[Label]:
        """Those that the source (0) or the target (1) could stand for, as that column would hold them."""
        if not self._bipartite:
            return labels
        side = SIDES[end]
        return [label(v.removeprefix(side)) for v in labels if isinstance(v, str) and v.startswith(side) and v != side]


class TableGraph(LabelledGraph):
    overlaps_fetches = True

    def __init__(self, reading: Reading, needs: Needs) -> None:
        super().__init__(TableRows(reading, needs))
        self._reading = reading

    def check(self) -> None:
        """A statement that ran out of time stops a query as its budget would. This gives the true cause."""
        self._reading.check()

    def some_vertex(self, random: np.random.Generator) -> int | None:
        if not (found := self._reading.rows(f"{self._reading.statements.all_rows} LIMIT {EXAMPLE_ROWS}")):
            return None
        source, target, *_ = found[random.integers(len(found))]
        u, v, _ = checked_row(source, target, 1)
        u = on_sides(u, v)[0] if self._reading.table.bipartite else u
        self.introduce([u])
        return ranks.key(u)
