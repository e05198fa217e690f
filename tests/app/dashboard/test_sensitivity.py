import re
import sys
import time
from pathlib import Path

import networkx as nx
import pytest
from playwright.sync_api import expect

import lca
from tests import reference
from tests.app.dashboard.tab import number

FIELDS = {
    "Measured change": "measured",
    "Bound from deciding edges": "decisive_bound",
    "Bound from dependencies": "dependency_bound",
    "Bound from probes": "query_bound",
}


def figures(tab, name):
    row = tab.page.get_by_role("table", name="Figures").get_by_role("row", name=name)
    row.wait_for()
    return row.get_by_role("cell").all_text_contents()[1:]


def test_a_report_shows_each_figure_with_its_interval(tab, graph):
    report = graph.view().sensitivity(samples=300, removals=2, confidence=0.99)
    tab.open("sensitivity")
    tab.fill({"Edges removed at once": 2, "Samples, or “all”": 300})
    tab.field("Confidence").select_option("99%")
    tab.press("Run the report")

    for name, field in FIELDS.items():
        value, interval = figures(tab, name)
        estimate = getattr(report, field)
        shown = [number(text) for text in (value, *interval.split(" to "))]
        assert shown == pytest.approx([estimate.value, estimate.low, estimate.high], rel=0.005)
    assert number(figures(tab, "Proven bound")[0]) == pytest.approx(report.proven, rel=0.005)
    for words in "When 2 random edges go", "The mean over all seeds", "99% interval", "300 samples":
        expect(tab.region("Report")).to_contain_text(words)
    chart = tab.chart("The measured change")
    expect(chart.locator(".point")).to_have_count(5)
    plotted = dict(chart.evaluate("chart => chart.data.map(trace => [trace.y[0], trace.x[0]])"))
    assert plotted == {name: getattr(report, field).value for name, field in FIELDS.items()} | {
        "Proven bound": report.proven
    }


def test_the_own_seed_is_not_rounded_and_all_samples_are_exact(tab, db):
    karate, seed = nx.Graph(nx.karate_club_graph().edges), 2**64 - 3
    graph = db.create_graph("karate", karate)
    graph.create_view("seeded", "greedy-matching", seed=seed)
    graph.create_view("forest", "spanning-forest", seed=seed)
    tab.open("sensitivity", view="seeded", samples="all", seeds="own")

    for view, solve in ("seeded", reference.greedy_matching), ("forest", reference.spanning_forest):
        tab.field("View").select_option(view)
        expect(tab.region("Report")).to_contain_text("probes on average" if view == "seeded" else "no bounds from")
        expect(tab.region("Report")).to_contain_text(f"own seed, {seed}")
        changes = [solve(karate, seed) ^ solve(nx.restricted_view(karate, [], [e]), seed) for e in karate.edges]
        value, interval = figures(tab, "Measured change")
        assert (number(value), interval) == (pytest.approx(sum(map(len, changes)) / 78, rel=0.005), "exact")

    tab.allow(422)
    tab.fill({"Samples, or “all”": "many"})
    tab.press("Run the report")
    tab.expect_error("samples")


@pytest.mark.soak
def test_a_report_fits_a_narrow_window(own_tab, db):
    db.create_graph("path", nx.path_graph(9)).create_view("clusters", "pivot-clustering")
    db.graph("path").create_view("forest", "spanning-forest")
    own_tab.page.set_viewport_size({"width": 360, "height": 800})
    own_tab.open("sensitivity", view="clusters", samples=100)
    chart = own_tab.chart("The measured change")
    title, room = chart.locator(".xtitle").bounding_box(), chart.bounding_box()
    assert room["x"] <= title["x"] <= room["x"] + room["width"] - title["width"]
    assert own_tab.page.get_by_role("cell", name="Measured change").bounding_box()["width"] > 0.9 * room["width"]

    own_tab.field("View").select_option("forest")
    expect(own_tab.region("Report")).to_contain_text("1 edge enters or leaves")


def test_all_samples_give_an_exact_report_or_say_why_not(tab, db):
    db.create_graph("ring", nx.cycle_graph(12))
    size = len(reference.greedy_matching(nx.cycle_graph(12), 0))
    tab.open("sensitivity")
    tab.fill({"Samples, or “all”": "All"})
    tab.press("Run the report")
    expect(tab.region("Report")).to_contain_text("Exact, from 12 samples")
    expect(tab.region("Report")).to_contain_text(f"the solution has {size} pairs")

    tab.field("Seed").select_option("All seeds")
    tab.fill({"Edges removed at once": 2})
    tab.press("Run the report")
    expect(tab.region("Report")).to_contain_text(re.compile("not exact, because .* seeds .* to remove 2 edges"))
    tab.follow("Run it for one edge and the view's own seed")
    expect(tab.region("Report")).to_contain_text("Exact, from 12 samples")

    tab.fill({"Samples, or “all”": "1,000"})
    tab.press("Run the report")
    expect(tab.region("Report")).to_contain_text("From 1,000 samples")


def is_running(thread):
    try:
        return (thread / "stat").read_text().rpartition(")")[2].split()[0] == "R"
    except (FileNotFoundError, ProcessLookupError):
        return False  # It has ended since the threads were listed.


def is_working(process):
    """Whether a thread of it runs at most of ten looks. One that waits for a busy processor counts as running."""
    looks = []
    for _ in range(10):
        time.sleep(0.02)
        looks.append(any(map(is_running, (process / "task").iterdir())))
    return sum(looks) > 7


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("page", ["sensitivity", pytest.param("compare", marks=pytest.mark.soak)])
def test_a_long_report_shows_its_time_and_stops_with_cancel_or_the_page(tab, db, shared_servers, page):
    db.create_graph("grid", lca.Torus([100, 100])).create_view("slow", "lexicographic-matching")
    server = Path(f"/proc/{shared_servers().process.pid}")
    for leave in (lambda: tab.press("Cancel")), (lambda: tab.open("views")):
        tab.open("ask", graph="-")
        tab.open(page, view="slow", views="slow", samples=50_000)
        expect(tab.page.get_by_role("timer")).to_have_text(re.compile(r"0:\d\d"))
        assert is_working(server)
        leave()
        expect(tab.page.get_by_role("timer")).to_have_count(0)
        assert any(not is_working(server) for _ in range(25))
