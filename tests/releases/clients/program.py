"""A user's program, which runs with the client of a release: `python program.py SOURCES URL`.

It prints what each call gave. SOURCES is a folder with the release's Python files. Its compiled modules are not
there, since a client imports them but never calls them.
"""

import asyncio
import dataclasses
import importlib.abc
import importlib.machinery
import io
import json
import sys
from unittest import mock

CSV = b"source,target,score\nana,ben,0.9\nben,cai,0.8\ncai,dev,0.7\n9007199254740993,ana,0.25\n"
SIDES = b"paper,reviewer,bid\n1,ana,3\n1,ben,2\n2,ana,1\n2,ben,1.5\n"


class Release(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Finds `lca` in one folder only, so that nothing of the installed package can stand in."""

    def __init__(self, sources):
        self._sources = sources

    def find_spec(self, name, path, target=None):
        if name.partition(".")[0] != "lca":
            return None
        found = importlib.machinery.PathFinder.find_spec(name, path or [self._sources])
        return found or importlib.machinery.ModuleSpec(name, self)

    def exec_module(self, module):
        module.__getattr__ = _placeholder


def _placeholder(name):
    if name.startswith("__"):
        raise AttributeError(name)
    # A model of release 0.1.0 has a field of this class, and pydantic would refuse a mock.
    return dataclasses.make_dataclass(name, []) if name == "RowOrder" else mock.MagicMock(name=name)


def plain(result):
    if hasattr(result, "model_dump"):
        return result.model_dump(mode="json")
    if dataclasses.is_dataclass(result):
        return dataclasses.asdict(result)
    if hasattr(result, "to_arrow"):
        return result.to_arrow().to_pydict()
    if isinstance(result, list):
        return [plain(each) for each in result]
    return getattr(result, "name", result)


def outcome(call, *arguments, **named):
    """The result, or the kind of error."""
    import lca

    try:
        return call(*arguments, **named)
    except lca.Error as error:
        return type(error).__name__


def first_release(db):
    """Every call of release 0.1.0, on what that release could make."""
    yield "create_graph", (graph := db.create_graph("friends", io.BytesIO(CSV), weight="score"))
    yield "info", graph.info()
    yield "create_view", graph.create_view("groups", "pivot-clustering", seed=3)
    yield "view", (view := graph.view())
    yield "list_views", graph.list_views()
    yield "neighbor", graph.neighbor("dev", 0)
    yield "sample", graph.sample().model_copy(update={"u": "some", "v": "edge"})
    yield "edge", view.edge("ana", "ben")
    yield "vertex", view.vertex(2**53 + 1)
    yield "cluster", graph.view("groups").cluster("cai")
    yield "explain", view.explain("cai")
    yield "edges", view.edges(["ana", "ana"], ["ben", "dev"], strict=False)
    yield "vertices", view.vertices(["ana", "dev"])
    yield "edit", graph.edit(add=[("dev", "eli", 2.5)], remove=[("ana", "ben")], idempotency_key="once")
    yield "changes", view.changes(0)
    yield "follow", next(iter(graph.view("groups").changes(0, follow=True)))
    yield "solution", view.solution(version=0)
    yield "sensitivity", view.sensitivity(samples="all", seeds=[0])
    yield "stats", view.stats().queries
    yield "compact", graph.compact()
    yield "expired", outcome(view.vertex, "ana", version=0)
    yield "missing", outcome(view.vertex, "nobody")
    yield "conflict", outcome(graph.edit, add=[(1, 2)], if_version=0)
    yield "delete_view", graph.delete_view("groups")
    yield "algorithms", {each.name: each.element for each in db.algorithms()}
    yield "delete_graph", db.delete_graph("friends")


def second_release(db):
    """The calls that release 0.2.0 added."""
    yield "preview", db.create_graph("bids", io.BytesIO(SIDES), preview=True, weight="bid")
    graph = db.create_graph("bids", io.BytesIO(SIDES), source="paper", target="reviewer", weight="bid", bipartite=True)
    scored = graph.create_view("scored", "weighted-matching")
    best = graph.create_view("best", "optimal-assignment")
    entities = graph.create_view("entities", "average-clustering", threshold=1.25)
    yield "marks", graph.edit(forbid=[("left:1", "right:ana")], capacities={"right:ben": 2}, views=graph.views)
    yield "neighbors", graph.neighbors("left:1")
    yield "find", graph.find("right:")
    yield "scored vertex", scored.vertex("right:ben")
    yield "scored vertices", scored.vertices(["right:ben", "left:2"])
    yield "scored explain", scored.explain("left:1", "right:ana")
    yield "assignment", best.solution()
    yield "page", scored.solution(limit=1)
    yield "clusters", entities.clusters()
    yield "estimate", scored.estimate(samples="all")
    yield "sync", graph.sync(io.BytesIO(SIDES + b"3,cai,4\n"))
    yield "revert", graph.revert(1)
    yield "history", graph.history()
    yield "export", graph.export()
    graph.export_to(file := io.BytesIO(), "json")
    yield "export_to", file.getvalue().decode()
    yield "delete", graph.delete()


def read_the_newest(db, release):
    """The current code made the graph "newest", with all that it has added since."""
    graph, pair = db.graph("newest"), ("left:1", "right:ana")
    yield "newest: info", graph.info()
    if release != "0.1.0":
        yield "newest: history", graph.history()
        yield "newest: export", graph.export()
        yield "newest: neighbors", graph.neighbors(pair[0])
    for info in graph.list_views():
        view = graph.view(info.name)
        yield f"{view.name}: info", info
        yield f"{view.name}: solution", view.solution()
        yield f"{view.name}: changes", view.changes(0)
        yield f"{view.name}: vertex", outcome(view.vertex, pair[0])
        yield f"{view.name}: vertices", outcome(view.vertices, pair)
        yield f"{view.name}: edge", outcome(view.edge, *pair)
        yield f"{view.name}: why a vertex", outcome(view.explain, pair[0])
        yield f"{view.name}: why an edge", outcome(view.explain, *pair)


async def awaited(client):
    async with client:
        graph = await client.create_graph("awaited", io.BytesIO(CSV), weight="score")
        answer = await (await graph.view()).vertex("ana")
        await graph.delete()
        return answer


def run(url, release):
    """What the calls of that release give, with whichever `lca` is imported."""
    import lca

    with lca.Client(url, patience=0) as db:
        later_calls = () if release == "0.1.0" else second_release(db)
        results = dict([*read_the_newest(db, release), *first_release(db), *later_calls])
    results["awaited"] = asyncio.run(awaited(lca.AsyncClient(url, patience=0)))
    return json.loads(json.dumps({title: plain(result) for title, result in results.items()}))


def main(sources, url):
    sys.meta_path.insert(0, Release(sources))
    import lca

    print(json.dumps({"release": lca.__version__, "file": lca.__file__, "results": run(url, lca.__version__)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
