"""The statements by which a PostgreSQL transaction gets a snapshot in which a table is whole.

`TRUNCATE`, an `ALTER TABLE` that rewrites, and a new table in an old one's place do not keep the old rows for earlier
snapshots. A reader takes its snapshot, waits for such a writer's lock, and then finds the table empty. So the lock
must come first. `LOCK TABLE` takes no snapshot, and covers the partitions of a table and the tables of a view.

A role that may read only some columns may not lock, and nobody may lock a materialized view or a foreign table. Then a
query that reads no row takes the locks, just after the snapshot, and the catalogue tells whether a writer came between.
"""

from lca.graphs.sql.statements import table_name

# `pg_class` is read as the snapshot has it, while the functions give the catalogue as it is now.
_ANY_WAS_REWRITTEN = """
    SELECT EXISTS (
        SELECT FROM pg_locks held LEFT JOIN pg_class c ON c.oid = held.relation
        WHERE held.locktype = 'relation' AND held.pid = pg_backend_pid() AND (
            c.oid IS NULL
            OR c.relkind IN ('r', 'm') AND c.relfilenode NOT IN (0, pg_relation_filenode(c.oid))
            OR c.relkind IN ('r', 'p', 'm', 'v') AND (
                c.relname::text <> (pg_identify_object_as_address(c.tableoid, c.oid, 0)).object_names[2]
                OR NOT c.relispartition AND pg_get_partition_constraintdef(c.oid) IS NOT NULL
            )
        )
    )
"""


def locking(table: str) -> str:
    return f"LOCK TABLE {table_name(table)} IN ACCESS SHARE MODE"


def detecting_rewrite(table: str) -> str:
    """The last of these statements gives true if the transaction must start again."""
    return f"SELECT FROM {table_name(table)} LIMIT 0; {_ANY_WAS_REWRITTEN}"
