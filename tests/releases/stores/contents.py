"""What the saved store of release 0.2.0 holds, and the questions whose answers were saved with it.

It began as the store of format 1 in `tests/store/formats`, so it also has what an upgrade leaves. Never change a write
here: a retry is known by a digest of its request.
"""

import json

import lca

ROWS = [(u, v, (3 * u + 5 * v) % 7 / 8) for u in range(8) for v in range(6) if (u + v) % 3]
RESCORED = [(u, v, 1 - weight) for u, v, weight in [*ROWS[3:], (8, 0, 0.5), (9, 1, 0.25)]]
PAIR = ("left:1", "right:1")
TORUS_EDIT = {
    "remove": [(0, 1), (6, 7)],
    "remove_vertices": [12, 13],
    "add": [(0, "a", 0.5), (2, 8), (3, 4, 2.5), ("a", "b"), (-1, 5, 0.0)],
    "add_vertices": ["lone"],
    "pin": [(2, 3), ("a", 9)],
    "forbid": [(10, 11)],
    "capacities": [(5, 2), ("a", 0)],
}
LATER_TORUS_EDIT = {
    "add": [(0, 1), (12, 17, 3.0), (3, 4, 1.0)],
    "remove_vertices": ["b", 19],
    "unmark": [(2, 3)],
    "pin": [(6, 7)],
    "capacities": [(5, None), (12, 3)],
}

# Each write by its idempotency key: the graph, the method, and its arguments.
WRITES = {
    "second": ("g", "edit", {"remove": [(0, 1)], "add": [(0, "new", 0.5), (2, 3, 9)]}),
    "after-upgrade": ("g", "edit", {"pin": [(0, 5)], "add": [(4, "later", 2)], "if_version": 3}),
    "over-first-patch": ("torus", "edit", {"remove_vertices": [3], "forbid": [(5, 6)], "capacities": [(0, 2)]}),
    "marks": ("versions", "edit", {"pin": [PAIR], "forbid": [("left:2", "right:2")], "capacities": [("right:3", 2)]}),
    "no-views": ("versions", "edit", {"add": [(0, 3, 0.9)], "bipartite": True, "views": []}),
    "noted": ("versions", "edit", {"add": [("no side", "right:0", 0.1)], "views": ["high", "best"]}),
    "new-base": ("versions", "edit", {"remove_vertices": ["left:7", "no side"]}),
    "logged-sync": ("versions", "sync", {"data": ROWS, "keep_vertices": True}),
    "abridged-sync": ("versions", "sync", {"data": RESCORED, "repeats": "max"}),
    "pending-edit": ("versions", "edit", {"unmark": [PAIR], "remove": [("left:3", "right:1")]}),
    "pending-abridged-revert": ("versions", "revert", {"version": 2}),
    "no-version": ("versions", "edit", {"pin": [PAIR]}),
    "before-revert": ("versions", "edit", {"add": [("left:9", "right:9", 0.75)]}),
    "pending-logged-revert": ("versions", "revert", {"version": 8}),
    "before-replace": ("replaced", "edit", {"pin": [(1, 2), ("a", 7)], "capacities": [(3, 2)], "add": [("a", 7)]}),
    "after-replace": ("replaced", "edit", {"add": [("b", 2, 0.5)]}),
    "before-torus": ("patched-torus", "edit", {"forbid": [(1, 2)], "pin": [("z", 7)], "add": [("z", 7), (14, 1)]}),
    "over-patch": ("patched-torus", "edit", TORUS_EDIT),
    "into-arrays": ("folded-torus", "edit", TORUS_EDIT),
    "into-more-arrays": ("folded-torus", "edit", LATER_TORUS_EDIT),
    "over-arrays": ("folded-torus", "edit", {"add": [(13, 14), (19, "c")], "remove_vertices": [4], "remove": [(2, 8)]}),
    "into-huge-arrays": ("huge-torus", "edit", TORUS_EDIT),
    "over-huge-arrays": ("huge-torus", "edit", LATER_TORUS_EDIT),
    "erased": ("erased", "edit", {"remove_vertices": ["secret"]}),
    "version-expired": ("short", "edit", {"add": [(1, 5)]}),
    "version-expired-too": ("short", "edit", {"add": [(2, 6)]}),
    "version-kept": ("short", "edit", {"add": [(3, 8)]}),
}
# The vertices that are asked about where a whole solution is too large.
NEAR_THE_EDITS = [*range(21), -1, "a", "b", "lone"]


def write(db, key):
    name, method, arguments = WRITES[key]
    return getattr(db.graph(name), method)(**arguments, idempotency_key=key)


def _whole(graph, version):
    export = graph.export(version=version)
    parts = ("edges", "vertices", "pinned", "forbidden", "capacities", "bipartite", "cursor")
    yield "export", {part: getattr(export, part) for part in parts}
    for name in graph.views:
        yield f"solution of {name}", graph.view(name).solution(version=version).elements


def _queries(graph, version, vertices):
    for name in graph.views:
        if (view := graph.view(name)).local:
            answers = view.vertices(vertices, version=version, strict=False).to_arrow().to_pydict()
            yield f"vertices of {name}", {field: column for field, column in answers.items() if field != "probes"}


def _next_changes(graph, version):
    for name in graph.views:
        if (view := graph.view(name)).local:
            feed = view.changes(version.cursor)
            following = [change.model_dump() for change in feed if change.version == version.version + 1]
            yield f"next change of {name}", following


def _version(graph, version, *, is_latest):
    yield "history", version.model_dump()
    if graph.name == "huge-torus":
        vertices = NEAR_THE_EDITS
    else:
        vertices = list(graph.find(version=version.version))
        yield from _whole(graph, version.version)
    yield from _queries(graph, version.version, vertices)
    if not is_latest:
        yield from _next_changes(graph, version)


def as_json(facts):
    return json.loads(json.dumps(dict(facts)))


def graphs(db):
    """Each graph's size, views and load report."""
    return as_json(
        (info.name, info.model_dump() | {"views": [_definition(view) for view in db.graph(info.name).list_views()]})
        for info in db.graphs()
    )


def _definition(view: lca.ViewInfo):
    return view.model_dump(exclude={"guarantee"})


def versions(db):
    """All that can be read of each kept version."""
    return as_json(
        (f"{graph.name}, version {version.version}: {title}", fact)
        for graph in (db.graph(info.name) for info in db.graphs())
        for version in graph.history()
        for title, fact in _version(graph, version, is_latest=version.version == graph.version)
    )


def retries(db, keys=WRITES):
    """The answer of each write that is sent again."""
    return as_json((key, write(db, key).model_dump()) for key in keys)
