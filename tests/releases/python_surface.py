"""The names, signatures, result fields, errors and settings that a Python program can rely on."""

import asyncio
import inspect
import re
from pathlib import Path

from pydantic import BaseModel

import lca
import lca.sensitivity

PATH = [("a", "b"), ("b", "c"), ("c", "d")]
PROTOCOLS = {"__aenter__", "__aiter__", "__bool__", "__contains__", "__enter__", "__getitem__", "__iter__", "__len__"}


def signature(function):
    """Leaves out `**keywords`, so that they may later be spelled out."""
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    named = [each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    return {
        "positional": [each.name for each in named if each.kind != each.KEYWORD_ONLY],
        "names": [each.name for each in named if each.kind != each.POSITIONAL_ONLY],
        "required": [each.name for each in named if each.default is each.empty],
        "defaults": {each.name: repr(each.default) for each in named if each.default is not each.empty},
    }


def _members(thing):
    inherited = set(dir(BaseModel)) if isinstance(thing, BaseModel) else set()
    extra = thing.model_extra if isinstance(thing, BaseModel) else None
    names = {*dir(thing), *(extra or ())} - inherited
    return sorted(name for name in names if not name.startswith("_") or name in PROTOCOLS)


def _describe(title, thing):
    """The members of a class or an object, and the signature of each of its methods."""
    kind = thing if inspect.isclass(thing) else type(thing)
    yield title, {"names": _members(thing)}
    for name in _members(thing):
        if not name.startswith("_") and inspect.isfunction(method := getattr(kind, name, None)):
            yield f"{title}.{name}()", signature(method)


def _modules():
    for module in lca, lca.sensitivity:
        yield module.__name__, {"names": sorted(module.__all__)}
        for name in module.__all__:
            title, member = f"{module.__name__}.{name}", getattr(module, name)
            if inspect.isclass(member) and issubclass(member, lca.Error):
                error = member("why")
                bases = [base.__name__ for base in member.__mro__[1:]]
                yield title, {"code": error.code, "status": error.status, "detail": error.detail, "names": bases}
            elif inspect.isclass(member):
                yield from _describe(title, member)
            else:
                yield f"{title}()", signature(member)
    for kind in lca.Client, lca.AsyncClient, lca.Error, lca.Torus, lca.sensitivity.ExponentialMechanism:
        yield f"{kind.__name__}()", signature(kind)


def _results(db):
    """One of each thing that a call returns, under the expression that gives it."""
    graph = db.create_graph("results", PATH)
    view = graph.view()
    clustering = graph.create_view("clusters", "pivot-clustering")
    edit = graph.edit(remove=[("a", "b")])
    explanation, stats, report = view.explain("c"), view.stats(), view.sensitivity(samples=2)
    found = {
        "db.algorithms()[0]": db.algorithms()[0],
        "graph": graph,
        "graph.info()": graph.info(),
        "graph.info().load": graph.info().load,
        "graph.neighbor()": graph.neighbor("b", 0),
        "graph.sample()": graph.sample(),
        "graph.edit()": edit,
        "graph.edit().changes[view]": edit.changes["matching"],
        "view.info()": view.info(),
        "view.edge()": view.edge("b", "c"),
        "view.vertex()": view.vertex("b"),
        "view.vertices()": view.vertices(["b"]),
        "view.cluster()": clustering.cluster("b"),
        "view.explain()": explanation,
        "view.explain().steps[0]": explanation.steps[0],
        "view.solution()": view.solution(),
        "view.changes()": view.changes(),
        "view.changes().changes[0]": view.changes().changes[0],
        "view.sensitivity()": report,
        "view.sensitivity().measured": report.measured,
        "view.stats()": stats,
        "view.stats().probes": stats.probes,
    }
    for title, result in found.items():
        yield from _describe(title, result)
    attributes = [name for name in view.info().model_dump() if name != "guarantee"]
    yield "view attributes", {name: getattr(view, name) for name in attributes}


def _clients(url):
    async def awaited():
        async with lca.AsyncClient(url) as client:
            graph = await client.graph("clients")
            return graph, await graph.view()

    with lca.Client(url) as client:
        graph = client.create_graph("clients", PATH)
        handles = {"Client": (graph, graph.view()), "AsyncClient": asyncio.run(awaited())}
        for title, (graph, view) in handles.items():
            yield from _describe(f"{title}'s graph", type(graph))
            yield from _describe(f"{title}'s view", type(view))


def _settings(db):
    """The service's settings have no public object. The manual lists them, and another test holds it to the code."""
    manual = (Path(__file__).parents[2] / "docs/settings.md").read_text()
    yield "settings in the manual", {"names": re.findall(r"^\| `(LCA_\w+)`", manual, re.MULTILINE)}
    yield "db.settings", db.settings.model_dump(mode="json")


def facts(url):
    with lca.open(":memory:") as db:
        return dict([*_modules(), *_results(db), *_clients(url), *_settings(db)])
