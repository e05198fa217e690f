"""What format 2 added, as two more graphs in the saved stores: one with every new part, and an attached table."""

import sqlite3
from contextlib import closing
from unittest import mock

import networkx as nx

import lca
from lca.engine.database import engine_of
from lca.engine.writes.edits import QueuedEdit
from lca.models import Edit
from tests.behaviour import expected

ROWS = [(u, v, (3 * u + 5 * v) % 7 / 8) for u in range(8) for v in range(6) if (u + v) % 3]
SYNCED = [(u, v, 1 - weight) for u, v, weight in [*ROWS, (8, 0, 0.5), (9, 1, 0.25)]]
MARKING = {
    "add": [("left:8", "right:0", 0.5)],
    "pin": [("left:1", "right:1")],
    "forbid": [("left:2", "right:2")],
    "capacities": [("right:3", 2), ("left:0", 0)],
}
REMOVING = {"remove_vertices": ["left:4"], "unmark": [("left:2", "right:2")], "capacities": [("right:5", 3)]}
VIEWS = {
    "high": {"algorithm": "weighted-matching", "index": True, "capacity": {"left": 2, "right": 1}},
    "low": {"algorithm": "weighted-matching", "index": True, "prefer": "low"},
    "degree": {"algorithm": "augmenting-matching", "index": True, "order": "degree"},
    "entities": {"algorithm": "average-clustering", "threshold": 0.4},
}


def _with_sides(rows):
    return [(f"left:{u}", f"right:{v}", weight) for u, v, weight in rows]


def versions():
    """Of the graph "scored", from 0."""
    found = [expected.edited(nx.Graph(), add=_with_sides(ROWS))]
    for version, edit in enumerate([MARKING, {"add": _with_sides(SYNCED)}, REMOVING], 1):
        found.append(expected.edited(found[-1], version=version, **edit))
    return found


def make_table(path):
    """Gives the settings that name its database."""
    with closing(sqlite3.connect(path)) as db, db:
        db.execute("CREATE TABLE pairs (a INTEGER, b INTEGER, score REAL)")
        db.executemany("INSERT INTO pairs VALUES (?, ?, ?)", ROWS)
    return {"databases": {"shop": f"sqlite:///{path}"}}


def fill(folder, table_file):
    """A base at version 1 has marks, 2 is a sync too large for the log, and 3 has a receipt with no differences."""
    with lca.open(folder, max_edit_edges=5, **make_table(table_file)) as db:
        db.attach_graph("table", lca.Table("shop", "pairs", source="a", target="b", weight="score"), bipartite=True)
        graph = db.create_graph("scored", ROWS, bipartite=True)
        for name, view in VIEWS.items():
            graph.create_view(name, **view)
        graph.edit(**MARKING)
        graph.compact()
        graph.sync(SYNCED, idempotency_key="sync")
        graph.edit(idempotency_key="nothing")
        # The log then holds the removed edges as arrays, as it does for a huge removal.
        with (
            mock.patch("lca.engine.writes.resolving.MANY_EDGES", 1),
            mock.patch("lca.engine.writes.drafts.BRIEF_ITEMS", 0),
        ):
            engine_of(db).edit_queue.wait_for("scored", QueuedEdit(Edit(**REMOVING), "pending"))
