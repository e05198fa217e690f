"""The statements that read a table of pairs. Every name in them is quoted, and every label is a parameter."""

from collections.abc import Callable
from typing import NamedTuple

from sqlalchemy.engine.default import DefaultDialect

from lca.errors import InvalidRequestError
from lca.graphs.sides import SIDES
from lca.graphs.sql.connection import Connection, Kind, RefusedError, TableColumn, no_such_table
from lca.labels import show
from lca.models.tables import Table

# Both databases quote as the standard does.
quoted: Callable[[str], str] = DefaultDialect().identifier_preparer.quote_identifier

_LABEL_KINDS = (Kind.INTEGER, Kind.TEXT, Kind.UUID, Kind.ANYTHING)
_WEIGHT_KINDS = (Kind.INTEGER, Kind.FRACTION, Kind.ANYTHING)


def table_name(table: str) -> str:
    return ".".join(map(quoted, table.split(".", 1)))


def columns_of(connection: Connection, table: str) -> list[TableColumn]:
    if not (columns := connection.columns(table)):
        raise no_such_table(connection.title, table)
    return columns


class Layout(NamedTuple):
    """The columns that hold a table's edges."""

    table: str
    source: TableColumn
    target: TableColumn
    weight: TableColumn | None
    bipartite: bool

    @classmethod
    def of(cls, table: Table, columns: list[TableColumn]) -> "Layout":
        """`table` names its columns in full, and has no weight if that is None."""

        def find(name: str | None, kinds: tuple[Kind, ...], rule: str) -> TableColumn:
            if (column := next((column for column in columns if column.name == name), None)) is None:
                raise RefusedError(f"the table {show(table.table)} has no column {show(name)}.")
            if column.kind not in kinds:
                raise InvalidRequestError(
                    f"the column {show(name)} has the type {show(column.type_name)}, and {rule}. "
                    "Name another column, or a view that converts it."
                )
            return column

        source, target = (
            find(name, _LABEL_KINDS, "a label is an integer, text or a UUID") for name in (table.source, table.target)
        )
        weight = None if table.weight is None else find(table.weight, _WEIGHT_KINDS, "a weight is a number")
        return cls(table.table, source, target, weight, bool(table.bipartite))


class Statements:
    """Of one layout. `connection` is any to that kind of database, and only lends its way of writing."""

    def __init__(self, layout: Layout, connection: Connection) -> None:
        self.layout, self._writer = layout, connection
        self._ends = [(f"t.{quoted(end.name)}", end) for end in (layout.source, layout.target)]
        (source, _), (target, _) = self._ends
        self._table = f"{table_name(layout.table)} AS t"
        self._from = f"FROM {self._table} WHERE {source} IS NOT NULL AND {target} IS NOT NULL"
        values = [connection.value(name, column) for name, column in self._ends]
        if layout.weight:
            values.append(connection.value(f"t.{quoted(layout.weight.name)}", layout.weight, as_weight=True))
        self._values = ", ".join(values)

        self.has_only_integers = (
            connection.enforces_types
            and not layout.bipartite
            and layout.source.kind is layout.target.kind is Kind.INTEGER
        )
        self.all_rows = f"SELECT {self._values} {self._from}"
        """Gives the source, the target and any weight."""
        self.rows_at_one = self._rows_at(connection.is_one)
        """Takes a parameter for each end, and a limit. Gives the same, and then which end matched: 0 or 1."""
        self.rows_at_several = self._rows_at(connection.is_among)
        self.records_at_one = self._records_at(connection.is_one, values)
        """Takes the same. Gives the end that matched, the other and any weight, as `Connection.records` does."""
        self.records_at_several = self._records_at(connection.is_among, values)

    def _rows_at(self, matches: Callable[[str, TableColumn, int], str]) -> str:
        halves = (
            f"SELECT {self._values}, {end} {self._from} AND {matches(name, column, end + 1)}"
            for end, (name, column) in enumerate(self._ends)
        )
        return f"{' UNION ALL '.join(halves)} LIMIT {self._writer.parameter(3)}"

    def _records_at(self, matches: Callable[[str, TableColumn, int], str], values: list[str]) -> str | None:
        if not self.has_only_integers:
            return None
        halves = (
            f"SELECT {', '.join([values[end], values[1 - end], *values[2:]])} FROM {self._table} "
            f"WHERE {matches(name, column, end + 1)} AND {self._ends[1 - end][0]} IS NOT NULL"
            for end, (name, column) in enumerate(self._ends)
        )
        pairs = f"{' UNION ALL '.join(halves)} LIMIT {self._writer.parameter(3)}"
        return self._writer.records(pairs, self.layout.weight is not None)

    def lookup(self, end: int) -> str:
        """Takes a label of the source (0) or the target (1). It needs the index that finding that end's rows needs."""
        return f"SELECT 1 FROM {self._table} WHERE {self._writer.is_one(*self._ends[end], 1)}"

    def degree(self) -> str:
        """Takes a parameter for each end, and the label as the table spells it."""
        writer, halves = self._writer, []
        for end, (name, column) in enumerate(self._ends):
            own, other = writer.spelling(name), writer.spelling(self._ends[1 - end][0])
            is_edge = "" if self.layout.bipartite else f" AND {other} <> {own}"
            matches = f"{writer.is_one(name, column, end + 1)} AND {own} = {writer.parameter(3)}"
            halves.append(f"SELECT {other} {self._from} AND {matches}{is_edge}")
        return f"SELECT count(*) FROM ({' UNION '.join(halves)}) AS neighbors"

    def some_row_with_prefix(self) -> str:
        """Takes the text that either end must start with."""
        prefix = f"CAST({self._writer.parameter(1)} AS TEXT)"
        starts = (f"substr({self._writer.spelling(name)}, 1, length({prefix})) = {prefix}" for name, _ in self._ends)
        return f"SELECT 1 {self._from} AND ({' OR '.join(starts)}) LIMIT 1"

    def survey(self, of_edges: bool) -> str:
        """Counts the vertices, and perhaps the edges, and draws some of each without replacement, all in one scan.

        Takes a seed and how many to draw. Each row has "vertices" or "edges" and their count; or "vertex" or "edge",
        its place in the draw, and its labels.
        """
        writer, most = self._writer, self._writer.parameter(2)
        u, v = (writer.spelling(name) for name, _ in self._ends)
        if self.layout.bipartite:
            u, v = f"'{SIDES[0]}' || {u}", f"'{SIDES[1]}' || {v}"
        elif of_edges:
            u, v = f"CASE WHEN {u} < {v} THEN {u} ELSE {v} END", f"CASE WHEN {u} < {v} THEN {v} ELSE {u} END"
        edge_text = "CAST(length(u) AS TEXT) || ':' || u || v"
        parts = [
            "SELECT 'vertices', count(*), NULL, NULL FROM lca_vertices",
            f"SELECT * FROM (SELECT 'vertex' AS kind, {writer.shuffled('u', 1)} AS place, u, CAST(NULL AS TEXT) "
            f"FROM lca_vertices ORDER BY 2, 3 LIMIT {most}) AS drawn",
            "SELECT 'edges', count(*), NULL, NULL FROM lca_pairs WHERE u <> v",
            f"SELECT * FROM (SELECT 'edge' AS kind, {writer.shuffled(edge_text, 1)} AS place, u, v "
            f"FROM lca_pairs WHERE u <> v ORDER BY 2, 3, 4 LIMIT {most}) AS drawn",
        ]
        # Both databases compute a WITH clause once if it is used twice.
        return (
            f"WITH lca_pairs AS (SELECT {'DISTINCT' if of_edges else ''} {u} AS u, {v} AS v {self._from}), "
            "lca_vertices AS (SELECT u FROM lca_pairs UNION SELECT v FROM lca_pairs) "
            + " UNION ALL ".join(parts if of_edges else parts[:2])
        )
