"""What went in can be read out: whole, or in pages that make one version's list."""

import io
import json
import random

import networkx as nx
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import lca
from tests.behaviour import expected
from tests.behaviour.expected import MIXED


def weighted_edges(graph):
    weights = {expected.pair((u, v)): weight for u, v, weight in graph.edges(data="weight", default=1)}
    return [(*pair, weights[pair]) for pair in expected.in_order(weights)]


def row(graph, v):
    return [(other, graph[v][other].get("weight", 1)) for other in expected.in_order(graph[v])]


def groups(graph, min_size=1):
    members = {}
    for v, cluster in expected.solution(graph, "pivot-clustering"):
        members.setdefault(cluster, []).append(v)
    return [(name, members[name]) for name in expected.in_order(members) if len(members[name]) >= min_size]


def file_of(graph, format, **options):
    graph.export_to(file := io.BytesIO(), format, **options)
    return file.getvalue()


def pages(ask, limit, between=lambda: None):
    found = [ask(limit=limit)]
    while found[-1].next is not None:
        between()
        found.append(ask(limit=limit, after=found[-1].next))
    assert all(len(page) == limit for page in found[:-1])
    assert len(found[-1]) or len(found) == 1
    assert {page.version for page in found} == {found[0].version}
    return [item for page in found for item in page]


def test_every_version_reads_back_as_it_was(graph):
    chance, versions = random.Random(7), {0: MIXED}
    for _ in range(4):
        edit = expected.random_edit(versions[max(versions)], chance)
        versions[graph.edit(**edit).version] = expected.edited(versions[max(versions)], **edit)
    for version, then in versions.items():
        export = graph.export(version=version)
        assert export.edges == weighted_edges(then)
        assert export.vertices == expected.in_order(nx.isolates(then))
        assert (export.version, export.pinned, export.forbidden, export.capacities) == (version, [], [], [])
        assert graph.find(version=version).vertices == expected.in_order(then)
        hub = max(then, key=then.degree)
        found = graph.neighbors(hub, version=version)
        assert [(each.v, each.weight) for each in found] == row(then, hub)
        assert (found.v, found.degree, found.capacity, found.next) == (hub, then.degree(hub), None, None)
    assert export.cursor == graph.cursor


def test_an_export_has_each_format_and_each_library(db, tmp_path):
    graph = db.create_graph("g", [("=1+1", 2**60, 0.1), (7, "007", -1.5), ("lone", "lone", 1)])
    assert json.loads(file_of(graph, None)) == {
        **{"export": 1, "bipartite": False, "edges": [[7, "007", -1.5], [str(2**60), "=1+1", 0.1]]},
        **{"vertices": ["lone"], "pinned": [], "forbidden": [], "capacities": []},
    }
    assert file_of(graph, "csv").decode().split() == ["source,target,weight", "7,007,-1.5", f"{2**60},'=1+1,0.1"]
    columns = {"source": ["7", str(2**60)], "target": ["007", "=1+1"], "weight": [-1.5, 0.1]}
    assert pa.ipc.open_stream(file_of(graph, "arrow")).read_all().to_pydict() == columns
    assert graph.export_to(tmp_path / "g.parquet") == graph.cursor
    assert pq.read_table(tmp_path / "g.parquet").to_pydict() == columns
    export = graph.export()
    assert export.to_arrow().to_pydict() == export.to_pandas().to_dict("list") == columns
    assert weighted_edges(export.to_networkx()) == export.edges
    assert set(export.to_networkx()) == {7, 2**60, "007", "=1+1", "lone"}


def test_an_export_that_fails_leaves_the_file_as_it_was(path, tmp_path):
    (folder := tmp_path / "out").mkdir()
    (folder / "g.csv").write_text("mine")
    with pytest.raises(lca.VersionNotFoundError):
        path.export_to(folder / "g.csv", version=5)
    with pytest.raises(lca.InvalidRequestError, match="Choose json, csv"):
        path.export_to(folder / "g.csv", "xlsx")
    with pytest.raises(lca.InvalidRequestError, match="cannot write"):
        path.export_to(folder / "no" / "g.csv")
    with pytest.raises(lca.InvalidRequestError, match="open for bytes"):
        path.export_to(io.StringIO())
    assert {file.name: file.read_text() for file in folder.iterdir()} == {"g.csv": "mine"}


def test_the_bytes_of_an_export_do_not_depend_on_the_history(db, path):
    path.edit(add=[("text", 1, 0.5), (0, 9)])
    path.edit(remove_vertices=["text", 4])
    fresh = db.create_graph("fresh", [(3, 2), (9, 0), (1, 2)])
    for format in ("json", "csv", "arrow", "parquet"):
        assert file_of(path, format) == file_of(fresh, format)


def test_pages_taken_while_edits_go_on_make_the_list_of_one_version(graph):
    newcomers = iter(range(100, 1000))
    clustering, cover = graph.create_view("c", "pivot-clustering"), graph.create_view("cover", "vertex-cover")
    forest, now = graph.create_view("forest", "spanning-forest"), nx.Graph(MIXED)

    def edit():
        change = {"add": [(0, next(newcomers))], "remove": [(0, expected.in_order(now[0])[-1])]}
        graph.edit(**change, views=[])
        now.remove_edges_from(change["remove"])
        now.add_edges_from(change["add"])

    wanted = row(now, 0)
    assert [(each.v, each.weight) for each in pages(lambda **page: graph.neighbors(0, **page), 4, edit)] == wanted
    wanted = expected.in_order(now)
    assert pages(graph.find, 8, edit) == wanted
    wanted = groups(now, 2)
    listed = pages(lambda **page: clustering.clusters(2, **page), 2, edit)
    assert [(each.cluster, each.members) for each in listed] == wanted
    for view, limit in (graph.view(), 3), (cover, 7), (clustering, 11), (forest, 9):
        wanted = expected.solution(now, view.algorithm)
        assert pages(view.solution, limit, edit) == wanted
    assert [(each.cluster, each.members) for each in clustering.clusters()] == groups(now)


def test_a_later_page_is_of_the_first_ones_version_or_fails(db, path):
    after = path.find(limit=1).next
    assert path.find(after=after, version=0).vertices == [2, 3, 4]
    for wrong in (after[:-3], "", "é", 7, path.cursor, path.neighbors(2, limit=1).next):
        with pytest.raises(lca.InvalidRequestError, match="after must be the next"):
            path.find(after=wrong)
    path.edit(add=[(4, 5)])
    with pytest.raises(lca.InvalidRequestError, match="goes on with version 0"):
        path.find(after=after, version=1)
    path.compact()
    with pytest.raises(lca.VersionExpiredError):
        path.find(after=after)
    path.delete()
    with pytest.raises(lca.VersionConflictError, match="another history"):
        db.create_graph("path", [(1, 2)]).find(after=after)


def test_a_search_ignores_case_and_accents(db):
    names = ["Émile", "E\u0301mma", "emu", "Eve", "Łódź", "Straße", "a%_b", "12b", 12, 120, 13, -12, 2**62]
    graph = db.create_graph("g", [(name, "zoë") for name in names])
    graph.edit(add_vertices=["ÉMU", 125], remove_vertices=["emu"])
    wanted = {
        "em": ["E\u0301mma", "ÉMU", "Émile"],
        "ÉMI": ["Émile"],
        "lodz": ["Łódź"],
        "STRASS": ["Straße"],
        "a%": ["a%_b"],
        "%": [],
        "12": [12, 120, 125, "12b"],
        -1: [-12],
        "46116": [2**62],
    }
    assert {prefix: graph.find(prefix).vertices for prefix in wanted} == wanted


def test_a_graph_too_large_to_read_still_has_pages(db):
    graph = db.create_graph("grid", lca.Torus([1_000_000, 500_000]))
    assert [each.v for each in graph.neighbors(0)] == [1, 499_999, 500_000, 499_999_500_000]
    assert graph.find("4999999999", limit=2).vertices == [4_999_999_999, 49_999_999_990]
    view = graph.view()
    first = view.solution(limit=100)
    second = view.solution(limit=100, after=first.next)
    partners = [(v, view.vertex(v).partner) for v in range(second.elements[-1][0] + 1)]
    assert [*first, *second] == [(v, partner) for v, partner in partners if partner is not None and v < partner]
    for read_whole in (graph.export, graph.view().solution):
        with pytest.raises(lca.TooLargeError):
            read_whole()
    assert db.create_graph("small", lca.Torus([3, 4])).export().edges == weighted_edges(expected.torus(3, 4))


def test_wrong_questions_get_named_errors(path):
    with pytest.raises(lca.VertexNotFoundError):
        path.neighbors(9)
    with pytest.raises(lca.UnsupportedError, match="has no clusters"):
        path.view().clusters()
    for named, ask in [
        ("limit", lambda: path.neighbors(1, limit=0)),
        ("not a label", lambda: path.find(1.5)),
        ("min_size", lambda: path.view().clusters(0)),
        ("go together", lambda: path.view().solution(part=0)),
        ("below parts", lambda: path.view().solution(part=2, parts=2)),
    ]:
        with pytest.raises(lca.InvalidRequestError, match=named):
            ask()


def test_frames_keep_large_labels_beside_missing_ones(db):
    view = db.create_graph("g", [(1, 2**60 + 1), (5, 5)]).view()
    assert view.solution().to_pandas().to_dict("list") == {"u": [1], "v": [2**60 + 1]}
    frame = view.vertices([1, 5, 9], strict=False).to_pandas()
    assert frame["partner"].dropna().tolist() == [2**60 + 1]
    assert frame["member"].isna().tolist() == [False, False, True]
    assert frame["status"].tolist() == ["ok", "ok", "vertex-not-found"]


def test_marks_and_capacities_are_read_back_and_load_again(db):
    graph = db.create_graph("g", [(1, 1, 0.5), (1, 2, 0.25), (2, 2, 1)], bipartite=True)
    graph.edit(add_vertices=["lone"], pin=[("lone", "left:1")], capacities={"lone": 0})
    capacities = pd.DataFrame({"v": ["left:1"], "capacity": [3]})
    graph.edit(forbid=pd.DataFrame({"u": [1], "v": [2]}), capacities=capacities, bipartite=True)
    row = [("lone", None, "pinned"), ("right:1", 0.5, None), ("right:2", 0.25, "forbidden")]
    for compacted in (False, True):
        listed = pages(lambda **page: graph.neighbors("left:1", **page), 1)
        assert [(each.v, each.weight, each.mark) for each in listed] == row
        assert (graph.neighbors("left:1").degree, graph.neighbors("left:1").capacity) == (2, 3)
        export = graph.export()
        assert (export.bipartite, export.vertices) == (True, ["lone"])
        assert (export.pinned, export.forbidden) == ([("left:1", "lone")], [("left:1", "right:2")])
        assert export.capacities == [("left:1", 3), ("lone", 0)]
        copy = db.create_graph("copy", export if compacted else io.BytesIO(file_of(graph, "json")), replace=True)
        assert file_of(copy, "json") == file_of(graph, "json")
        graph.compact()
    with pytest.raises(lca.VertexNotFoundError, match="Did you mean 'left:2' or 'right:2'"):
        graph.neighbors(2)


def test_a_scored_matching_has_weights_and_partners_in_every_form(db):
    graph = db.create_graph("g", [(1, 2, 0.5), (1, 3, 0.75), (1, 4, 0.25), (5, 6, 0.125)])
    graph.edit(add_vertices=[7], pin=[(7, 5)])
    view = graph.create_view("best", "weighted-matching", capacity=2)
    rows = [(1, 2, 0.5), (1, 3, 0.75), (5, 6, 0.125), (5, 7, 0)]
    solution, first = view.solution(), view.solution(limit=1)
    assert (solution.weight, first.weight, graph.view().solution().weight) == (1.375, 0.5, None)
    assert list(solution.to_pandas().itertuples(index=False, name=None)) == rows
    assert weighted_edges(solution.to_networkx()) == rows
    assert pages(view.solution, 1) == solution.elements == [row[:2] for row in rows]
    assert (3, 1) in solution
    batch = view.vertices([1, 4, 9, 5], strict=False)
    assert batch.partners.tolist() == batch.to_pandas()["partners"].tolist() == [[3, 2], [], None, [7, 6]]
    assert (view.capacity, view.prefer, view.min_weight) == (2, "high", None)


def test_a_dask_frame_is_of_the_version_at_which_it_was_made(db, graph):
    frame = graph.create_view("c", "pivot-clustering").to_dask(parts=3)
    graph.edit(remove_vertices=[0])
    wanted = [(str(v), str(cluster)) for v, cluster in expected.solution(MIXED, "pivot-clustering")]
    assert sorted(frame.compute(scheduler="sync").itertuples(index=False, name=None)) == sorted(wanted)
    graph.delete()
    db.create_graph("g", MIXED).create_view("c", "pivot-clustering")
    with pytest.raises(lca.VersionConflictError, match="Call it again"):
        frame.compute(scheduler="sync")
