"""What format 3 added, as more graphs in the saved stores: collections, held edges, and a torus that has some.

Never change a write here: a retry is known by a digest of its request.
"""

from unittest import mock

import networkx as nx

import lca
from lca.engine.database import engine_of
from lca.engine.writes.edits import QueuedEdit
from lca.models import Edit
from tests import reference
from tests.behaviour import expected
from tests.graphs.held import edited_with_holds

GRAPHS = {"people", "upgraded", "rides", "held-torus"}
CENTURY = 100 * 365 * 24 * 3600

# So many that the table of ids has several blocks.
PAIRS = [*((v, v + 1) for v in range(0, 300, 2)), ("ann", "anna"), ("ann", "secret"), ("bo", "bob"), ("cy", "cyd")]
RECORDS = {v: {"name": f"Größe {v}", "born": 1900 + at, "note": None} for at, v in enumerate(nx.Graph(PAIRS))}
LATER_RECORDS = {"ann": {"name": "Ann", "born": 1984, "note": "007"}}
ADOPTED = {"ann": "C-17", "anna": "C-17", "bo": "bob", 0: 400}
MERGING = {"pin": [("anna", "bo")], "capacities": [("ann", 2)], "by": "ana", "comment": "They share an address."}
ABOUT_THE_ERASED = {"forbid": [(0, "secret")], "by": "dev", "comment": "This goes with the label."}
ERASING = {"remove_vertices": ["secret"]}
LEAVING = {"remove_vertices": ["cy", "cyd"], "forbid": [(1, 2)], "unchanged_since": 3, "by": "ana"}

BIDS = [(f"left:{u}", f"right:{v}", (3 * u + 5 * v) % 7 / 8) for u in range(6) for v in range(4) if (u + v) % 3]
HOLDING = {"hold": [row[:2] for row in BIDS[::3]], "pin": [BIDS[1][:2]]}
RESCORING = {
    "update": [(u, v, 1 - weight) for u, v, weight in BIDS[::2]],
    "release": [BIDS[0][:2]],
    "hold": [BIDS[5][:2]],
}
VIEWS = {
    "steady": {"algorithm": "weighted-matching", "index": True, "switching_cost": 0.5},
    "fair": {
        "algorithm": "optimal-assignment",
        "capacity": {"left": 1, "right": 3},
        "minimum": {"right": 1},
        "switching_cost": 0.25,
    },
}

SHAPE = (4, 5)
TORUS_EDITS = [
    {"add": [(0, "a", 0.5)], "remove_vertices": [7], "hold": [(0, "a"), (3, 4)], "pin": [(10, 11)]},
    {"release": [(3, 4)], "hold": [(12, 13)]},
]


def as_table(records):
    return [{"id": str(v), **fields} for v, fields in records.items()]


def people():
    """The latest version of the graph "people", and its ids."""
    graph = nx.Graph(PAIRS)
    ids = reference.issue_ids(reference.Registry(ADOPTED), reference.components(graph))
    graph = expected.edited(graph, pin=MERGING["pin"], capacities=MERGING["capacities"])
    ids = reference.issue_ids(ids, reference.components(graph))
    graph = expected.edited(graph, remove_vertices=["secret", "cy", "cyd"], forbid=LEAVING["forbid"])
    return graph, reference.issue_ids(ids, reference.components(graph))


def rides():
    """Each version of the graph "rides", from 1."""
    first = edited_with_holds(expected.edited(nx.Graph(), add=BIDS), **HOLDING)
    second = edited_with_holds(first, add=RESCORING["update"], release=RESCORING["release"], hold=RESCORING["hold"])
    third = second.copy()
    solution = set(map(frozenset, expected.solution(second, **VIEWS["fair"])))
    third.graph["held"] = solution - reference.marked(second, "pinned")
    return first, second, third


def _fill_people(db):
    graph = db.create_graph("people", PAIRS)
    view = graph.create_view("entities", "components")
    graph.load_records(as_table(RECORDS))
    graph.adopt_ids(ADOPTED)
    view.issue_ids()
    engine_of(db).edit_queue.wait_for("people", QueuedEdit(Edit(**MERGING), key_name="desk"))
    view.issue_ids()
    graph.edit(**ABOUT_THE_ERASED)
    graph.edit(**ERASING)
    graph.compact()
    graph.edit(**LEAVING, idempotency_key="leaving")
    # Otherwise these keys would be gone a day after the store was saved.
    with mock.patch("lca.engine.writes.receipts.IDLE_KEY_SECONDS", CENTURY):
        graph.load_records(as_table(LATER_RECORDS), idempotency_key="records")
        view.issue_ids(idempotency_key="issue")


def _fill_upgraded(db):
    """Its first edit leaves a mark with no decision, as format 2 did."""
    graph = db.create_graph("upgraded", [(1, 2), (2, 3)])
    with mock.patch("lca.engine.writes.drafts.Draft._record"):
        graph.edit(pin=[(1, 2)])
    graph.edit(forbid=[(2, 3)])
    graph.revert(1)
    with mock.patch("lca.engine.writes.receipts.IDLE_KEY_SECONDS", CENTURY):
        graph.adopt_ids(ADOPTED, idempotency_key="adoption")


def fill(folder):
    """Most graphs have a base at one of their edits, and the log has the later ones."""
    with lca.open(folder) as db:
        _fill_people(db)
        _fill_upgraded(db)
        graph = db.create_graph("rides", BIDS)
        for name, view in VIEWS.items():
            graph.create_view(name, **view)
        graph.edit(**HOLDING)
        graph.compact()
        graph.edit(**RESCORING, idempotency_key="rescoring")
        graph.view("fair").hold(idempotency_key="hold")
        torus = db.create_graph("held-torus", lca.Torus(SHAPE))
        torus.edit(**TORUS_EDITS[0])
        torus.compact()
        torus.edit(**TORUS_EDITS[1])
