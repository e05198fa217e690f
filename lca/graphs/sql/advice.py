"""Notes on a table that will not be read as its user expects."""

from lca.graphs.sql.connection import Connection, TableColumn
from lca.graphs.sql.statements import Layout, Statements, quoted, table_name
from lca.labels import show


def hidden_row_notes(connection: Connection, table: str) -> list[str]:
    """For a copy and an attached table alike."""
    if not connection.hides_rows(table):
        return []
    return [
        f"The table {show(table)} has row-level security, so the graph has only the rows that its policies show to "
        "lca's role. To read them all, give that role a policy that allows it, or BYPASSRLS."
    ]


def index_notes(connection: Connection, statements: Statements) -> list[str]:
    """For an attached table, whose every answer looks up rows by each end."""
    layout, notes = statements.layout, []
    for end, (column, other) in enumerate([(layout.source, layout.target), (layout.target, layout.source)]):
        if column.lacks_index:
            cause = "An end has no index"
        elif not column.is_in_view and connection.scans(statements.lookup(end), column):
            cause = f"The index on {show(column.name)} cannot serve a lookup, as with another collation or kind"
        else:
            continue
        notes.append(f"{cause}, so every answer scans the table. Run: {_create_index(layout, column, other)}")
    return notes


def _create_index(layout: Layout, end: TableColumn, other: TableColumn) -> str:
    """With the other columns in it, an index gives a vertex's edges without a visit to the table."""
    name = quoted(f"{layout.table.split('.', 1)[-1]}_by_{end.name}")
    columns = ", ".join(quoted(column.name) for column in (end, other, layout.weight) if column)
    return f"CREATE INDEX {name} ON {table_name(layout.table.removeprefix('main.'))} ({columns})"
