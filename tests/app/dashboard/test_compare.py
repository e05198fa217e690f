import networkx as nx
import pytest
from playwright.sync_api import expect

import lca
from tests import reference
from tests.app.dashboard.tab import number

REPORTED = {
    "Probes": "mean_probes",
    "Change per deletion": "measured",
    "Bound from deciding edges": "decisive_bound",
    "Bound from dependencies": "dependency_bound",
    "Bound from probes": "query_bound",
}
READ_ROWS = """rows => rows.map((row) =>
  [row.cells[0].firstChild.textContent, [...row.cells].slice(1).map((cell) => cell.innerText.split("\\n"))])"""


def compared(tab, views):
    """Waits for all the figures, and gives each view's by name, as a list of lines."""
    table = tab.page.get_by_role("table", name="Views compared")
    expect(table.locator("thead a")).to_have_text(views)
    expect(table).not_to_contain_text("not measured yet")
    rows = table.locator("tbody tr").evaluate_all(READ_ROWS)
    return {view: {name: cells[at] for name, cells in rows} for at, view in enumerate(views)}


def test_all_samples_compare_the_views_exactly(tab, db):
    bids = nx.Graph((f"a:{u}", f"b:{v}", {"weight": (u * v + u) % 7 - 1}) for u in range(4) for v in range(5))
    graph = db.create_graph("bids", list(bids.edges(data="weight")))
    graph.create_view("best", "optimal-assignment", seed=3)
    graph.create_view("greedy", "weighted-matching", seed=3)
    tab.open("compare")
    tab.field("matching").uncheck()
    tab.fill({"Samples, or “all”": 5})
    tab.press("Compare")
    assert compared(tab, ["best", "greedy"])["greedy"]["Total weight"][1] == "exact"
    tab.fill({"Samples, or “all”": "All"})
    tab.press("Compare")

    shown = compared(tab, ["best", "greedy"])
    for view, solve in ("best", reference.optimal_assignment), ("greedy", reference.weighted_matching):
        pairs = solve(bids, 3)
        changes = [len(pairs ^ solve(nx.restricted_view(bids, [], [edge]), 3)) for edge in bids.edges]
        assert shown[view]["Size"] == [f"{len(pairs)} pairs", "exact"]
        assert shown[view]["Total weight"] == [str(sum(bids.edges[tuple(pair)]["weight"] for pair in pairs)), "exact"]
        assert shown[view]["Change per deletion"] == [f"{sum(changes) / len(changes):.3g}", "exact"]
    assert shown["best"]["Probes"] == ["\N{EN DASH}"]


def test_a_refused_view_leaves_the_others_with_their_intervals(tab, graph):
    graph.create_view("best", "optimal-assignment")
    tab.allow(lca.UnsupportedError.status)
    tab.page.set_viewport_size({"width": 360, "height": 800})
    try:
        tab.open("compare", views="best,matching", samples=100)
        shown = compared(tab, ["best", "matching"])["matching"]
        assert tab.page.evaluate("document.documentElement.scrollWidth") == 360
    finally:
        tab.page.set_viewport_size({"width": 1280, "height": 900})
    expect(tab.region("Comparison").get_by_role("alert")).to_contain_text("best: ")
    report = graph.view().sensitivity(samples=100, seeds=[0])
    for name, field in REPORTED.items():
        (value, interval), estimate = shown[name], getattr(report, field)
        figures = [number(text) for text in (value, *interval.split(" to "))]
        assert figures == pytest.approx([estimate.value, estimate.low, estimate.high], rel=0.005)
    # The graph has fewer vertices than that, so each was asked.
    assert shown["Size"] == [f"{graph.view().solution().size} pairs", "exact"]
    assert shown["Total weight"] == ["\N{EN DASH}"]
