"""What every algorithm answers on a few small graphs.

A record holds these questions by name only. So add graphs and views freely, and never change one.
"""

import lca
from tests.releases.service_surface import shape


def _scrambled(vertices, edges):
    """A fixed irregular graph, in which vertex 0 is a hub."""
    pairs = {(0, v) for v in range(1, vertices, 2)}
    state = 1
    while len(pairs) < edges:
        state = state * 48271 % (2**31 - 1)
        u, v = sorted(divmod(state % vertices**2, vertices))
        if u != v:
            pairs.add((u, v))
    return sorted(pairs)


NAMES = ["ana", "Ben", "007", 7, -3, "é", "left:1", 2**60, "a b", "zoë"]
GRAPHS = {
    "integers": _scrambled(14, 22),
    "text with weights": [(NAMES[u], NAMES[v], (3 * u + 5 * v) % 7 / 4) for u, v in _scrambled(10, 15)],
    "two sides": [(u, v) for u, v in _scrambled(12, 19) if (u + v) % 2],
}
VIEWS = {
    "greedy": ("greedy-matching", {}),
    "greedy-index": ("greedy-matching", {"seed": 2**63 + 5, "index": True}),
    "greedy-threshold": ("greedy-matching", {"seed": 1, "degree_threshold": 5}),
    "greedy-drawn": ("greedy-matching", {"seed": 2, "index": True, "degree_threshold": {"tau": 5, "delta": 0.2}}),
    "augmenting": ("augmenting-matching", {"seed": 3}),
    "augmenting-threshold": ("augmenting-matching", {"seed": 4, "epsilon": 0.25, "degree_threshold": 5}),
    "cover": ("vertex-cover", {"seed": 5}),
    "independent": ("independent-set", {"seed": 6}),
    "pivot": ("pivot-clustering", {"seed": 7}),
    "pivot-index": ("pivot-clustering", {"seed": 8, "index": True}),
    "forest": ("spanning-forest", {"seed": 9}),
    "prim": ("prim-forest", {"seed": 10}),
    "lexicographic": ("lexicographic-matching", {"seed": 11}),
    "thresholded": ("thresholded-matching", {"seed": 12, "epsilon": 0.9}),
    "combined": ("combined-matching", {"seed": 13, "epsilon": 0.3}),
    "min-cut": ("min-cut", {"seed": 14}),
    "st-cut": ("st-cut", {"seed": 15, "s": 7}),
    "coloring": ("two-coloring", {"seed": 16}),
    "greedy-degree": ("greedy-matching", {"seed": 17, "order": "degree", "index": True}),
    "augmenting-degree": ("augmenting-matching", {"seed": 18, "order": "degree"}),
    "weighted": ("weighted-matching", {"seed": 19, "min_weight": 0.25, "capacity": 2}),
    "weighted-index": ("weighted-matching", {"seed": 20, "prefer": "low", "index": True}),
    "assignment": ("optimal-assignment", {"seed": 21, "capacity": 2}),
    "average": ("average-clustering", {"seed": 22, "threshold": 0.3}),
    "components": ("components", {"min_weight": 1}),
    "assignment-minimum": ("optimal-assignment", {"seed": 23, "capacity": 2, "minimum": 1, "switching_cost": 0.5}),
    "weighted-held": ("weighted-matching", {"seed": 24, "switching_cost": 0.5}),
}
NEED_TWO_SIDES = {"two-coloring", "optimal-assignment"}


def _rounded(number):
    """The last digits of a sum may depend on its order."""
    return None if number is None else float(f"{number:.9g}")


def _or_error(question, *arguments):
    try:
        return question(*arguments)
    except lca.Error as error:
        return error.code


def _edges(view, edges):
    answers = [view.edge(u, v) for u, v in edges]
    batch = view.edges(*zip(*edges, strict=True))
    assert list(batch.member) == [each.member for each in answers]
    return {"member": [int(each.member) for each in answers], "probes": [each.probes for each in answers]}


def _vertices(view, vertices):
    answers = [view.vertex(v) for v in vertices]
    assert list(view.vertices(vertices).member) == [each.member for each in answers]
    columns = {name: [getattr(each, name) for each in answers] for name in ("probes", "partner", "cluster")}
    return {"member": [int(each.member) for each in answers]} | {
        name: column for name, column in columns.items() if set(column) != {None}
    }


def _cluster(view, v):
    answer = view.cluster(v)
    return [answer.cluster, answer.members, answer.probes]


def _explanation(view, *asked):
    why = view.explain(*asked)
    return {
        "answer": [why.member, why.partner, why.cluster, why.probes, _rounded(why.rank), why.truncated],
        "steps": [[step.path, step.phase, _rounded(step.rank), step.member, step.blocker] for step in why.steps],
        "dependencies": why.dependencies,
        "hidden": why.hidden,
        "untouched": [[each.u, each.v] for each in why.untouched],
    }


def naming_probes(facts):
    """A record has the probes of a cluster and of an explanation in a list. Here they get a key, so they may fall."""

    def named(title, fact):
        if title.endswith(": cluster") and isinstance(fact, list):
            return dict(zip(("cluster", "members", "probes"), fact, strict=True))
        if ": why " in title and isinstance(fact, dict):
            fields = ("member", "partner", "cluster", "probes", "rank", "truncated")
            listed = dict(zip(fields, fact["answer"], strict=True))
            return listed | {key: value for key, value in fact.items() if key != "answer"}
        return fact

    return {title: named(title, fact) for title, fact in facts.items()}


def _report(view):
    report = view.sensitivity(samples="all", seeds=[view.seed])
    figures = {name: getattr(report, name) for name in ("measured", "mean_probes", "query_bound", "dependency_bound")}
    return {name: figure and _rounded(figure.value) for name, figure in figures.items()} | {
        "proven": _rounded(report.proven),
        "samples": report.samples,
        "exact": report.exact,
    }


def _stored_graph(db, title, rows):
    graph = db.create_graph(title.replace(" ", "-"), rows)
    edges = [row[:2] for row in rows]
    vertices = list(dict.fromkeys(v for edge in edges for v in edge))
    views = {
        name: graph.create_view(name, algorithm, **parameters, **({"t": vertices[0]} if "s" in parameters else {}))
        for name, (algorithm, parameters) in VIEWS.items()
        if algorithm not in NEED_TWO_SIDES or title == "two sides"
    }
    for name, view in views.items():
        place = f"{title}, {name}:"
        yield f"{place} solution", view.solution().elements
        yield f"{place} edges", _or_error(_edges, view, edges)
        yield f"{place} vertices", _or_error(_vertices, view, vertices)
        yield f"{place} cluster", _or_error(_cluster, view, vertices[2])
        yield f"{place} why a vertex", _or_error(_explanation, view, vertices[3])
        yield f"{place} why an edge", _or_error(_explanation, view, *edges[-2])
        yield f"{place} report", _report(view)
    edits = [
        {"remove": edges[1::4]},
        {"add": [(vertices[1], "new", 0.25), ("new", vertices[4]), (*edges[0], 9.0)], "remove_vertices": [vertices[5]]},
    ]
    results = [graph.edit(**edit, views=list(views)) for edit in edits]
    for name, view in views.items():
        differences = [result.changes[name] for result in results]
        yield f"{title}, {name}: differences", [[each.added, each.removed, each.complete] for each in differences]
        yield f"{title}, {name}: edited vertices", _or_error(_vertices, view, [*vertices[:5], "new"])
    marked = graph.edit(pin=[(vertices[0], "new")], forbid=[edges[2]], capacities={vertices[1]: 3}, views=list(views))
    for name in views:
        yield f"{title}, {name}: marks", marked.changes[name].model_dump(mode="json")


def _torus(db):
    graph = db.create_graph("torus", lca.Torus([1_000_000, 500_000]))
    for name in "greedy", "augmenting", "cover", "pivot":
        algorithm, parameters = VIEWS[name]
        view = graph.create_view(name, algorithm, **parameters)
        yield f"torus, {name}: vertices", _vertices(view, [0, 1, 123_456_789_012, 499_999_999_999])


def _algorithms(db):
    for each in db.algorithms():
        questions = [name for name in ("edge", "vertex") if getattr(each, name)]
        parameters = shape(each.parameters, each.parameters, is_input=True)
        yield each.name, {"local": each.local, "element": each.element, "names": questions, "parameters": parameters}


def facts():
    with lca.open(":memory:") as db:
        stored = [fact for title, rows in GRAPHS.items() for fact in _stored_graph(db, title, rows)]
        return dict([*_algorithms(db), *stored, *_torus(db)])
