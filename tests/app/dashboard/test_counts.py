"""The overview and the query counts, against `stats`."""

import time
from collections import Counter

import pytest
from playwright.sync_api import expect

import lca
from tests.app.dashboard.tab import number

TOTAL_IS = "([chart, total]) => chart.data?.[0].y.reduce((a, b) => a + b) === total"


def ask_all(view, edges):
    return view.edges(*map(list, zip(*edges, strict=True)), strict=False)


def test_the_overview_lists_graphs_and_views_and_names_the_costliest(tab, db, graph, novel):
    better = graph.create_view("better", "augmenting-matching", phases=3)
    db.create_graph("torus", lca.Torus([2**30 + 1, 2**30 + 1]))
    views = {"better": better, "matching": graph.view()}
    probes = {name: ask_all(view, novel.edges).probes.sum() for name, view in views.items()}
    tab.open("")

    tab.expect_figures({"Graphs": 2, "Costliest view": "novel / better"})
    expect(tab.region("novel")).to_contain_text("77 vertices, 254 edges, version 0")
    expect(tab.region("torus")).to_contain_text(f"{(2**30 + 1) ** 2:,} vertices, {2 * (2**30 + 1) ** 2:,} edges")
    for name, view in views.items():
        row = tab.region("novel").get_by_role("row").filter(has=tab.page.get_by_role("link", name=name))
        _, about, queries, _, mean, share = row.get_by_role("cell").all_text_contents()
        assert view.info().algorithm in about
        assert view.info().guarantee in about
        assert number(queries) == 254
        assert number(mean) == pytest.approx(probes[name] / 254, rel=0.005)
        assert number(share) == round(100 * probes[name] / sum(probes.values()))

    graph.edit(add=[("Valjean", "newcomer")])
    tab.allow(404)
    db.delete_graph("torus")
    expect(tab.region("novel")).to_contain_text("78 vertices, 255 edges, version 1")
    expect(tab.region("torus")).to_have_count(0)
    tab.follow("novel / better")
    tab.expect_figures({"Queries": 254})
    assert tab.params == {"graph": "novel", "view": "better"}


def test_the_counts_are_those_of_stats_and_follow_them(tab, graph, novel):
    view = graph.create_view("tight", "greedy-matching", budget=150)
    tab.open("counts", graph="novel", view="tight")
    tab.expect_figures({"Queries": 0, "Mean": "–"})  # noqa: RUF001

    ask_all(view, novel.edges)
    stats = view.stats()
    assert 0 < stats.over_budget < stats.queries == 254
    tab.expect_figures(
        {
            "Queries": 254,
            "Over budget": stats.over_budget,
            "p50": stats.probes.p50,
            "p99": stats.probes.p99,
            "Maximum": stats.probes.max,
        }
    )
    assert number(tab.figure("Mean").inner_text()) == pytest.approx(stats.probes.mean, rel=0.005)
    share = 100 * stats.probes.mean / (77 + 2 * 254)
    assert number(tab.figure("Share of the graph").inner_text()) == pytest.approx(share, rel=0.05)
    for name, total in ("Queries in each second", 254), ("Probes in each second", stats.probes.total):
        tab.page.wait_for_function(TOTAL_IS, arg=[tab.chart(name).element_handle(), total])

    bars = tab.chart("Histogram").evaluate("chart => chart.data[0].y")
    doublings = Counter()
    for bucket in stats.histogram:
        doublings[bucket.high.bit_length()] += bucket.count
    assert {at: count for at, count in enumerate(bars) if count} == doublings

    tab.press("Send 100 random queries")
    tab.expect_figures({"Queries": 354})
    assert view.stats().queries == 354


@pytest.fixture
def wrong_clock(tab):
    tab.open("")
    tab.page.evaluate("() => { window.rightTime = Date.now; Date.now = () => rightTime() + 3_600_000 }")
    yield
    tab.page.evaluate("() => { Date.now = rightTime }")


@pytest.mark.parametrize("name", ["overview", "counts"])
def test_the_rate_goes_by_the_clock_of_the_service(tab, wrong_clock, graph, novel, name):
    tab.open(name, graph="novel")
    tab.expect_figures({"Queries per second": 0})
    # On a busy machine a burst may be more than ten seconds old before it is seen. Another is then sent.
    while (shown := tab.figure("Queries per second").inner_text()) == "0":
        if all(tick.time < time.time() - 15 for tick in graph.view().stats().series):
            assert graph.view().stats().queries < 1000
            ask_all(graph.view(), novel.edges)
        tab.page.wait_for_timeout(200)
    assert shown == "25.4"


def test_a_view_that_is_not_local_has_queries_and_no_probes(tab, graph, novel):
    ask_all(graph.create_view("forest", "spanning-forest"), novel.edges)
    tab.open("counts", graph="novel", view="forest")
    tab.expect_figures({"Queries": 254})
    expect(tab.page.get_by_text("its queries take no probes")).to_be_visible()
    expect(tab.figure("Mean")).to_have_count(0)
