import csv
import io
from urllib.parse import quote_plus

import networkx as nx
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests import reference
from tests.app.server.talk import ARROW, load, ok, pairs, refused

AWKWARD = ["a b", "a+b", "a&v=1", "100%", "%41", "Zoë", "名前", "007", '"<x>"', "a\nb", -5, 2**53, 2**63]


def as_json(v):
    return str(v) if isinstance(v, int) and abs(v) >= 2**53 else v


def test_edges_and_partners_are_those_of_the_reference(http, view, karate):
    matching = reference.greedy_matching(karate, 0)
    for u, v in karate.edges:
        answer = ok(http.get(f"{view}/edge?u={u}&v={v}"))
        assert answer.pop("probes") > 0
        assert answer == {"u": u, "v": v, "member": {u, v} in matching, "version": 0}
    partners = {u: v for edge in matching for u in edge for v in edge - {u}}
    for v in karate:
        answer = ok(http.get(f"{view}/vertex?v={v}"))
        assert (answer["member"], answer["partner"]) == (v in partners, partners.get(v))


def test_awkward_labels_survive_the_url_and_the_answer(http, fresh):
    edges = list(nx.utils.pairwise(AWKWARD))
    load(http, fresh, edges)
    matching = reference.greedy_matching(nx.Graph([tuple(map(reference.label, edge)) for edge in edges]), 0)
    for u, v in edges:
        first, second = quote_plus(str(u)), quote_plus(str(v))
        plain = http.get(f"{fresh}/views/matching/edge?u={first}&v={second}")
        answer = ok(plain)
        assert (answer["u"], answer["v"]) == (as_json(u), as_json(v))
        assert answer["member"] == ({reference.label(u), reference.label(v)} in matching)
        assert http.get(f"{fresh}/views/matching/edge?v={second}&u={first}").content == plain.content


@pytest.mark.parametrize(
    ("query", "status"),
    [
        ("edge?u=0&v=1&version=0&budget=100000", 200),
        ("vertex?v=33&version=0", 200),
        ("edge?u=0&v=33", 404),
        ("edge?u=0&v=0", 404),
        ("vertex?v=nobody", 404),
        ("vertex?v=%FF", 404),
        ("edge?u=0&v=1&version=9", 404),
        ("edge?u=0&v=1&budget=0", 422),
        ("vertex?v=0&budget=1", 422),
    ],
)
def test_the_shortcut_gives_what_the_route_gives(http, view, query, status):
    # A trailing "&" changes nothing, but keeps a request from the shortcut.
    short, routed = http.get(f"{view}/{query}"), http.get(f"{view}/{query}&")
    assert (short.status_code, routed.status_code) == (status, status)
    assert short.content == routed.content


def test_a_query_too_long_for_the_event_loop_is_answered_and_counted_once(http, fresh):
    star = nx.star_graph(50_000)
    load(http, fresh, star.edges)
    answer = ok(http.get(f"{fresh}/views/matching/vertex?v=0"))
    assert answer["probes"] >= 50_000
    assert answer["partner"] == min(star[0], key=lambda v: reference.rank(0, reference.EDGE_TAG, 0, v))
    stats = ok(http.get(f"{fresh}/views/matching/stats"))
    assert (stats["queries"], stats["over_budget"], stats["probes"]["total"]) == (1, 0, answer["probes"])


def test_a_cover_says_neither_partner_nor_cluster(http, graph, karate):
    ok(http.put(f"{graph}/views/cover", json={"algorithm": "vertex-cover"}), 201)
    answer = ok(http.get(f"{graph}/views/cover/vertex?v=0"))
    assert answer.keys() == {"v", "member", "probes", "version"}
    assert answer["member"] == (0 in reference.vertex_cover(karate, 0))
    refused(http.get(f"{graph}/views/cover/edge?u=0&v=1"), 422, "unsupported")


def test_clusters_are_those_of_the_reference(http, graph, karate):
    ok(http.put(f"{graph}/views/groups", json={"algorithm": "pivot-clustering", "seed": 3}), 201)
    clusters = reference.pivot_clustering(karate, 3)
    assert ok(http.get(f"{graph}/views/groups/vertex?v=5"))["cluster"] == clusters[5]
    members = ok(http.get(f"{graph}/views/groups/cluster?v=5"))["members"]
    assert members == sorted(v for v in karate if clusters[v] == clusters[5])
    assert dict(ok(http.get(f"{graph}/views/groups/solution"))["elements"]) == clusters


def test_a_view_that_is_not_local_has_no_probes(http, graph, karate):
    ok(http.put(f"{graph}/views/first", json={"algorithm": "lexicographic-matching"}), 201)
    member = {0, 1} in reference.lexicographic_matching(karate)
    single = ok(http.get(f"{graph}/views/first/edge?u=0&v=1"))
    batch = ok(http.post(f"{graph}/views/first/edges", json={"u": [0], "v": [1]}))
    assert (single["member"], single["probes"], batch["member"], batch["probes"]) == (member, None, [member], None)


def test_an_explanation_agrees_with_the_answer(http, view, karate):
    edge, vertex = ok(http.get(f"{view}/explain?u=0&v=1")), ok(http.get(f"{view}/explain?v=0"))
    assert edge["member"] == ({0, 1} in reference.greedy_matching(karate, 0))
    assert pairs(edge["dependencies"]) <= pairs(karate.edges)
    assert vertex["partner"] == ok(http.get(f"{view}/vertex?v=0"))["partner"]
    assert "partner" not in edge


def columns_of(table):
    return [list(row.values()) for row in table.to_pylist()]


@pytest.mark.parametrize(
    ("accept", "format", "read"),
    [
        ("application/json", "json", lambda r: r.json()["elements"]),
        ("text/csv", "csv", lambda r: [list(map(int, row)) for row in list(csv.reader(io.StringIO(r.text)))[1:]]),
        (ARROW, "arrow", lambda r: columns_of(pa.ipc.open_stream(r.content).read_all())),
        ("application/vnd.apache.parquet", "parquet", lambda r: columns_of(pq.read_table(io.BytesIO(r.content)))),
    ],
)
def test_a_long_solution_is_streamed_whole_in_each_format(http, fresh, accept, format, read):
    edges = [[2 * i, 2 * i + 1] for i in range(10_000)]
    cursor = load(http, fresh, edges)["cursor"]
    response = http.get(f"{fresh}/views/matching/solution", headers={"Accept": f"text/html, {accept};q=0.9, */*;q=0.1"})
    assert response.headers["content-type"].startswith(accept)
    assert (response.headers["transfer-encoding"], response.headers["lca-version"]) == ("chunked", "0")
    assert read(response) == edges
    assert http.get(f"{fresh}/views/matching/solution?format={format}").content == response.content
    assert ok(http.post(f"{fresh}/edits", json={"if_version": cursor}))["version"] == 0


@pytest.mark.parametrize("accept", ["*/*", "", "nonsense", "text/html", "text/csv;q=0, */*"])
def test_a_solution_is_json_unless_another_type_is_preferred(http, view, karate, accept):
    solution = ok(http.get(f"{view}/solution", headers={"Accept": accept}))
    assert pairs(solution["elements"]) == reference.greedy_matching(karate, 0)
    assert solution["size"] == len(solution["elements"])


def test_an_empty_solution_is_valid_json(http, fresh):
    ok(http.put(fresh, json={"edges": [], "vertices": [1]}), 201)
    assert ok(http.get(f"{fresh}/views/matching/solution"))["elements"] == []
