import json
import re
import time

from tests.app.server.talk import Wire, eventually, load, metrics, ok
from tests.servers import ROOT


def test_metrics_count_what_was_asked(http, graph, view):
    before = metrics(http)
    probes = [
        ok(http.get(f"{view}/edge?u=0&v=1"))["probes"],
        *ok(http.post(f"{view}/vertices", json={"v": [0, 5, 33]}))["probes"],
    ]
    # A question about what is not an edge counts too, with no probes.
    http.get(f"{view}/edge?u=0&v=33")
    probes.append(0)
    ok(http.post(f"{graph}/edits", json={"add": [["a", "b"], ["b", "c"]], "remove": [[0, 1]]}))
    ok(http.post(f"{graph}/edits", json={"add": [["x", "y"]], "dry_run": True}))
    expected = {
        ("lca_queries_total", "greedy-matching"): 5,
        ("lca_probes_count", "greedy-matching"): 5,
        ("lca_probes_sum", "greedy-matching"): sum(probes),
        ("lca_probes_bucket", "greedy-matching", "63.0"): sum(count <= 63 for count in probes),
        ("lca_request_duration_seconds_count", "edge"): 2,
        ("lca_request_duration_seconds_count", "vertices"): 1,
        ("lca_errors_total", "edge-not-found"): 1,
        ("lca_edits_total", "applied"): 1,
        ("lca_edits_total", "dry_run"): 1,
        ("lca_edited_edges_total", "added"): 2,
        ("lca_edited_edges_total", "removed"): 1,
    }
    after = metrics(http)
    assert {sample: after[sample] - before[sample] for sample in expected} == expected
    assert ok(http.get(f"{view}/stats"))["queries"] == 5


def test_gauges_follow_the_store(server, http, fresh):
    before = metrics(http)
    load(http, fresh, [[v, v + 1] for v in range(20_000)])
    began = time.time()
    ok(http.post(f"{fresh}/edits", json={"add": [["a", "b"]]}))
    with Wire(server) as upload:
        upload.begin_body("PUT", f"{fresh}-slow", 100)
        after = metrics(http)
    grown = {name: after[name,] - before[name,] for name in ("lca_graphs", "lca_edges", "lca_store_bytes")}
    assert (grown["lca_graphs"], grown["lca_edges"], after["lca_queued_writes",]) == (1, 20_001, 1)
    assert grown["lca_store_bytes"] > 8 * 20_000
    assert began - 0.01 <= after["lca_last_edit_timestamp_seconds",] <= time.time()
    eventually(lambda: metrics(http)["lca_queued_writes",] == 0)


def test_no_request_adds_a_series(http, graph):
    before = metrics(http).keys()
    ok(http.put(f"{graph}/views/mine", json={"algorithm": "independent-set"}), 201)
    for path in f"{graph}/views/mine/vertex?v=0", "/made-up", "/v1/graphs/made-up":
        http.get(path)
        http.request("PATCH", path)
    assert metrics(http).keys() == before


def test_the_grafana_dashboard_shows_every_metric_and_no_other(http):
    panels = json.loads((ROOT / "deploy/grafana-dashboard.json").read_text())["panels"]
    served = dict(re.findall(r"^(lca_\w+)(?:\{(.*)\})? ", http.get("/metrics").text, re.MULTILINE))
    shown = set()
    for target in (target for panel in panels for target in panel["targets"]):
        names = re.findall(r"lca_\w+", target["expr"])
        labels = re.findall(r"\w+", " ".join(re.findall(r"by \((.*?)\)", target["expr"])))
        assert set(re.findall(r"\{\{(\w+)\}\}", target["legendFormat"])) <= set(labels)
        assert all(f'{label}="' in served[name] for name in names for label in labels)
        shown.update(names)
    assert served.keys() - shown == {"lca_request_duration_seconds_sum"}
